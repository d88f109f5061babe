"""The right mark: which code is graded, what the marker sees, overrides and flags."""

import base64
import dataclasses
import zipfile
from concurrent.futures import ThreadPoolExecutor

import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell

from class_work import FIRST, SECOND, as_bytes, edited, filled_in, grade_id, gradebook, take_in
from tools.grading import forms, grade, installs, matching, running, submissions
from tools.grading.marks import Results, whole
from tools.grading.report import CHANGED, LATE, STALE_TOTAL, notes
from tools.reader import assignments


def program(notebook):
    cells = matching.read_cells(as_bytes(notebook))
    return matching.program(cells, matching.recognise(cells))


def cell_of(notebook, name):
    return next(cell for cell in notebook.cells if grade_id(cell) == name)


@pytest.mark.parametrize("name", assignments.names())
def test_a_student_versions_own_tests_are_not_run_even_without_metadata(name):
    notebook = filled_in("s1", name)
    for cell in notebook.cells:
        cell.metadata = {}
    steps, said = program(notebook)
    assert not said and not any("%%question" in str(step) or "%pip" in str(step) for step in steps)


def test_code_under_a_written_question_is_never_the_answer(tmp_path):
    notebook = filled_in("s1")
    notebook.cells.append(new_code_cell('STUDENT_ID = "s2"\ndef mixed_flow(): return "a variant"'))
    assert program(notebook) == program(filled_in("s1"))
    assert take_in(tmp_path, {"a.ipynb": notebook}).rows[0].student == "s1"
    steps, said = program(edited(notebook, mixed_flow_answer=""))
    assert "a variant" not in str(steps) and "under a written question" in said[0]


def test_nor_is_a_variant_under_an_edited_heading_or_a_copied_one(tmp_path):
    notebook = filled_in("s1")
    for cell in notebook.cells:
        cell.source = cell.source.replace("written)", "written) DONE")
    (fifth,) = [cell for cell in notebook.cells if cell.source.startswith("## 5. ")]
    notebook.cells += [fifth, new_code_cell('def mixed_flow(): return "a variant"')]
    assert program(notebook) == program(filled_in("s1"))
    (row,) = take_in(tmp_path, {"a.ipynb": notebook}).rows
    assert "a variant" in row.answers["written_2"][-1]["text"]


def test_code_in_a_text_cell_gets_a_note():
    notebook = filled_in("s1")
    cell_of(notebook, "conductance_answer").cell_type = "markdown"
    assert program(notebook)[1] == [
        "conductance was not run: it is in cell 13, which is a text cell, not a code cell"
    ]


@pytest.mark.parametrize(
    "line",
    [
        "%pip install -U x",
        "!pip3 -q install x \\\n  y",
        "pip install x",
        "!{sys.executable} -m pip uninstall -y x",
        "%conda install x",
        "!sudo apt-get -y install x",
        "!uv add x",
    ],
)
def test_an_install_is_dropped_with_a_note_and_the_rest_of_its_cell_is_kept(line):
    notebook = filled_in("s1")
    notebook.cells.insert(3, new_code_cell(f"if True:\n    {line}\nimport cmath"))
    steps, said = program(notebook)
    assert "if True:\n    pass\nimport cmath" in steps and said == [installs.NOTE]


def test_code_that_only_looks_like_an_install_is_left_alone():
    code = "# %pip install x\nfor uv in edges: seen.add(uv)\npip = install = 1"
    assert installs.without(code) == code and not installs.is_in(code)


