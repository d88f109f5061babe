"""Execute chapters on every core, and keep the results until something they depend on changes."""

import hashlib
import json
import math
import os
import re
import site
import sys
import time
from concurrent.futures import ProcessPoolExecutor, as_completed
from importlib.metadata import distributions
from pathlib import Path

import nbformat
from jupyter_cache import get_cache
from jupyter_cache.base import CacheBundleIn
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError
from nbformat import NotebookNode
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

FOR_THE_WEB = {"DCRECON_WEB_FORMS": "1"}  # view.show then adds forms for phones and dark pages
TERMINAL_COLOUR = re.compile(r"\x1b\[[\d;]*m")


class ChapterError(Exception):
    """A cell raised an error, wrote to stderr, or never finished."""


def execute(notebook: NotebookNode, path: Path, variables: dict[str, str]) -> NotebookNode:
    """Run every cell in place, in the folder of ``path``, with these variables set."""
    started = []
    client = NotebookClient(
        notebook,
        timeout=600,
        iopub_timeout=600,  # after its usual 4 s, a busy machine would lose a cell's outputs unseen
        raise_on_iopub_timeout=True,
        kernel_name="python3",
        coalesce_streams=True,
        record_timing=False,  # it would go into the cells' metadata, which the cache compares
        resources={"metadata": {"path": path.parent}},
        on_cell_start=lambda cell, cell_index: started.append(cell_index),
    )
    try:
        client.execute(transport_encryption="auto", env=os.environ | variables)
    except (CellExecutionError, CellTimeoutError, DeadKernelError) as error:
        report = TERMINAL_COLOUR.sub("", str(error))
        raise ChapterError(f"{path.name}, cell {started[-1]}: {report}") from None
    for number, cell in enumerate(notebook.cells):
        for output in cell.get("outputs", []):
            if output.get("name") == "stderr":
                where = f"{path.name}, cell {number}"
                raise ChapterError(f"{where} wrote to stderr:\n{output.text}\n{cell.source}")
    return notebook


def fingerprint(root: Path) -> str:
    """All that a chapter's outputs depend on, apart from its own code cells."""
    # Not all of sys.path, to which importing setuptools adds the packages that it carries.
    packages = distributions(path=site.getsitepackages())
    # Only the book's own, so that installing the tests' packages keeps the results.
    pins = map(Requirement, (root / "requirements.txt").read_text("utf-8").splitlines())
    pinned = {pin.name for pin in pins if not pin.marker or pin.marker.evaluate()}
    versions = {canonicalize_name(package.name): package.version for package in packages}
    installed = sorted((name, version) for name, version in versions.items() if name in pinned)
    digest = hashlib.sha256(repr((sys.version, installed)).encode() + Path(__file__).read_bytes())
    for path in sorted((root / "lib").rglob("*")):
        if path.is_file() and "__pycache__" not in path.parts:
            digest.update(repr((path.relative_to(root).as_posix(), path.read_bytes())).encode())
    return digest.hexdigest()[:16]


class Results:
    """Executed chapters. jupyter-cache knows only their code, so each library has its own cache."""

    def __init__(self, root: Path) -> None:
        self.root = root
        self.folder = root / "_build" / "executed" / fingerprint(root)
        self.cache = get_cache(self.folder)

    def find(self, notebook: NotebookNode) -> NotebookNode | None:
        """A copy of the notebook with its outputs, if this code has run with this library."""
        try:
            return self.cache.merge_match_into_notebook(notebook)[1]
        except KeyError:
            return None

    def keep(self, notebook: NotebookNode, path: Path) -> None:
        """Store a result, unless the library was edited while it was being computed."""
        if self.current():
            bundle = CacheBundleIn(notebook, str(path))
            self.cache.cache_notebook_bundle(bundle, check_validity=False, overwrite=True)

    def current(self) -> bool:
        return fingerprint(self.root) == self.folder.name


def execute_changed(paths: list[Path], results: Results) -> None:
    """Execute the chapters that have no result yet, and then report every one that failed."""
    record = results.root / "_build" / "seconds.json"
    seconds = json.loads(record.read_text("utf-8")) if record.exists() else {}
    notebooks = {path: nbformat.read(path, as_version=4) for path in paths}
    due = [path for path in paths if results.find(notebooks[path]) is None]
    # Slowest first, so that no core idles at the end. Untimed, later chapters tend to be slower.
    due.sort(key=lambda path: (seconds.get(path.name, math.inf), path.name), reverse=True)
    print(f"Executing {len(due)} of {len(paths)} chapters", flush=True)
    if due:  # its first scan of the fonts may write a notice, which in a cell would be an error
        import matplotlib.font_manager  # noqa: F401
    failures = []
    with ProcessPoolExecutor(max(1, min(len(due), os.cpu_count() or 1))) as pool:
        running = {pool.submit(_timed, notebooks[path], path): path for path in due}
        for job in as_completed(running):
            path = running[job]
            try:
                notebook, seconds[path.name] = job.result()
            except ChapterError as error:
                failures.append(str(error))
                print(f"  {path.name}: failed", flush=True)
            else:
                results.keep(notebook, path)
                print(f"  {path.name}: {seconds[path.name]:.0f} s", flush=True)
    record.write_text(json.dumps(seconds), "utf-8")
    if failures:
        raise ChapterError("\n\n".join(sorted(failures)))


def _timed(notebook: NotebookNode, path: Path) -> tuple[NotebookNode, float]:
    start = time.monotonic()
    return execute(notebook, path, FOR_THE_WEB), time.monotonic() - start
