"""The build executes what changed and nothing else, and a preview needs only its own chapter."""

import sys
from types import SimpleNamespace

import nbformat
import pytest

from small_book import code, lay_out, run, text, write_chapter
from tools.site import execute
from tools.site.execute import ChapterError, Results, execute_changed, fingerprint


def cells(name, words="Some words.", extra=""):
    """A chapter that signs a log whenever it runs, and shows a file of the library."""
    source = f"print({name!r}, file=open('../log', 'a'), flush=True)\n{extra}\n"
    return [text(f"# {name}\n\n{words}"), code(source + "open('../lib/a.css').read().upper()")]


@pytest.fixture
def root(tmp_path):
    lay_out(tmp_path, {"one": cells("one"), "two": cells("two")})
    (tmp_path / "lib" / "a.css").write_text("before")
    return tmp_path


def executed(root):
    """The chapters that ran since the last call."""
    log = root / "log"
    names = sorted(log.read_text().split())
    log.write_text("")
    return names


def update(root):
    execute_changed(sorted(root.glob("book/*.ipynb")), Results(root))


def test_a_rebuild_executes_only_what_changed(root):
    update(root)
    assert executed(root) == ["one", "two"]
    write_chapter(root, "two", cells("two", extra="x = 1"))
    update(root)
    assert executed(root) == ["two"]
    (root / "lib" / "a.css").write_text("after")
    update(root)
    assert executed(root) == ["one", "two"]
    write_chapter(root, "one", cells("one", "Other words."))
    status, printed = run(root, "build")
    assert (status, executed(root)) == (0, []), printed
    page = (root / "_build" / "html" / "book" / "one.html").read_text(encoding="utf-8")
    assert "Other words." in page and "AFTER" in page and "BEFORE" not in page


def test_the_fingerprint_follows_the_books_packages_but_not_bytecode(root, monkeypatch):
    def with_numpy(version, *others):
        packages = [SimpleNamespace(name=name, version=version) for name in ("NumPy", *others)]
        monkeypatch.setattr(execute, "distributions", lambda path: packages)
        return fingerprint(root)

    before = with_numpy("2.0")
    (root / "lib" / "__pycache__").mkdir()
    (root / "lib" / "__pycache__" / "a.pyc").write_text("compiled")
    assert with_numpy("2.0") == before != with_numpy("2.1")
    assert with_numpy("2.0", "playwright") == before  # which only the tests install
    if sys.platform != "win32":  # where only the tests install it
        assert with_numpy("2.0", "colorama") == before


def test_a_result_is_not_kept_if_the_library_changed_meanwhile(root):
    path, results = root / "book" / "one.ipynb", Results(root)
    notebook = nbformat.read(path, as_version=4)
    (root / "lib" / "a.css").write_text("after")
    results.keep(notebook, path)
    assert results.find(notebook) is None


def test_errors_and_stderr_fail_every_time_and_name_the_cell(root):
    write_chapter(root, "one", [*cells("one"), code("1 / 0")])
    write_chapter(root, "two", cells("two", extra="import warnings; warnings.warn('careful')"))
    both = r"(?s)one.ipynb, cell 2.*ZeroDivisionError.*two.ipynb, cell 1 wrote to stderr.*careful"
    for _ in range(2):
        with pytest.raises(ChapterError, match=both):
            update(root)


def test_a_build_is_quiet(root):
    status, printed = run(root, "build")
    assert (status, executed(root)) == (0, ["one", "two"]) and "warning" not in printed.lower()


@pytest.mark.release
@pytest.mark.skipif(sys.platform != "linux", reason="it slows Linux's list of fonts")
def test_a_slow_first_scan_of_the_fonts_is_no_error(root, monkeypatch):
    slow = root / "fc-list"
    slow.write_text("#!/bin/sh\nsleep 6\n")
    slow.chmod(0o755)
    monkeypatch.setenv("PATH", str(root), prepend=":")
    monkeypatch.setenv("MPLCONFIGDIR", str(root / "matplotlib"))
    write_chapter(root, "one", cells("one", extra="import matplotlib.pyplot"))
    status, printed = run(root, "build")
    assert status == 0 and "building the font cache" in printed, printed


def test_a_warning_fails_the_build(root):
    write_chapter(root, "one", [text("# One\n\n[A link](nowhere.md)")])
    write_chapter(root, "two", [text("# Two")])
    status, printed = run(root, "build")
    assert status and "nowhere" in printed


@pytest.mark.thorough
def test_a_preview_runs_its_chapter_once_and_stores_it_though_another_is_broken(root):
    (root / "book" / "one.ipynb").write_text('{"cells": [')
    write_chapter(root, "two", cells("two", "See [the other](one.ipynb)."))
    status, printed = run(root, "preview", "book/two.ipynb")
    assert (status, executed(root)) == (0, ["two"]), printed
    page = root / "_build" / "preview" / "two" / "html" / "book" / "two.html"
    assert "BEFORE" in page.read_text(encoding="utf-8")
    stored = nbformat.read(root / "book" / "two.ipynb", as_version=4).cells[1]
    assert (stored.execution_count, stored.outputs[0].data) == (1, {"text/plain": "'BEFORE'"})