def test_pip_does_nothing_when_a_students_python_starts_it(tmp_path):
    with zipfile.ZipFile(wheel := tmp_path / "x-1-py3-none-any.whl", "w") as archive:
        archive.writestr("x.py", "")
        archive.writestr("x-1.dist-info/METADATA", "Metadata-Version: 2.1\nName: x\nVersion: 1")
        archive.writestr("x-1.dist-info/WHEEL", "Wheel-Version: 1.0\nRoot-Is-Purelib: true")
        archive.writestr("x-1.dist-info/RECORD", "")
    where = ["--no-index", f"--target={tmp_path / 'installed'}", str(wheel)]
    code = f"""import os, subprocess, sys
subprocess.check_call([sys.executable, "-m", "pip", "install", *{where}], env=os.environ | more)"""
    assert installs.is_in(code)
    with running._kernel() as kernel:
        assert kernel.run(f"more = {{}}\n{code}", 120).message == ""
        assert not (tmp_path / "installed").exists()
        kernel.run(f"more = {{'PYTHONPATH': ''}}\n{code}", 120)  # without the stand-in, it would
        assert (tmp_path / "installed" / "x.py").exists()


def test_a_pasted_picture_is_shown_and_nothing_else_is_fetched(tmp_path):
    png, notebook = base64.b64encode(b"a picture").decode(), filled_in("s1")
    text = (
        f'![a "plot"](<attachment:my p.png>) ![b](data:image/png;base64,{png}) '
        "![c](attachment:page) ![d](p.png) ![e](attachment:odd)"
    )
    pasted = {"my p.png": {"image/png": png}, "page": {"text/html": "<b>"}}
    notebook.cells.append(cell := new_markdown_cell(text))
    cell["attachments"] = pasted | {"odd": {"image/png": '"><b>'}}
    page = forms.page(take_in(tmp_path, {"a.ipynb": notebook}), f"{FIRST}.written_2")
    assert page.count(f'src="data:image/png;base64,{png}"') == 2 and "&quot;plot&quot;" in page
    assert page.count("A picture that is not in the notebook") == 2 and "<b>" not in page


def test_any_mark_can_be_overridden_with_a_reason(tmp_path):
    results = take_in(tmp_path, {"u1_LATE_1_90_a.ipynb": filled_in("s1")})
    (row,) = results.rows
    assert notes(row, results) == [LATE]
    for points, reason, error in ((1, " ", "give a reason"), (21, "Why not", "from 0 to 20")):
        with pytest.raises(ValueError, match=error):
            results.enter(row, whole(row), points, reason)
    results.enter(row, whole(row), 12, "Two days late")
    assert gradebook(results) == {"s1": ["12"]}
    assert "Two days late" in (tmp_path / "feedback" / "s1" / f"{FIRST}.html").read_text("utf-8")
    # A total that was set by hand must not hide a later change beneath it.
    results.enter(row, row.questions[0], 0.5, "Copied")
    assert gradebook(results) == {"s1": [""]}
    assert {STALE_TOTAL, "total is overridden: Two days late"} <= {*notes(row, results)}
    results.enter(row, whole(row), None, "")
    results = take_in(tmp_path, {"u1_LATE_1_90_a.ipynb": filled_in("s1")}, 1.8e9)
    assert gradebook(results) == {"s1": ["12.5"]}
    assert gradebook(take_in(tmp_path, {"u1_1_95_a.ipynb": filled_in("s1")})) == {"s1": [""]}


def test_a_pdf_can_be_given_a_student_an_assignment_and_a_total(tmp_path):
    results = take_in(tmp_path, {"s1/a.pdf": b"%PDF"})
    (row,) = results.rows
    with pytest.raises(ValueError, match="no such assignment"):
        results.tell(row, "s1", "../x", False)
    results.tell(row, "s1", SECOND, False)
    results.enter(row, whole(row), 15, "Marked from the PDF")
    assert gradebook(take_in(tmp_path, {"s1/a.pdf": b"%PDF"})) == {"s1": ["15"]}


