"""Fill our totals into the gradebook or grading worksheet that Canvas or Moodle exported."""

import csv
import io
import re
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

from tools.grading.marks import Results, number, whole
from tools.grading.matching import topic
from tools.grading.rows import Row

# Not Canvas's "ID", a number of its own that may happen to be another student's ID.
ID_COLUMNS = (
    "SIS User ID",
    "SIS Login ID",
    "Integration ID",
    "ID number",
    "Username",
    "Email address",
)
_NAME_COLUMNS = ("Student", "LastName", "FirstName", "Full name")
_NUMBER_COLUMNS = {"Canvas": "ID", "Moodle": "Identifier"}
_IDENTIFYING = (*ID_COLUMNS, *_NAME_COLUMNS, *_NUMBER_COLUMNS.values(), "Root Account", "Section")


class Unfit(Exception):
    """The file, or the choice of its columns, will not do."""


@dataclass(eq=False)
class Line:
    text: str  #: as it was exported, and as it goes back unless a total is filled in
    cells: list[str]
    is_filled: bool = False


class Sheet:
    def __init__(self, path: Path) -> None:
        try:
            text = path.read_bytes().decode()
            self.start = "\ufeff" if text.startswith("\ufeff") else ""
            parts = io.StringIO(text.removeprefix(self.start), newline="").readlines()
            self.delimiter = max(
                ",;\t", key=lambda d: len(next(csv.reader(parts, delimiter=d), []))
            )
            reader, done = csv.reader(parts, delimiter=self.delimiter), 0
            self.lines = []
            for cells in reader:
                self.lines.append(Line("".join(parts[done : reader.line_num]), cells))
                done = reader.line_num
        except (OSError, ValueError, csv.Error) as error:
            raise Unfit(f"cannot read {path} as CSV in UTF-8 ({error}); export it again") from None
        self.header = self.lines[0].cells if self.lines else []
        if not {*ID_COLUMNS, *_NUMBER_COLUMNS.values()} & {*self.header}:
            raise Unfit(
                f"{path} has no column that says who a student is; export it from Canvas or "
                "Moodle, in English"
            )
        self.body = [line for line in self.lines[1:] if len(line.cells) == len(self.header)]
        self.filled_columns: set[str] = set()

    def cell(self, line: Line, column: str) -> str:
        return line.cells[self.header.index(column)].strip() if column in self.header else ""

    def who(self, line: Line) -> str:
        """Empty for the lines that Canvas puts under the header."""
        cells = [self.cell(line, column) for column in (*ID_COLUMNS, *_NUMBER_COLUMNS.values())]
        return next(filter(None, cells), "")

    def put(self, line: Line, column: str, value: str) -> None:
        """Into the text itself, so that every other cell is quoted as the platform left it."""
        cell = rf'(?:"[^"]*")*[^{self.delimiter}\r\n]*'
        before = f"(?:{cell}{self.delimiter}){{{self.header.index(column)}}}"
        line.text = re.sub(f"({before}){cell}", rf"\g<1>{value}", line.text, count=1)
        line.cells[self.header.index(column)], line.is_filled = value, True
        self.filled_columns.add(column)

    def text(self) -> str:
        if _NUMBER_COLUMNS["Canvas"] not in self.header:
            return self.start + "".join(line.text for line in self.lines)
        # Canvas imports every cell, however old the export is, so it gets only those that we need.
        wanted = {*_IDENTIFYING, *self.filled_columns}
        places = [place for place, column in enumerate(self.header) if column in wanted]
        lines = [self.lines[0], *(one for one in self.body if one.is_filled or not self.who(one))]
        writer = csv.writer(text := io.StringIO(), delimiter=self.delimiter, lineterminator="\n")
        writer.writerows([line.cells[place] for place in places] for line in lines)
        return self.start + text.getvalue()


