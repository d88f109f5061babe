"""Refresh one chapter, and write its page to _build/preview/NAME/html. Markdown pages work too."""

import argparse
import re
import shutil
import sys
from pathlib import Path

import nbformat

from tools.site.build import write_html
from tools.site.execute import ChapterError, Results
from tools.site.notebooks import BOOK, prose
from tools.site.refresh import refresh

FENCED = re.compile(r"^```.*?^```", re.DOTALL | re.MULTILINE)
LINK_TARGET = re.compile(r"^#{1,3} .*|^\([\w-]+\)=$|\\tag\{\d+\}", re.MULTILINE)


def outline(page: Path) -> str:
    """All that the sidebar and links need of another page: its headings and equation numbers."""
    try:
        targets = LINK_TARGET.findall(FENCED.sub("", prose(page)))
    except (ValueError, nbformat.ValidationError):  # someone is in the middle of editing it
        targets = []
    lines = [f"$$ {target} $$" if target[0] == "\\" else target for target in targets]
    return "\n\n".join(lines if any(line[:2] == "# " for line in lines) else [f"# {page.stem}"])


def stage(root: Path, source: Path) -> None:
    """Lay out a copy of the book in which every page is only an outline."""
    shutil.rmtree(source, ignore_errors=True)
    for name in ("_static", "book", "docs"):
        skipped = shutil.ignore_patterns(".*", "assignments")
        shutil.copytree(root / name, source / name, ignore=skipped)
    for name in ("_config.yml", "_toc.yml"):
        shutil.copy(root / name, source)
    for page in source.glob("*/*.md"):
        page.write_text(outline(page), "utf-8")
    for page in source.glob("*/*.ipynb"):
        cell = nbformat.v4.new_markdown_cell(outline(page))
        nbformat.write(nbformat.v4.new_notebook(cells=[cell]), page)


def preview(root: Path, page: Path) -> Path:
    """Returns the folder of the HTML."""
    folder = root / "_build" / "preview" / page.stem
    source, html = folder / "source", folder / "html"
    staged, results = source / page.relative_to(root), Results(root)
    stage(root, source)
    if page.suffix == ".ipynb":
        refresh([page], results)
        nbformat.write(results.find(nbformat.read(page, as_version=4)), staged)
    else:
        shutil.copy(page, staged)
    for download in root.glob("_build/assignments"):
        shutil.copytree(download, source / "_build" / "assignments")
    write_html(source, html, nb_execution_mode="off")
    print(f"Open {html / page.relative_to(root).with_suffix('.html')}")
    return html


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="tasks.py preview", description=__doc__)
    parser.add_argument("page", type=Path)
    chosen = parser.parse_args().page.resolve()
    in_book = chosen.parent in (BOOK, BOOK.parent / "docs") and chosen.suffix in (".ipynb", ".md")
    if not (in_book and chosen.is_file()):
        parser.error(f"{chosen} is not a notebook or Markdown page in book/ or docs/")
    try:
        preview(BOOK.parent, chosen)
    except ChapterError as error:
        sys.exit(str(error))
