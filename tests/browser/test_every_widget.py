"""The rules of size and motion, for every widget in the book; and proof that each can fail."""

from pathlib import Path

import pytest

from widget_checks import LAB, LAPTOP, PHONE, layout_problems, motion_problems, page_problems

CHAPTERS = sorted(path.stem for path in (Path(__file__).parents[2] / "book").glob("*.ipynb"))
WIDGET_COUNTS = [1, 2, 1, 1, 2, 1, 3, 6, 5, 4, 1, 2, 1, 2, 1, 2, 2, 0, 1, 1]  # from the welcome on
STEPPER = '<div class="dc-stepper"><input type="range" min="0" max="9" value="{}" {}></div>'
GROWS = """oninput="this.parentNode.style.height = this.value == 7 ? '700px' : ''" """
FAR = """<button onclick="this.parentNode.lastChild.dataset.on = 1">Go</button>
<div style="height: 700px"></div><svg></svg>"""
SLIPS = """<button onclick="this.nextElementSibling.hidden = false">Your turn</button>
<div class="dc-your-turn" hidden><div class="dc-answers"><div class="dc-fields"><input></div>
<button onclick="const [box, said] = document.querySelectorAll('input, p');
  box.ariaInvalid = box.value != 2; said.dataset.state = 'right'; said.textContent = box.value;
  box.closest('main').style.height = box.value == -1 ? '{}px' : ''">Check</button>
<button>New case</button></div><p class="dc-note"></p></div>"""


@pytest.mark.parametrize(("chapter", "count"), list(zip(CHAPTERS, WIDGET_COUNTS, strict=True)))
def test_every_widget_fits_the_screen_and_keeps_still_when_it_should(
    request, built, chapter, count, surveyed
):
    if not surveyed(chapter):
        pytest.skip("--brief")
    page, path = request.getfixturevalue("page"), built / "book" / f"{chapter}.html"
    assert page_problems(page, address=path.as_uri()) == []
    assert page.locator(".dcrecon-widget").count() == count


@pytest.mark.parametrize(
    ("html", "viewport", "problem"),
    [
        (STEPPER.format(0, GROWS), LAPTOP, "700 px tall"),
        (STEPPER.format(3, ""), LAPTOP, "opens past the beginning"),
        (STEPPER.format(0, "") * 2, LAPTOP, "more than one step row"),
        ('<p style="overflow: auto; height: 9px">a<br>b</p>', LAPTOP, "scrolls"),
        ('<svg width="50" viewBox="0 0 100 100"><text y="20">a</text></svg>', LAPTOP, "text of 8"),
        (FAR, PHONE, "too far from what it changes"),
    ],
)
def test_a_bad_layout_is_caught(page, html, viewport, problem):
    page.set_content(f"<main>{html}</main>")
    (found,) = layout_problems(page.locator("main"), viewport)
    assert problem in found


@pytest.mark.parametrize(("viewport", "px"), [(PHONE, 781), (LAB, 701), (LAPTOP, 621)])
def test_a_stepper_that_outgrows_a_screen_after_a_slip_is_caught(page, viewport, px):
    page.set_content(f'<main data-widget="levy_stepper">{SLIPS.format(px)}</main>')
    (found,) = layout_problems(page.locator("main"), viewport)
    assert f"{px} px tall" in found


def test_restless_motion_is_caught(page):
    page.set_content("<main><p>a</p></main>")
    page.locator("p").evaluate(
        "(p) => { (function spin(t) { p.title = t; requestAnimationFrame(spin); })(); }"
    )
    assert len(motion_problems(page.locator("main"))) == 2
