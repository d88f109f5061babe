"""Fill the reader's own folder, and never replace their work. The student kit runs this too."""

import os
from pathlib import Path

import nbformat
from nbformat.sign import NotebookNotary

from tools.environment import MY_BOOK, ROOT


def write(path: Path, text: str) -> None:
    """Write a file whole, or not at all."""
    if path.suffix == ".ipynb":  # it is ours; unsigned, its tables would lose their styles
        with NotebookNotary() as notary:
            notary.sign(nbformat.reads(text, as_version=4))
    path.parent.mkdir(parents=True, exist_ok=True)
    unfinished = path.with_name(f".{path.name}.new")
    unfinished.write_text(text, "utf-8", newline="\n")
    unfinished.replace(path)


def add(folder: Path, files: dict[str, str]) -> None:
    """Write those files that the reader does not have yet."""
    for name, text in files.items():
        if not os.path.lexists(folder / name):
            write(folder / name, text)


if __name__ == "__main__":
    book = ROOT / "book"
    paths = [*book.rglob("*.ipynb"), *book.rglob("*.md")]
    add(MY_BOOK, {str(path.relative_to(book)): path.read_text("utf-8") for path in paths})
