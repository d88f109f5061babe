"""In every widget of the book, an enabled button acts, and a slider keeps its width."""

from pathlib import Path

import pytest

from tools.site.notebooks import BOOK
from widget_checks import LAPTOP, PHONE, UNFOLD

SURVEY = Path(__file__).with_suffix(".js").read_text(encoding="utf-8")
CHAPTERS = sorted(
    path.stem for path in BOOK.glob("*.ipynb") if "view.widgets" in path.read_text("utf-8")
)


@pytest.mark.usefixtures("still")
@pytest.mark.parametrize("chapter", CHAPTERS)
def test_buttons_act_and_sliders_keep_their_width(page, built, surveyed, chapter):
    if not surveyed(chapter):
        pytest.skip("--brief")
    page.goto((built / "book" / f"{chapter}.html").as_uri())
    page.evaluate(UNFOLD)
    page.evaluate("document.fonts.ready")
    found = []
    for viewport in (LAPTOP, PHONE):
        page.set_viewport_size(viewport)
        # Your swarm's buttons start Python, and test_exercises.py presses them.
        for root in page.locator('.dcrecon-widget:not([data-widget="my_swarm"])').all():
            where = f"{root.get_attribute('aria-label')} at {viewport['width']} px"
            found += [f"{where}: {problem}" for problem in root.evaluate(SURVEY, viewport == PHONE)]
    assert found == []
