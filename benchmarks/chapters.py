"""A reader's Run All in each chapter: ``python -m benchmarks.chapters [NUMBER ...]``."""

import argparse
from collections.abc import Collection, Iterator
from functools import partial
from pathlib import Path

import nbformat

from benchmarks.measure import Row, markdown
from benchmarks.waiting import median_times
from dcrecon.compiling import cache_folder
from tools.site.execute import execute
from tools.site.notebooks import chapters


def run_all(path: Path) -> None:
    execute(nbformat.read(path, as_version=4), path, {})


def compiled_files() -> set[Path]:
    folder = cache_folder()
    return set(folder.rglob("*.nbc")) if folder else set()


def rows(numbers: Collection[int] = ()) -> Iterator[Row]:
    for path in chapters():
        if not numbers or int(path.name[:2]) in numbers:
            before = compiled_files()
            times = median_times(partial(run_all, path), 1)
            if compiled_files() != before:  # that run had to compile, so it does not count
                times = median_times(partial(run_all, path), 1)
            yield {"Chapter": path.stem} | times


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m benchmarks.chapters", description=__doc__)
    parser.add_argument("numbers", nargs="*", type=int, metavar="NUMBER", help="default: all")
    if not (found := list(rows(parser.parse_args().numbers))):
        parser.error("no chapter has that number")
    print(markdown(found))
