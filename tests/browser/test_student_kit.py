"""From the site's student kit, in an empty folder, to a graded assignment."""

import csv
import shutil
import subprocess
import sys
import zipfile

import pytest
from playwright.sync_api import expect

from class_work import FIRST, source
from reading import run_all, save, started, type_into
from tools.environment import ROOT
from tools.reader import assignments
from tools.reader.colab import KIT


@pytest.mark.parametrize("name", ["00-welcome", "assignments"])
def test_a_page_offers_the_kit(page, served, built, name):
    page.goto(f"{served}/book/{name}.html")
    with page.expect_download() as download:
        page.locator(f'article a[href$="{KIT}"]').first.click()
    assert download.value.path().read_bytes() == (built / KIT).read_bytes()


def test_the_kit_holds_no_solution_hidden_test_or_model_answer(built):
    with zipfile.ZipFile(built / KIT) as kit:
        files = {name: kit.read(name).decode(errors="replace") for name in kit.namelist()}
    everything = "\n".join(files.values())
    assert "BEGIN SOLUTION" not in everything and "BEGIN HIDDEN" not in everything
    for name in assignments.names():
        assert "raise NotImplementedError()" in files[f"student-kit/book/assignments/{name}.ipynb"]
        assert source(name).cells[-1].source[:30] not in everything


@pytest.mark.thorough
def test_unzip_start_rename_read_solve_and_grade(page, still, built, tmp_path):
    shutil.unpack_archive(built / KIT, tmp_path / "José Łukasz")
    first = tmp_path / "José Łukasz" / "student-kit"
    quiet = {"PIP_QUIET": "1"}  # what pip says of a machine's own settings is no warning of ours
    quiet["JUPYTER_DATA_DIR"] = str(tmp_path / "signatures")  # the same for both starts
    with started(first / "start.py", home=first.parent, folder=first / "my-book", **quiet):
        (first / "my-book" / "00-welcome.ipynb").write_text("my work")
    kit = first.rename(tmp_path / "José Łukasz" / "my kit")
    with started(kit / "start.py", home=tmp_path, folder=kit / "my-book", **quiet) as jupyter:
        assert "Installing" not in jupyter.log.read_text("utf-8")
        assert (kit / "my-book" / "00-welcome.ipynb").read_text() == "my work"
        chapter = jupyter.open(page, "08-hpso.ipynb")
        expect(chapter.locator(".jp-RenderedImage img").first).to_be_attached()
        run_all(chapter)
        expect(chapter.locator('[data-widget="particle"]')).to_have_count(3)  # live, and a variant

        notebook = jupyter.open(page, f"assignments/{FIRST}.ipynb")
        where = "import dcrecon; print(dcrecon.__file__)"
        type_into(notebook, "STUDENT_ID", f'STUDENT_ID = "s1"\n{where}')
        answers = [cell.source for cell in source().cells if "BEGIN SOLUTION" in cell.source]
        answers[0] = answers[0].replace("np.conj(", "(")  # a slip, worth 2 points
        for answer in answers:
            type_into(notebook, answer.partition("(")[0], answer)
        run_all(notebook)
        expect(notebook).to_contain_text(str(kit / "lib"))
        summary = notebook.locator(".jp-CodeCell", has_text="%questions")
        expect(summary).to_contain_text("Did you conjugate the current")
        assert summary.text_content().count("✓ passes") == 4
        save(notebook)
        jupyter.stop_kernels(page)
        assert jupyter.warnings() == []

    (tmp_path / "in").mkdir()
    shutil.copy(kit / "my-book" / "assignments" / f"{FIRST}.ipynb", tmp_path / "in")
    command = [sys.executable, ROOT / "tasks.py", "grade", "in", "results"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    with (tmp_path / "results" / "grades.csv").open(encoding="utf-8-sig") as file:
        (row,) = csv.DictReader(file)
    assert (row["student_id"], row["code_points"]) == ("s1", "12")
