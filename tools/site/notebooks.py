"""The chapters: their prose, and what the tags of their cells mean."""

import re
from pathlib import Path

import nbformat
from nbformat import NotebookNode

BOOK = Path(__file__).resolve().parents[2] / "book"
KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}
READING_TIME = re.compile(r"Reading time: about \d+ minutes")
WORDS_PER_MINUTE = 150  # technical prose
MINUTES_PER_CELL = 0.4

# An author sets one tag on a cell. It stands for: the tag that Jupyter Book acts on,
# what JupyterLab folds, and the words on the fold.
ROLES = {
    "figure": ("hide-input", ("source_hidden",), "code"),
    "table": ("hide-input", ("source_hidden",), "code"),
    "setup": ("hide-input", ("source_hidden",), "set-up code"),
    "source": ("remove-input", (), ""),
    "listing": ("hide-cell", ("source_hidden", "outputs_hidden"), "the library's code"),
    "details": ("hide-cell", ("source_hidden", "outputs_hidden"), "the details"),
    "install": ("remove-cell", ("source_hidden",), ""),
    "kernel": ("remove-cell", (), ""),
}
BOOK_TAGS = {"hide-cell", "hide-input", "remove-cell", "remove-input", "remove-output"}


def chapters() -> list[Path]:
    return sorted(BOOK.glob("*.ipynb"))


def prose(page: Path) -> str:
    """The Markdown that the web page shows, of a notebook or a Markdown file."""
    if page.suffix != ".ipynb":
        return page.read_text("utf-8")
    return "\n\n".join(
        cell.source
        for cell in nbformat.read(page, as_version=4).cells
        if cell.cell_type == "markdown" and "remove-cell" not in cell.metadata.get("tags", [])
    )


def reading_minutes(notebook: NotebookNode) -> int:
    """Time for the text and cells before the exercises, to the nearest five minutes."""
    minutes = 0.0
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            text, exercises, _ = cell.source.partition("## Exercises")
            minutes += len(text.split()) / WORDS_PER_MINUTE
            if exercises:
                break
        elif "install" not in cell.metadata.get("tags", []):
            minutes += MINUTES_PER_CELL
    return max(5, 5 * round(minutes / 5))


def tidy(notebook: NotebookNode) -> None:
    """Drop the editor's own metadata, and spell out what each cell's role means."""
    notebook.metadata = {"kernelspec": KERNEL, "language_info": {"name": "python"}}
    notebook.nbformat_minor = 5
    reading_time = f"Reading time: about {reading_minutes(notebook)} minutes"
    for number, cell in enumerate(notebook.cells):
        cell.id = f"cell-{number}"
        cell.metadata = _role_metadata(cell.metadata.get("tags", []))
        if cell.cell_type == "markdown":
            cell.source = READING_TIME.sub(reading_time, cell.source)


def _role_metadata(tags: list[str]) -> dict[str, object]:
    metadata: dict[str, object] = {"tags": tags} if tags else {}
    roles = sorted(ROLES.keys() & set(tags))
    tags = [tag for tag in tags if tag not in BOOK_TAGS]  # they may be left from another role
    for role in roles:
        book_tag, folded, prompt = ROLES[role]
        metadata["tags"] = tags = sorted({*tags, book_tag})
        if folded:
            metadata["jupyter"] = dict.fromkeys(folded, True)
        if prompt:
            words = {"code_prompt_show": f"Show {prompt}", "code_prompt_hide": f"Hide {prompt}"}
            metadata["mystnb"] = words
    return metadata
