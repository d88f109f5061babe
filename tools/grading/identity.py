"""Whose each file is, and which of a student's files counts.

A student is a STUDENT_ID. Two IDs are never merged, and a file takes the place of another only if
both came from one sender. Whatever that leaves open is kept apart, and asked of the instructor.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from typing import Any

from tools.grading import senders
from tools.grading.rows import CHECKPOINT, IGNORED, Row

#: The instructor's answers, by a row's key: "student", "assignment" and "is_left_out".
Told = dict[str, dict[str, Any]]
WHICH = "Which file counts?"
_LISTINGS = ("index.html", ".yml", ".txt", ".csv", ".xlsx", ".xml")
_PACKING_S = 60  # some platforms date each file as they pack it


def settle(rows: list[Row], told: Told) -> None:
    senders.find(rows)
    for row in rows:
        answer = told.get(row.key, {})
        row.student, row.known_id, row.doubt, row.counts, row.others = "", "", "", False, []
        row.is_left_out = answer.get("is_left_out", False)
        if not row.is_notebook:
            row.assignment = answer.get("assignment", "")
    kept = [row for row in rows if row.status != IGNORED and not row.is_left_out]
    unvouched = _identify(kept, told)
    notebooks = [row for row in kept if row.is_notebook]
    by_id = _grouped(notebooks, lambda row: row.student.casefold())
    same_sender = _same_sender(notebooks)
    for row in unvouched:
        if row.is_notebook:
            _question(row, by_id[row.known_id.casefold()], same_sender[row])
    for row in unvouched:
        if not row.is_notebook:
            _find_owner(row, notebooks)
    work = [row for row in kept if row.assignment and row.student]
    for attempts in _grouped(work, lambda row: (row.student, row.assignment)).values():
        _choose(attempts)
    have_work = {"", *(row.student for row in work)}
    for row in kept:
        if row.student not in have_work and not row.doubt:
            row.doubt = "Which assignment is it for? Until you choose one, it counts for none."
    rows.sort(key=lambda row: (row.student, row.assignment, row.counts, row.time_s, row.file))


def is_by_product(row: Row) -> bool:
    """A file of a kind that a platform or Jupyter adds by itself."""
    return row.file.lower().endswith(_LISTINGS) or row.status == CHECKPOINT


def _grouped(rows: Iterable[Row], key: Callable[[Row], Hashable]) -> dict[Hashable, list[Row]]:
    groups = defaultdict(list)
    for row in rows:
        groups[key(row)].append(row)
    return groups


def _identify(rows: list[Row], told: Told) -> list[Row]:
    """Give each row its ID, and return those for which the instructor has not spoken."""
    said = {row: told.get(row.key, {}).get("student", "") for row in rows}
    # What was said of a platform's user holds for the next file that they send with that ID.
    of_user = {(r.sender.name, r.typed_id): said[r] for r in rows if said[r] and r.sender.platform}
    spellings: dict[str, str] = {}
    unvouched = []
    for row in rows:
        name = said[row] or of_user.get((row.sender.name, row.typed_id), "")
        if not name:
            name = row.student_id if row.typed_id else ""
            unvouched.append(row)
        row.student = row.known_id = spellings.setdefault(name.casefold(), name)
    return unvouched


def _same_sender(notebooks: list[Row]) -> dict[Row, list[Row]]:
    """For each notebook, all that its sender handed in, for any assignment."""
    by_name = _grouped(notebooks, lambda row: row.sender.name)
    found = {row: by_name[row.sender.name] for row in notebooks}
    for rows in _grouped(notebooks, lambda row: (row.sender.platform, row.sender.user)).values():
        senders_at = {(row.sender.name, row.assignment) for row in rows}
        has_namesakes = len(senders_at) > len({row.assignment for row in rows})
        if rows[0].sender.user and not has_namesakes:
            found |= dict.fromkeys(rows, rows)
    return found


def _question(row: Row, same_id: list[Row], same_sender: list[Row]) -> None:
    other_ids = ", ".join(sorted({r.known_id for r in same_sender} - {row.known_id, ""}))
    if not row.known_id:
        row.student = f"{row.sender.name} (no ID)"
        row.doubt = "Whose is it? It has no STUDENT_ID."
    elif rivals := {r.sender.name for r in same_id if _are_two_senders(row, r)}:
        row.student = f"{row.known_id} (from {row.sender.name})"
        row.doubt = f"Whose is it? Its STUDENT_ID also came from {', '.join(sorted(rivals))}."
    elif other_ids:
        row.doubt = "Whose is it?"
    if other_ids:
        row.doubt += f" Its sender also handed in work as {other_ids}."


def _are_two_senders(one: Row, other: Row) -> bool:
    if one.assignment == other.assignment:
        return one.sender.name != other.sender.name
    # A folder's name or number may change with the assignment, which proves nothing.
    return one.sender.platform == other.sender.platform and one.sender.user != other.sender.user


def _find_owner(row: Row, notebooks: list[Row]) -> None:
    """A file that is no notebook goes with the notebook beside it, or is someone's only work."""
    mine = f"{row.sender.name}/"
    near = [
        other
        for other in notebooks
        if mine.startswith(theirs := f"{other.sender.name}/") or theirs.startswith(mine)
    ]
    is_above_students = any(other.file.startswith(mine) for other in notebooks)
    is_loose = row.sender.name == row.file
    if len({other.student for other in near}) == 1 or len({o.sender.name for o in near}) == 1:
        owner = max(near, key=lambda other: other.known_id)  # rather one that has an ID
        row.student, row.known_id = owner.student, owner.known_id
    elif not (is_by_product(row) and (near or is_above_students or is_loose)):
        row.student = f"{row.sender.name} (no ID)"
        row.doubt = "Whose is it, and for which assignment? No notebook came with it."


def _choose(attempts: list[Row]) -> None:
    """Of a student's files for one assignment, the latest counts."""
    attempts.sort(key=lambda row: (row.sender.attempt, row.time_s, row.key), reverse=True)
    latest, *earlier = attempts
    latest.counts = True
    for row in attempts:
        row.others = [other for other in attempts if other is not row]
    if tied := [row for row in earlier if not _follows(latest, row)]:
        for row in (latest, *tied):
            row.doubt = (
                f"{WHICH} {row.student} has {len(tied) + 1} for this assignment, and nothing shows "
                f"which is the latest: leave out all but one. {row.doubt}"
            ).strip()


def _follows(later: Row, earlier: Row) -> bool:
    if later.digest and later.digest == earlier.digest:
        return True
    if later.sender.name != earlier.sender.name:
        return False
    if later.sender.attempt != earlier.sender.attempt:
        return True
    return later.time_s - earlier.time_s > (0 if later.file == earlier.file else _PACKING_S)
