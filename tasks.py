"""Build, read and test the book: ``python tasks.py TASK``. Needs only Python 3.11 to 3.15."""

import argparse
import sys
import tempfile

from tools.environment import (
    COMPUTERS,
    check_user,
    install,
    module,
    open_my_book,
    pip,
    run,
    tool,
)


def book(arguments: list[str]) -> None:
    """Execute the chapters that changed, and write the HTML book to _build/html."""
    assignments([])  # the book offers them for download
    if arguments:  # they are for Jupyter Book's own command, which executes every chapter in turn
        command = "from jupyter_book.cli.main import main; main()"  # it has no __main__
        run("python", "-c", command, "build", ".", "--all", "-W", "-n", "--keep-going", *arguments)
    else:
        tool("site.build", [])


def preview(arguments: list[str]) -> None:
    """PAGE: refresh one chapter, and write its page to _build/preview."""
    install("requirements-test.txt")
    tool("site.preview", arguments)


def lab(arguments: list[str]) -> None:
    """Open your own copy of the chapters and assignments, in my-book, in JupyterLab."""
    check_user(arguments)
    install("requirements.txt")
    tool("reader.contents", [])
    open_my_book(arguments)


def edit(arguments: list[str]) -> None:
    """Open the book's sources in JupyterLab, to change the book itself."""
    check_user(arguments)
    install("requirements.txt")
    module("jupyterlab", "--LabApp.default_url=/lab/tree/book", *arguments)


def test(arguments: list[str]) -> None:
    """Run unit tests, doctests and every chapter. --all adds the browser and the slow tests."""
    install("requirements-test.txt")
    # nbval needs all cells of a notebook on one worker, which loadscope ensures.
    module("pytest", "-n", "2", "--dist", "loadscope", "--no-loadscope-reorder", *arguments)


def refresh(arguments: list[str]) -> None:
    """Execute the named chapters (default: all) and store their outputs in them."""
    install("requirements-test.txt")  # Playwright takes the widgets' still pictures
    tool("site.refresh", arguments)


def assignments(arguments: list[str]) -> None:
    """Write the student versions of the assignments to _build/assignments."""
    install("requirements.txt")
    tool("reader.assignments", arguments)


def grade(arguments: list[str]) -> None:
    """SUBMISSIONS RESULTS: grade a folder or a ZIP into a folder. This runs the students' code."""
    install("requirements.txt")
    tool("grading.grade", arguments)


def mark(arguments: list[str]) -> None:
    """RESULTS: in a browser, mark the written answers, override marks and say whose work is."""
    install("requirements.txt")
    tool("grading.marking", arguments)


def report(arguments: list[str]) -> None:
    """RESULTS [--fill CSV]: write totals and feedback, and fill in the platform's gradebook."""
    install("requirements.txt")
    tool("grading.report", arguments)


def lint(arguments: list[str]) -> None:
    """Run ruff on all Python code and notebooks, and mypy on the source."""
    install("requirements-test.txt")
    run("ruff", "check", *arguments)
    run("ruff", "format", "--check")
    module("mypy")


def pin(arguments: list[str]) -> None:
    """Write the requirements files from pyproject.toml; --upgrade takes the newest versions."""
    pip("uv")
    compile_ = ("uv", "pip", "compile", "pyproject.toml", "--quiet", "--python-version=3.11")
    plain = ("--universal", "--no-header", "--no-annotate", *arguments)
    run(*compile_, *plain, "--extra=test", "-o", "requirements-test.txt")
    for extra, pins in (("book", "requirements.txt"), ("reader", "tools/reader/requirements.txt")):
        run(*compile_, *plain, f"--extra={extra}", "-o", pins, "-c", "requirements-test.txt")


def wheels(arguments: list[str]) -> None:
    """Check that every pin of the book has a wheel, on each computer and Python that we name."""
    install("requirements-test.txt")
    with tempfile.TemporaryDirectory() as empty:
        trial = ("uv", "pip", "install", "--dry-run", "--quiet", "--only-binary=:all:", "--no-deps")
        for name, last in COMPUTERS.values():
            for minor in range(11, last + 1):
                print(f"{name}, Python 3.{minor}", flush=True)
                where = (f"--python-platform={name}", f"--python-version=3.{minor}")
                run(*trial, *where, f"--target={empty}", "-r", "requirements.txt", *arguments)


TASKS = {
    task.__name__: task
    for task in (
        book,
        lab,
        edit,
        preview,
        test,
        refresh,
        lint,
        pin,
        wheels,
        assignments,
        grade,
        mark,
        report,
    )
}


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__,
        epilog="\n".join(f"  {name:12} {task.__doc__}" for name, task in TASKS.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("task", choices=TASKS)
    parser.add_argument("arguments", nargs=argparse.REMAINDER)
    options = parser.parse_args()
    try:
        TASKS[options.task](options.arguments)
    except KeyboardInterrupt:
        print("\nStopped. Run the same command to go on.", file=sys.stderr)
        sys.exit(130)


if __name__ == "__main__":
    main()
