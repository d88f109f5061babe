"""Execute chapters, and store their outputs in the form that a reader sees before running them."""

import re
import sys
from copy import deepcopy
from pathlib import Path

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_output

from tools.site import pictures
from tools.site.execute import ChapterError, Results, execute_changed
from tools.site.notebooks import BOOK, chapters, tidy

PNG = "image/png"
LIVE_VIEW = "application/vnd.jupyter.widget-view+json"  # it means nothing without its kernel
WIDGET = re.compile("<Widget: (.*)>")
WHERE_LIVE = "> Interactive figure: *{}* (live on the book's website, and here after *Run All*)."


def stored_form(cell: NotebookNode, outputs: list[NotebookNode]) -> list[NotebookNode]:
    """A cell's outputs with small pictures, and with one line in place of each widget."""
    stored = deepcopy(outputs)
    for output in stored:
        if "data" not in output:
            continue
        plain = output.data.get("text/plain", "")
        if widget := WIDGET.fullmatch(plain):
            output.metadata = pictures.still_metadata(output.data["text/html"])
            output.data = {"text/plain": plain, "text/markdown": WHERE_LIVE.format(widget[1])}
        elif PNG in output.data:
            output.data = {"text/plain": plain, PNG: pictures.shrink(output.data[PNG])}
            if "timed" in cell.metadata.get("tags", []):  # its picture differs on every run
                output.metadata["drawn_by"] = pictures.digest(cell.source)
        elif output.data.pop(LIVE_VIEW, None):
            output.metadata = {}
    return stored


def is_current(cell: NotebookNode, outputs: list[NotebookNode]) -> bool:
    """Do a cell's stored outputs show what it has just put out?"""
    stored = [output for output in cell.outputs if "still" not in output.get("metadata", {})]
    fresh = stored_form(cell, outputs)
    return len(stored) == len(fresh) and all(map(_same, stored, fresh))


def _same(old: NotebookNode, new: NotebookNode) -> bool:
    if PNG not in old.get("data", {}) or PNG not in new.get("data", {}):
        return all(old.get(key) == new.get(key) for key in ("data", "metadata", "name", "text"))
    if old.data.keys() != new.data.keys() or old.data["text/plain"] != new.data["text/plain"]:
        return False
    if "drawn_by" in new.metadata:
        return old.metadata.get("drawn_by") == new.metadata["drawn_by"]
    return pictures.look_alike(old.data[PNG], new.data[PNG])


def _with_stills(cell: NotebookNode, outputs: list[NotebookNode]) -> list[NotebookNode]:
    stored = []
    for output, kept in zip(outputs, stored_form(cell, outputs), strict=True):
        if "still_of" in kept.get("metadata", {}):
            png = pictures.still(output.data["text/html"])
            alt = WIDGET.sub(r"\1, as it opens.", kept.data["text/plain"])
            about = {"still": True, PNG: {"alt": alt, "width": pictures.STILL_WIDTH_PX}}
            stored.append(new_output("display_data", {PNG: png}, metadata=about))
        stored.append(kept)
    return stored


def refresh(paths: list[Path], results: Results) -> None:
    """Outputs that are still current stay as they are, so that git shows only real changes."""
    notebooks = {path: nbformat.read(path, as_version=4) for path in paths}
    for path, notebook in notebooks.items():
        tidy(notebook)
        nbformat.write(notebook, path)
    execute_changed(paths, results)
    for path, notebook in notebooks.items():
        if (executed := results.find(notebook)) is None:
            raise ChapterError(f"{path.name} or the library changed meanwhile. Refresh it again.")
        for cell, fresh in zip(notebook.cells, executed.cells, strict=True):
            if cell.cell_type != "code":
                continue
            if not is_current(cell, fresh.outputs):
                cell.outputs = _with_stills(cell, fresh.outputs)
            for part in (cell, *cell.outputs):
                if "execution_count" in part:
                    part.execution_count = fresh.execution_count
        nbformat.write(notebook, path)


if __name__ == "__main__":
    try:
        refresh([Path(name) for name in sys.argv[1:]] or chapters(), Results(BOOK.parent))
    except ChapterError as error:
        sys.exit(str(error))
