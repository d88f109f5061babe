"""A refreshed chapter is stable, and each kind of later mistake fails a test that names it."""

import os
import shutil
import subprocess
import sys

import nbformat
import pytest

from small_book import code, lay_out, run, text
from tools.site.notebooks import BOOK
from tools.site.pictures import BROWSERS

SOLVED = """### Exercise 1.1: Twice

<details class="solution"><summary>Solution</summary>

```python
print(2 * loss_kw)
```

It prints:

```text
177.6
```

</details>"""
CELLS = [
    text("# One\n\nIt loses 88.8 kW."),
    code(
        "import matplotlib.pyplot as plt\nimport dcrecon as dr\nfrom dcrecon import view\n"
        "from dcrecon.view.widgets.switchboard import switchboard\nloss_kw = 88.8\nprint(1020)"
    ),
    code("plt.plot([0, 1], [3, 5])\nplt.text(0, 4.8, '0.96')\nview.show('a', caption='Point 1.')"),
    code("view.show(switchboard(dr.load_case('civanlar16'), [5]), caption='A game.')"),
    code("import time\nplt.title(time.time())\nview.show('b')", "timed"),
    text(SOLVED),
]
CHECKS = "# %% One\n# Quotes: 88.8\nassert loss_kw == 88.8\n"

pytestmark = [
    pytest.mark.thorough,
    pytest.mark.skipif(
        not (os.environ.get("CI") or any(map(shutil.which, BROWSERS))), reason="no Chromium on PATH"
    ),
]


@pytest.fixture(scope="module")
def root(tmp_path_factory):
    root = tmp_path_factory.mktemp("book")
    lay_out(root, {"one": CELLS})
    (root / "tests" / "chapters").mkdir(parents=True)
    (root / "tests" / "chapters" / "one.py").write_text(CHECKS)
    shared = ("chapter_checks.py", "in_kernel.py", "nbval_chapters.py")
    for name in ("conftest.py", "pyproject.toml", *(f"tests/{name}" for name in shared)):
        shutil.copy(BOOK.parent / name, root / name)
    shutil.copy(BOOK.parent / "tests" / "site" / "test_notebooks.py", root / "tests")
    status, printed = run(root, "refresh")
    assert status == 0, printed
    return root


@pytest.fixture
def chapter(root):
    path = root / "book" / "one.ipynb"
    stored = path.read_bytes()
    yield path
    path.write_bytes(stored)


def failures(root):
    prose = "tests/test_notebooks.py::test_the_prose_quotes_the_numbers_that_its_checks_list"
    command = [sys.executable, "-m", "pytest", "book", prose]
    done = subprocess.run(command, cwd=root, capture_output=True, text=True)
    assert " passed" in done.stdout, done.stdout
    return [line.split(" - ")[0][7:] for line in done.stdout.splitlines() if line[:6] == "FAILED"]


def test_a_refreshed_chapter_passes_and_executing_it_again_changes_no_byte(root, chapter):
    assert failures(root) == []
    stored = chapter.read_bytes()
    shutil.rmtree(root / "_build")
    assert run(root, "refresh")[0] == 0 and chapter.read_bytes() == stored
    notebook = nbformat.read(chapter, as_version=4)
    still, line, caption = notebook.cells[3].outputs
    assert set(still.data) == {"image/png"} and "A game." in caption.data["text/html"]
    assert "live on" in line.data["text/markdown"]


@pytest.mark.parametrize(
    ("old", "new", "failing"),
    [
        ("loses 88.8", "loses 88.9", ["checks_list[one]"]),
        ("loss_kw = 88.8", "loss_kw = 88.9", ["one.ipynb::One", "one.ipynb::Exercise 1.1: Twice"]),
        ("print(1020)", "print(1021)", ["one.ipynb::Cell 0"]),
        ("'0.96'", "'0.98'", ["one.ipynb::Cell 1"]),
        ("'Point 1.'", "'Point 2.'", ["one.ipynb::Cell 1"]),
        ("[5]", "[6]", ["one.ipynb::Cell 2"]),
        ("time.time()", "time.time() + 1", ["one.ipynb::Cell 3"]),
        ("text(0, 4.8", "text(0.5, 4", ["one.ipynb::Cell 1", "one.ipynb::Legible figures"]),
    ],
    ids=["prose", "result", "printed", "picture", "caption", "still", "timed", "illegible"],
)
def test_a_changed_number_fails(root, chapter, old, new, failing):
    chapter.write_text(chapter.read_text("utf-8").replace(old, new), "utf-8")
    found = failures(root)
    assert len(found) == len(failing) and all(map(str.endswith, found, failing)), found
