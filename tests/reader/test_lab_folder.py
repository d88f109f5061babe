"""The reader's own folder, and the cell that installs the library where it is missing."""

import os
import re
import subprocess
import sys
from functools import partial

import nbformat
import pytest
from IPython.core.inputtransformer2 import TransformerManager
from nbformat.sign import NotebookNotary

from small_book import code, lay_out, text
from tools.reader import colab, contents
from tools.site.notebooks import BOOK, chapters


@pytest.fixture
def root(tmp_path, monkeypatch):
    monkeypatch.setenv("JUPYTER_DATA_DIR", str(tmp_path / "jupyter"))
    lay_out(tmp_path, {"one": [text("# One"), code("pass", "install")], "two": [text("# Two")]})
    return tmp_path


def test_the_folder_gets_the_chapters_themselves_and_no_work_is_replaced(root):
    folder = root / "mine"
    command = [sys.executable, "-m", "tools.reader.contents"]
    fill = partial(subprocess.run, command, env=os.environ | {"DCRECON_MY_BOOK": str(folder)})
    fill(cwd=BOOK.parent, check=True)
    for path in chapters():
        assert (folder / path.name).read_text("utf-8") == path.read_text("utf-8")
    first, second = (folder / path.name for path in chapters()[:2])
    assert NotebookNotary().check_signature(nbformat.read(first, as_version=4))
    first.write_text("my work")
    second.unlink()
    fill(cwd=BOOK.parent, check=True)
    assert first.read_text() == "my work" and second.exists()


def test_the_pages_hold_nothing_that_only_sphinx_can_read():
    pages = contents.pages(BOOK.parent)
    entry = pages["references.md"].partition("# yang2021\n\n")[2].partition("\n\n")[0]
    assert "10.3390/en14217145" in entry.replace("\\", "")
    for name, page in pages.items():
        assert not re.search(r"```\{|\{\w+\}`|\.\./_build", page), name


def test_every_chapter_begins_by_installing_from_the_books_address():
    for path in chapters():
        first = next(c for c in nbformat.read(path, as_version=4).cells if c.cell_type == "code")
        assert first.source == colab.install_code(BOOK.parent), "run: python tasks.py book"


def test_the_address_is_set_in_one_place(root):
    config = root / "_config.yml"
    config.write_text("repository: {url: '', branch: main}")
    cell = TransformerManager().transform_cell(colab.install_code(root))
    with pytest.raises(SystemExit, match="needs student-kit.zip"):
        exec(cell.replace('"dcrecon"', '"not_installed"'))
    config.write_text("repository: {url: 'https://example.org/book', branch: trunk}")
    colab.write_address(root)
    cell = nbformat.read(root / "book" / "one.ipynb", as_version=4).cells[1]
    assert cell.source.endswith('"dcrecon[exact] @ git+https://example.org/book@trunk"')
    config.write_text("html: {baseurl: 'https://example.org/book/'}")
    assert "@ https://example.org/book/student-kit.zip" in colab.install_code(root)