def test_a_pdf_with_an_id_and_no_assignment_is_asked_about_and_reported(tmp_path, capsys):
    results = take_in(tmp_path, {"a.ipynb": filled_in("s1"), "b.pdf": b"%PDF"})
    (pdf,) = [row for row in results.rows if not row.is_notebook]
    results.tell(pdf, "s2", "", False)
    assert gradebook(results) == {"s1": ["14"], "s2": [""]}
    assert "'s2', in 'b.pdf': it counts for no assignment" in capsys.readouterr().out
    assert "Which assignment" in forms.page(results, "")
    results.tell(pdf, "s2", FIRST, False)
    gradebook(results)
    assert not pdf.doubt and "b.pdf" not in capsys.readouterr().out


def test_the_student_sees_every_comment_but_not_the_reason_for_a_withdrawn_override(tmp_path):
    def feedback():
        gradebook(results)
        return (tmp_path / "feedback" / "s1" / f"{FIRST}.html").read_text("utf-8")

    results = take_in(tmp_path, {"a.ipynb": filled_in("s1", FIRST, "An answer.")})
    (row,) = results.rows
    code, written = row.questions[0], row.questions[-2]
    results.enter(row, written, None, "Come and see me")
    for question in (code, whole(row)):
        results.enter(row, question, 1, "Copied")
    assert feedback().count("Copied") == 2 and "Come and see me" in feedback()
    for question in (code, whole(row)):
        results.enter(row, question, None, "Copied")
    assert "Copied" not in feedback()
    results.enter(row, whole(row), None, "Good work")
    assert "Good work" in feedback()


@pytest.mark.release
def test_code_that_stops_the_kernel_is_named_and_the_rest_is_graded(tmp_path, capsys):
    crash = "def mixed_flow(*_, **__):\n    import os; os._exit(1)"
    notebook = edited(filled_in("s1"), mixed_flow_answer=crash)
    notebook.cells.insert(5, new_code_cell("exit()"))
    file = submissions.File("a.ipynb", 1.79e9, as_bytes(notebook))
    results = Results(tmp_path)
    results.keep(row := grade.run(grade.read(file), file, 60))
    (lost,) = [question for question in row.questions if question.function == "mixed_flow"]
    assert gradebook(results) == {"s1": [f"{14 - lost.points:g}"]}
    said = capsys.readouterr().out
    told = (tmp_path / "feedback" / "s1" / f"{FIRST}.html").read_text("utf-8")
    for name in ("cell 6 (exit())", "the test of mixed_flow"):
        note = f"graded without {name}, which stopped the kernel"
        assert f"'s1', in 'a.ipynb': {note}" in said and note in told


def test_the_report_names_a_student_whose_notebook_was_not_graded(tmp_path, capsys):
    results = Results(tmp_path)
    row = grade.read(submissions.File("a.ipynb", 1.79e9, as_bytes(filled_in("s1"))))
    results.keep(dataclasses.replace(row, status="not graded: MemoryError()"))
    assert gradebook(results) == {"s1": [""]}
    assert "'s1', in 'a.ipynb': not graded: MemoryError()" in capsys.readouterr().out


def test_a_computer_with_many_cores_stays_within_the_limit_of_windows(monkeypatch):
    def pool(workers):
        assert workers == 61
        return ThreadPoolExecutor(1)

    monkeypatch.setattr(grade.os, "cpu_count", lambda: 128)
    monkeypatch.setattr(grade, "ProcessPoolExecutor", pool)
    files = [submissions.File(f"{number}.pdf", 0) for number in range(100)]
    assert len(list(grade.grade_all(files, 60))) == 100


def test_marks_made_under_other_tests_are_flagged(tmp_path, monkeypatch, capsys):
    results = take_in(tmp_path, {"a.ipynb": filled_in("s1")})
    assert notes(results.rows[0], results) == []
    questions = matching.assignment(FIRST).questions
    harder = dataclasses.replace(questions[0], ours=f"{questions[0].ours}\nassert False")
    monkeypatch.setitem(vars(matching.assignment(FIRST)), "questions", [harder, *questions[1:]])
    assert gradebook(Results(tmp_path)) == {"s1": ["14"]}
    assert f"'s1': {CHANGED}" in capsys.readouterr().out
