"""What the build makes of each convention in docs/contributing.md, on a page that uses them all."""

import re

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from small_book import code, lay_out, run, text
from tools.site.notebooks import BOOK

GUIDE = (BOOK.parent / "docs" / "contributing.md").read_text(encoding="utf-8")
BOXES = re.search(r"````markdown\n(.*?)````", GUIDE, re.DOTALL)[1]
QUESTION = """<div class="check" id="question">

<details><summary>Wrong</summary>

**No.** It is not.

</details>
<details><summary>Right</summary>

**Yes.** It is.

</details>

</div>"""
WIDGET = '<div class="dcrecon-widget" style="height: 620px; margin-block: 0.5rem"></div>'
CAPTIONED = '<figure class="dcrecon-figure"><figcaption>By Eq. 2.</figcaption></figure>'
MENTIONS = "Eq.\n1, 2 kW; *Eqs. 1 and 2*; Eqs. 1 to 3; Eq. 9; Eq. 1.5; `Eq. 1`; [Eq. 2](two.ipynb)."
TERMS = {"blue": "#2585c2", "green": "#0f9470", "orange": "#b97b00", "purple": "#c0609a"}
COLOURED = "$$" + " + ".join(rf"{{\color{{{code}}} x}}" for code in TERMS.values()) + "$$"
CHAPTERS = {
    "one": [
        text("# A title\n\n" + "Two lines of text. " * 7),
        code("from IPython.display import HTML", "setup"),
        code(f"HTML({WIDGET!r})", "figure"),
        text(f"## Boxes\n\n{BOXES}\n\n{QUESTION}"),
        text(f"## Mentions of Eq. 1\n\n{MENTIONS}\n\n$$ a = b \\tag{{1}} $$"),
        code(f"HTML({CAPTIONED!r})", "table"),
        text(f"## Colours\n\n{COLOURED}"),
        text("Only in JupyterLab.", "kernel"),
        code("'dead controls'", "kernel"),
    ],
    "two": [text("# Two\n\n$$ c = d \\tag{2} $$\n\n$$ e = f \\tag{3} $$")],
}


@pytest.fixture(scope="module")
def small(tmp_path_factory):
    root = tmp_path_factory.mktemp("book")
    lay_out(root, CHAPTERS)
    status, printed = run(root, "build")
    assert status == 0, printed
    return root / "_build" / "html" / "book" / "one.html"


@pytest.fixture
def article(page, small):
    page.set_viewport_size({"width": 1366, "height": 768})
    page.goto(small.as_uri())
    page.evaluate("async () => { await MathJax.startup.promise; await document.fonts.ready; }")
    return page.locator("article.bd-article")


def look(locator, *properties, pseudo=None):
    script = "(el, [names, pseudo]) => names.map((name) => getComputedStyle(el, pseudo)[name])"
    return tuple(locator.evaluate(script, [properties, pseudo]))


def test_a_whole_wide_widget_fits_the_first_screen_under_narrow_prose(article):
    words = article.locator("p").first.bounding_box()
    widget = article.locator(".dcrecon-widget").bounding_box()
    assert 50 < words["height"] < 60 and words["width"] < 720
    assert widget["width"] >= 1000 and widget["y"] + widget["height"] <= 768


def test_the_typefaces_load(page, article):
    loaded = "[...document.fonts].filter((f) => f.status === 'loaded').map((f) => f.family).join()"
    assert "Source Serif Pro" in page.evaluate(loaded)
    assert "Source Sans Pro" in page.evaluate(loaded)


def test_the_sidebar_lists_the_pages_sections(page, article):
    page.locator(".bd-sidebar-primary").get_by_role("link", name="Boxes").click()
    expect(article.locator("#boxes h2")).to_be_in_viewport()


def test_the_phones_menu_closes_after_a_tap_on_a_section(page, article):
    page.set_viewport_size({"width": 390, "height": 500})
    menu = page.locator("#pst-primary-sidebar-modal")
    for name, heading in [("Colours", "#colours h2"), ("Boxes", "#boxes h2")]:
        page.locator(".primary-toggle").click()
        menu.get_by_role("link", name=name).click()
        expect(menu).to_be_hidden()
        expect(article.locator(heading)).to_be_in_viewport()


def test_set_up_and_drawing_code_wait_behind_one_link_after_the_picture(article):
    cell = article.locator(".cell").first
    link, imports = cell.locator("summary"), cell.locator("pre", has_text="import HTML")
    assert link.bounding_box()["y"] > cell.locator(".dcrecon-widget").bounding_box()["y"] + 600
    expect(imports).to_be_hidden()
    link.press("Enter")
    expect(imports).to_be_visible()
    expect(cell.locator("pre", has_text="HTML(")).to_be_visible()


def test_kernel_cells_are_left_out(article):
    assert not re.search("JupyterLab|dead controls", article.text_content())


def test_each_kind_of_box_has_its_own_look(article):
    kinds = ("blockquote.goals", "blockquote.predict", "blockquote.departure", "details.aside")
    looks = {look(article.locator(kind), "backgroundColor", "borderTopStyle") for kind in kinds}
    assert len(looks) == len(kinds)


def test_a_choice_is_marked_only_once_opened(article):
    choices = article.locator("#question summary").all()

    def marks():
        return [look(one, "content", "backgroundColor", pseudo="::before") for one in choices]

    assert marks()[0] == marks()[1]
    for choice in choices:
        choice.press("Enter")
    assert [sign for sign, _ in marks()] == ['"✕"', '"✓"']


@pytest.mark.parametrize("theme", ["light", "dark"])
def test_an_equations_terms_take_the_widgets_colours(page, article, theme):
    page.add_style_tag(path=BOOK.parent / "lib/dcrecon/view/widgets/kit/kit.css")
    page.evaluate("(theme) => (document.documentElement.dataset.theme = theme)", theme)
    widget, letters = article.locator(".dcrecon-widget"), article.locator("#colours mjx-mi").all()
    for name, letter in zip(TERMS, letters, strict=True):
        widget.evaluate("(el, name) => (el.style.color = `var(--dc-${name}-text)`)", name)
        assert look(letter, "color") == look(widget, "color")


def test_mentions_link_to_their_equations(page, article):
    links = article.locator("a.mention")
    found = links.evaluate_all("(all) => all.map((a) => [a.innerText, a.href.split('/').pop()])")
    assert found == [
        ["Eq. 1", "one.html#eq-1"],
        ["Eqs. 1", "one.html#eq-1"],
        ["2", "two.html#eq-2"],
        ["Eqs. 1", "one.html#eq-1"],
        ["3", "two.html#eq-3"],
        ["Eq. 2", "two.html#eq-2"],
    ]
    links.nth(4).click()
    expect(page.locator("div.math:target")).to_have_id("eq-3")


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_the_theme_follows_the_system_and_boxes_stay_legible(page, small, scheme):
    page.emulate_media(color_scheme=scheme)
    page.goto(small.as_uri())
    expect(page.locator("html")).to_have_attribute("data-theme", scheme)
    page.evaluate("document.querySelectorAll('article details').forEach((d) => (d.open = true))")
    options = {"runOnly": ["color-contrast"], "preload": False}
    assert Axe().run(page, context="article", options=options).response["violations"] == []
