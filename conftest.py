from pathlib import Path

import pytest

BOOK = Path(__file__).with_name("book")
# nbval compares every printed line and plain-text output. tests/nbval_chapters.py compares these.
RICH_FORMS = ("text/html", "text/markdown")

collect_ignore = ["tests/chapters"]  # they run in their chapters' kernels


def pytest_addoption(parser):
    parser.addoption("--all", action="store_true", help="add the browser tests and the slow ones")
    words = "as --all, with the slowest checks on a sample of the pages, exercises and assignments"
    parser.addoption("--brief", action="store_true", help=words)


def pytest_runtest_setup(item):
    if item.config.getoption("brief") and item.get_closest_marker("thorough"):
        pytest.skip("--brief")


@pytest.hookimpl(tryfirst=True)  # so that `-m release` sees the marks
def pytest_collection_modifyitems(config, items):
    for item in items:
        if item.path.parent.name == "browser" or item.get_closest_marker("thorough"):
            item.add_marker("release")
    named = config.args_source == config.ArgsSource.ARGS  # a file that is named is run whole
    if not (named or config.getoption("all") or config.getoption("brief")):
        config.hook.pytest_deselected(items=[i for i in items if i.get_closest_marker("release")])
        items[:] = [item for item in items if not item.get_closest_marker("release")]
    # Grading takes longest, so it starts first, and the other worker does the rest meanwhile.
    items.sort(key=lambda item: item.path.name != "test_course.py")


@pytest.hookimpl(wrapper=True)
def pytest_collect_file(file_path, parent):
    collectors = yield
    if collectors and file_path.parent == BOOK and file_path.suffix == ".ipynb":
        from nbval_chapters import Chapter

        return [Chapter.from_parent(parent, path=file_path)]
    return collectors


def pytest_collectstart(collector):
    if hasattr(collector, "skip_compare"):
        collector.skip_compare += RICH_FORMS
