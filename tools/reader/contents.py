"""What a reader's folder and the kit hold. Run this to add what is missing to ``my-book``."""

import re
from pathlib import Path

from pybtex.database import parse_file
from pybtex.style.formatting.plain import Style

from tools.environment import MY_BOOK, ROOT
from tools.reader import assignments, folder

DOWNLOAD = re.compile(r"\{download\}`(.*?) <\.\./_build/(.*?)>`")
DIRECTIVE = re.compile(r"^```\{([\w-]+)\}\n(.*?)^```\n", re.DOTALL | re.MULTILINE)
DOCUMENTED = re.compile(r"^\.\. auto\w+:: (?:dcrecon\.)?(\S+)", re.MULTILINE)


def contents(root: Path) -> dict[str, str]:
    """The chapters as they are, the assignments' student versions and the pages, by path."""
    files = {path.name: path.read_text("utf-8") for path in root.glob("book/*.ipynb")}
    for name, text in assignments.student_versions(root).items():
        files[f"assignments/{name}"] = text
    return files | pages(root)


def pages(root: Path) -> dict[str, str]:
    """The Markdown pages of the book and the manual, by their paths in the reader's folder."""
    found = {}
    for path in root.glob("book/*.md"):
        found[path.name] = _plain(path, root)
    for path in root.glob("docs/*.md"):
        found[f"docs/{path.name}"] = _plain(path, root).replace("](../book/", "](../")
    return found


def _plain(page: Path, root: Path) -> str:
    """Spell out what Sphinx would have filled in."""

    def filled(directive: re.Match[str]) -> str:
        if directive[1] == "bibliography":
            return _bibliography(root / "book" / "references.bib")
        names = DOCUMENTED.findall(directive[2])
        return "".join(f'- `help("dcrecon.{name}")`\n' for name in names)

    return DIRECTIVE.sub(filled, DOWNLOAD.sub(r"[\1](\2)", page.read_text("utf-8")))


def _bibliography(bib: Path) -> str:
    """Each entry under its key, since in Jupyter a link can lead only to a heading."""
    entries = Style().format_bibliography(parse_file(bib, encoding="utf-8"))
    return "".join(f"##### {one.key}\n\n{one.text.render_as('markdown')}\n\n" for one in entries)


if __name__ == "__main__":
    folder.add(MY_BOOK, contents(ROOT))
