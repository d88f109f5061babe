"""A book of a few cells, with the real settings, style sheets and tools."""

import shutil
import subprocess
import sys

import nbformat

from tools.site.notebooks import BOOK, tidy


def text(source, *tags):
    return nbformat.v4.new_markdown_cell(source, metadata={"tags": list(tags)})


def code(source, *tags):
    return nbformat.v4.new_code_cell(source, metadata={"tags": list(tags)})


def write_chapter(root, name, cells):
    tidy(notebook := nbformat.v4.new_notebook(cells=cells))
    nbformat.write(notebook, root / "book" / f"{name}.ipynb")


def lay_out(root, chapters):
    for name in ("tools", "_static"):
        shutil.copytree(BOOK.parent / name, root / name)
    for name in ("book", "docs", "lib"):
        (root / name).mkdir()
    for name in ("_config.yml", "requirements.txt"):
        shutil.copy(BOOK.parent / name, root)
    shutil.copy(BOOK / "references.bib", root / "book")
    first, *others = chapters
    entries = "".join(f"  - file: book/{name}\n" for name in others)
    (root / "_toc.yml").write_text(f"format: jb-book\nroot: book/{first}\nchapters:\n{entries}")
    for name, cells in chapters.items():
        write_chapter(root, name, cells)


def run(root, tool, *arguments):
    """The tool's exit status, and all that it printed."""
    command = [sys.executable, "-m", f"tools.site.{tool}", *arguments]
    done = subprocess.run(command, cwd=root, capture_output=True, text=True)
    return done.returncode, done.stdout + done.stderr