def fill(results: Results, sheet: Sheet, choices: list[str]) -> list[str]:
    """Each choice is ASSIGNMENT=COLUMN. Returns what the instructor should be told."""
    told = []
    for name, column in _columns(results, sheet, choices).items():
        rows = [row for row in results.counted if topic(row.assignment) == name]
        _check_worksheet(sheet, name, rows)
        remarks, filled = _check_scale(sheet, column, whole(rows[0]).points), 0
        found = {row: _line_of(row, sheet) for row in rows}
        claims = Counter(found.values())
        for row, line in found.items():
            total = results.total(row)
            if row.doubt:
                why = "the marking page has a question about it"
            elif isinstance(line, str):
                why = line
            elif claims[line] > 1:
                why = "other work belongs to the same line"
            elif total is None:
                why = "it has no total yet"
            elif sheet.cell(line, "Grade can be changed") == "No":
                why = "the platform has locked this grade"
            elif number(was := sheet.cell(line, column)) is None and was not in ("", "-"):
                why = f"the platform has {was!r} there"
            else:
                if number(was) not in (None, total):
                    remarks.append(f"  {row.student!r}: {total:g} replaces the platform's {was}")
                if row.sender.is_late or re.search(r"\blate\b", sheet.cell(line, "Status")):
                    remarks.append(f"  {row.student!r}: filled in, but the platform calls it late")
                sheet.put(line, column, f"{total:g}")
                filled += 1
                continue
            remarks.append(f"  {row.student!r}: NOT FILLED IN: {why}")
        unmatched = [sheet.who(line) for line in sheet.body if line not in claims]
        if unmatched := list(filter(None, unmatched)):
            remarks.append(f"  No work was matched to {', '.join(map(repr, unmatched))}")
        if not filled:
            refusal = f"no total of {name} can go into this file, so nothing was written"
            raise Unfit("\n".join([refusal, *remarks]))
        told += [f"{name}: {filled} of {len(rows)} totals are in {column!r}", *remarks]
    unplaced = {row.student for row in results.rows if row.doubt and not row.assignment}
    return told + [f"{who!r}: NOT FILLED IN: handed in no notebook" for who in sorted(unplaced)]


def _columns(results: Results, sheet: Sheet, choices: list[str]) -> dict[str, str]:
    graded = sorted({topic(row.assignment) for row in results.counted})
    chosen = {name: column for name, _, column in (choice.partition("=") for choice in choices)}
    are_known = all(name in graded and sheet.header.count(c) == 1 for name, c in chosen.items())
    if not (chosen and are_known and len({*chosen.values()}) == len(choices)):
        raise Unfit(
            'give each assignment a column of its own, with --column "ASSIGNMENT=COLUMN".\n'
            f"The assignments: {', '.join(graded)}\n"
            f"The columns: {', '.join(map(repr, sheet.header))}"
        )
    if "Identifier" in sheet.header and {*chosen.values()} != {"Grade"}:
        raise Unfit("a grading worksheet takes one assignment, in its column 'Grade'")
    if taken := {*chosen.values()} & {*_IDENTIFYING}:
        raise Unfit(f"the column {taken.pop()!r} says who a student is; choose that of the marks")
    return chosen


def _check_worksheet(sheet: Sheet, name: str, rows: list[Row]) -> None:
    """Moodle numbers students anew in each assignment, but an emailed file's ID fits any."""
    numbers = {re.sub(r"\D", "", sheet.cell(line, "Identifier")) for line in sheet.body}
    senders = {row.sender.number for row in rows if row.sender.platform == "Moodle"}
    if "Identifier" in sheet.header and senders and not senders & numbers:
        raise Unfit(
            f"this worksheet has none of the participants who handed in {name}, so nothing was "
            "written; download the grading worksheet of that assignment"
        )


def _check_scale(sheet: Sheet, column: str, most: float) -> list[str]:
    """17 points of our 20 must not become 17 of the platform's 100. Returns any remark."""
    maximums = [c for c in sheet.header if c.casefold() in ("maximum grade", "scale")]
    scales = []
    for line in sheet.body:
        is_canvas_scale = line.cells[0].strip() == "Points Possible"
        scales += [sheet.cell(line, c) for c in ([column] if is_canvas_scale else maximums)]
    for scale in scales:
        if number(scale) != most:
            raise Unfit(
                f"the column {column!r} is out of {scale!r}, and our totals are out of "
                f"{most:g}; set that on the platform, and export it again"
            )
    return [] if scales else [f"  Check that it is out of {most:g}: this file does not say"]


def _line_of(row: Row, sheet: Sheet) -> Line | str:
    """The one line to which all the evidence points, or else why there is none."""
    wanted = row.known_id.casefold()
    lines = [
        line
        for line in sheet.body
        if wanted and wanted in (sheet.cell(line, column).casefold() for column in ID_COLUMNS)
    ]
    if (numbers := _NUMBER_COLUMNS.get(row.sender.platform, "")) and numbers in sheet.header:
        theirs = [
            line
            for line in sheet.body
            if re.sub(r"\D", "", sheet.cell(line, numbers)) == row.sender.number
            and (line in lines or _has_name(line, sheet, row.sender.name))
        ]
        if not theirs:
            return f"its sender, {row.sender.name!r}, is not in this file"
        if lines and lines != theirs:
            return "its ID and its sender are on different lines"
        lines = theirs
    if len(lines) == 1:
        return lines[0]
    return "several lines have its ID" if lines else "no line has its ID"


def _has_name(line: Line, sheet: Sheet, sender: str) -> bool:
    """The number in a path may be a group's, or part of a name that the student chose."""
    name = "".join(sheet.cell(line, column) for column in _NAME_COLUMNS)
    return re.sub(r"[\W_]", "", name.casefold()) in re.sub(r"[\W_]", "", sender.casefold())
