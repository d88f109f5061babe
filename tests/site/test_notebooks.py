"""What needs no kernel: that chapters were executed, and that each has the book's shape."""

import base64
import copy
import io
import re
import subprocess
import sys
from contextlib import suppress
from pkgutil import resolve_name

import nbformat
import pytest
from PIL import Image
from pybtex.database import parse_file

from chapter_checks import checks_file, parts, quotes_lines, sections
from tools.site.notebooks import BOOK, chapters, prose, tidy

every_notebook = pytest.mark.parametrize("path", chapters(), ids=lambda path: path.stem)
NUMBERED = [path for path in chapters()[2:] if path.name[2] == "-"]
every_chapter = pytest.mark.parametrize("path", NUMBERED, ids=lambda path: path.stem)


def read(path):
    return nbformat.read(path, as_version=4)


def executed_in_order(notebook):
    counts = [cell.execution_count for cell in notebook.cells if cell.cell_type == "code"]
    return counts == list(range(1, len(counts) + 1))


@every_notebook
def test_stored_as_refresh_leaves_it(path):
    notebook = read(path)
    tidied = copy.deepcopy(notebook)
    tidy(tidied)
    advice = f"run: python tasks.py refresh book/{path.name}"
    assert executed_in_order(notebook), advice
    assert notebook == tidied, advice


def test_an_unexecuted_notebook_is_caught():
    notebook = read(BOOK / "00-welcome.ipynb")
    for cell in notebook.cells:
        cell.update(execution_count=None, outputs=[])
    assert not executed_in_order(notebook)


@every_notebook
def test_it_can_be_read_without_running_it(path):
    assert path.stat().st_size < 1_000_000
    for cell in read(path).cells:
        forms = [output.data for output in cell.get("outputs", []) if "data" in output]
        for form in forms:
            kind = re.match(r"(<\w+)?", form.get("text/plain", ""))[0]
            assert "<script" not in form.get("text/html", "")
            assert kind != "<Figure" or set(form) == {"text/plain", "image/png"}
            if kind == "<Figure":  # on a clear background, a dark theme would hide its ink
                picture = Image.open(io.BytesIO(base64.b64decode(form["image/png"])))
                assert picture.convert("RGBA").getchannel("A").getextrema() == (255, 255)
            assert kind != "<Source" or "def " in form["text/markdown"] or "class " in str(form)
            assert kind != "<Widget" or "live on" in form["text/markdown"]
        if "view.show(" in cell.source and cell.cell_type == "code":
            assert any(form.get("text/plain") == "<Caption>" for form in forms)
            if re.search(r"\b(switchboard|levy_stepper|particle_stepper)\(", cell.source):
                assert "image/png" in forms[0], cell.source


@every_notebook
def test_no_cell_or_solution_asserts_what_a_reader_may_change(path):
    for cell in read(path).cells:
        assert not re.search(r"^\s*assert ", cell.source, re.MULTILINE), cell.source


@every_notebook
def test_the_prose_quotes_the_numbers_that_its_checks_list(path):
    listed = parts(path)
    for section in sections(path):
        quotes = listed.pop(section.heading).quotes if section.heading in listed else []
        assert section.numbers() == quotes, (
            f"The numbers under '{section.heading}' in {path.name} have changed. Assert each new "
            f"result in tests/chapters/{checks_file(path).name}, and list them there:\n"
            f"# %% {section.heading}\n{quotes_lines(section.numbers())}"
        )
    assert not listed, f"{path.name} has no such headings, so their checks would not run"


@every_chapter
def test_each_exercise_has_a_folded_solution_whose_code_is_run(path):
    exercises = [section for section in sections(path) if section.heading.startswith("Exercise ")]
    assert len(exercises) >= 3
    for exercise in exercises:
        fold = re.search('<details class="solution">.*</details>', exercise.text, re.DOTALL)[0]
        assert fold.count("```python") == len(exercise.solutions()) >= 1, exercise.heading
        assert re.search(r"\*(Easy|Medium|Hard)\.\*", exercise.text), exercise.heading
    assert "(appendix.md#glossary)" in prose(path)
    assert re.search(r"Reading time: about \d+ minutes", prose(path))


def test_the_page_on_ones_own_study_is_short():
    assert len(prose(BOOK / "15a-your-own-study.ipynb").split()) < 1000


def test_the_solutions_pass_ruff(tmp_path):
    for path in chapters():
        notebook = read(path)
        for section in sections(path):
            notebook.cells += [nbformat.v4.new_code_cell(code) for code, _ in section.solutions()]
        nbformat.write(notebook, tmp_path / path.name)
    settings = ["--config", BOOK.parent / "pyproject.toml", tmp_path]
    # Each solution stands alone, so two may import the same name.
    for command in (["check", "--ignore=F811"], ["format", "--diff"]):
        ruff = [sys.executable, "-m", "ruff", *command, *settings]
        done = subprocess.run(ruff, capture_output=True, text=True)
        assert not done.returncode, done.stdout + done.stderr


@every_chapter
def test_each_check_question_has_one_right_choice_and_explains_the_others(path):
    questions = re.findall(r'<div class="check">(.*?)</div>', prose(path), re.DOTALL)
    assert 2 <= len(questions) <= 3
    for question in questions:
        replies = re.findall(r"</summary>\s*\*\*(Yes|No)\.\*\*(.*?)</details>", question, re.DOTALL)
        assert len(replies) == question.count("<summary>") >= 3
        assert [verdict for verdict, _ in replies].count("Yes") == 1
        assert all(len(reason.split()) >= 5 for _, reason in replies)


@every_notebook
def test_each_prediction_has_its_answer_folded_before_the_next(path):
    fold = (
        r'<details class="answer"><summary>Check your prediction</summary>\n\n(.+?)\n\n</details>'
    )
    opening, *predictions = prose(path).split("**Predict first.**")
    assert 'class="answer"' not in opening
    for text in predictions:
        answers = re.findall(fold, text, re.DOTALL)
        assert len(answers) == 1, text[:80]
        assert len(answers[0].split()) >= 5, text[:80]


@every_notebook
def test_each_citation_links_to_an_entry_of_its_own_year(path):
    entries = parse_file(BOOK / "references.bib", encoding="utf-8").entries
    for words, key in re.findall(r"\[([^][]+)\]\(references\.md#?(\w*)\)", prose(path)):
        if key or re.search(r"\d{4}", words):
            assert entries[key].fields.get("year", "") in words, (words, key)


def test_each_equation_is_numbered_in_the_chapter_that_the_companion_names():
    rows = re.findall(r"^\| Eq\. (\d+):.*?\]\((.*?)#", prose(BOOK / "appendix.md"), re.MULTILINE)
    assert [int(number) for number, _ in rows] == list(range(1, 21))
    for number, name in rows:
        assert f"\\tag{{{number}}}" in prose(BOOK / name), (number, name)


def test_each_function_that_the_companion_names_exists():
    cells = re.findall(
        r"^\| [^|]+\| \[[^|]+\| (`[^|]+)\|", prose(BOOK / "appendix.md"), re.MULTILINE
    )
    names = re.findall(r"`([\w.]+)`", " ".join(cells))
    assert len(names) > 30
    for name in names:
        found = []
        for package in ("dcrecon", "dcrecon.grid", "dcrecon.search.swarm"):
            with suppress(ImportError, AttributeError):
                found.append(resolve_name(f"{package}.{name}"))
        assert found, name
