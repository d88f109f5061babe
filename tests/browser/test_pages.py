"""What must hold on every page of the built book."""

import re
import zipfile
from html.parser import HTMLParser
from pathlib import Path
from urllib.parse import unquote, urlsplit

import nbformat
import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from figure_checks import check_figures
from print_checks import check_print
from tools.reader.assignments import SOURCES
from tools.reader.colab import KIT
from tools.site.execute import Results
from tools.site.notebooks import chapters
from tools.site.refresh import is_current

ROOT = Path(__file__).parents[2]
PAGES = [
    f"{path.parent.name}/{path.stem}.html"
    for pattern in ("book/*.ipynb", "book/*.md", "docs/*.md")
    for path in sorted(ROOT.glob(pattern))
]
# Preloading would look for the theme's imported styles in the wrong folder.
AXE_OPTIONS = {"resultTypes": ["violations"], "preload": False}
RAW_MATHS = """() => {
  const copy = document.querySelector("article.bd-article").cloneNode(true);
  copy.querySelectorAll("pre, code, script, style, mjx-container, .dcrecon-widget")
    .forEach((el) => el.remove());
  return copy.textContent.match(/.{0,20}(\\$|\\\\[a-zA-Z([]).{0,20}/g) ?? [];
}"""
# axe's time goes on elements. Pictures have their alt text, and one token of a kind has its colour.
THIN_OUT = """() => {
  const seen = new Set();
  for (const picture of document.querySelectorAll(".dcrecon-figure svg, mjx-container svg"))
    picture.replaceChildren();
  for (const token of document.querySelectorAll(".highlight pre span"))
    if (seen.has(token.className)) token.replaceWith(token.textContent);
    else seen.add(token.className);
  document.querySelectorAll(".highlight pre").forEach((code) => code.normalize());
}"""


class Links(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.ids, self.targets = {""}, []
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, _tag, attributes):
        named = dict(attributes)
        self.ids.add(named.get("id"))
        self.targets += filter(None, (named.get("href"), named.get("src")))


def serious_findings(page):
    page.evaluate(THIN_OUT)
    found = Axe().run(page, context="article.bd-article", options=AXE_OPTIONS)
    return [
        f"{finding['id']}: {node['html'][:150]} {node['failureSummary'][:250]}"
        for finding in found.response["violations"]
        if finding["impact"] in ("serious", "critical")
        for node in finding["nodes"][:3]
    ]


@pytest.mark.parametrize("name", PAGES)
def test_page(page, built, served, name, surveyed):
    if name.startswith("docs/") and not surveyed(name):
        pytest.skip("--brief")
    assert (built / name).stat().st_size < 2_000_000
    assert "widget-state+json" not in (built / name).read_text(encoding="utf-8")
    assert "THEBE_JS_URL" not in (built / name).read_text(encoding="utf-8")
    page.emulate_media(reduced_motion="reduce")
    page.goto(f"{served}/{name}")
    page.evaluate("async () => { await window.MathJax?.startup?.promise; }")
    is_chapter = (ROOT / name).with_suffix(".ipynb").exists() and surveyed(name)
    if is_chapter:
        check_print(page)
    page.evaluate("document.querySelectorAll('article details').forEach((d) => (d.open = true))")
    assert page.evaluate(RAW_MATHS) == []
    expect(page.locator("mjx-merror, [data-mjx-error]")).to_have_count(0)
    if is_chapter:
        check_figures(page)
        page.set_viewport_size({"width": 1366, "height": 768})
        page.evaluate("document.documentElement.dataset.theme = 'light'")
        page.wait_for_timeout(500)  # the theme fades, and widgets redraw
    findings = serious_findings(page) if surveyed(name) else []
    page.set_viewport_size({"width": 390, "height": 800})
    page.emulate_media(color_scheme="dark")
    expect(page.locator("html")).to_have_attribute("data-theme", "dark")
    page.wait_for_timeout(500)  # the theme fades, and widgets redraw
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    assert findings + (serious_findings(page) if surveyed(name) else []) == []


@pytest.mark.parametrize("path", chapters(), ids=lambda path: path.stem)
def test_the_page_shows_what_the_chapter_has_stored_and_offers_that_file(built, path):
    stored = nbformat.read(path, as_version=4)
    executed = Results(ROOT).find(stored)
    assert executed, f"the build of {path.name} is stale: run `python tasks.py book`"
    for old, new in zip(stored.cells, executed.cells, strict=True):
        assert old.cell_type != "code" or is_current(old, new.outputs), old.source
    assert (built / "_sources" / "book" / path.name).read_bytes() == path.read_bytes()
    with zipfile.ZipFile(built / KIT) as kit:
        assert kit.read(f"student-kit/book/{path.name}").decode() == path.read_text("utf-8")


def test_no_internal_link_is_broken(built):
    pages = {(built / name).resolve(): Links(built / name) for name in PAGES}
    broken = []
    for path, links in pages.items():
        for link in map(urlsplit, links.targets):
            target = (path.parent / unquote(link.path)).resolve() if link.path else path
            anchored = target not in pages or unquote(link.fragment) in pages[target].ids
            if not link.scheme and not (target.exists() and anchored):
                broken.append((path.name, link.geturl()))
    assert broken == []


@pytest.mark.parametrize("from_file", [True, False])
def test_a_link_to_a_notebook_saves_it(page, built, served, from_file):
    def saved(link):
        with page.expect_download() as download:
            link.click()
        return download.value.suggested_filename, download.value.path().read_bytes()

    site = built.as_uri() if from_file else served
    page.goto(f"{site}/book/07-levy-flights.html")
    page.get_by_role("button", name="Download this page").click()
    chapter = built / "_sources" / "book" / "07-levy-flights.ipynb"
    assert saved(page.get_by_role("link", name=".ipynb")) == (chapter.name, chapter.read_bytes())
    page.goto(f"{site}/book/assignments.html")
    (task,) = built.glob("_downloads/*/4-levy-steps.ipynb")
    assert saved(page.locator("a.download", has_text="Lévy")) == (task.name, task.read_bytes())


def test_a_phone_shows_the_seed_that_the_summary_mentions(page, built):
    page.set_viewport_size({"width": 390, "height": 844})
    page.goto((built / "book" / "00a-twenty-minutes.html").as_uri())
    code = page.locator("#one-run pre", has_text="rng=0").first
    seed = code.get_by_text("0", exact=True).first.bounding_box()
    assert seed["x"] + seed["width"] < code.bounding_box()["x"] + code.bounding_box()["width"] < 390


def test_a_check_question_explains_a_wrong_choice(page, built):
    page.goto((built / "book" / "03-power-flow.html").as_uri())
    choice = page.locator(".check details", has_text="No.").first
    expect(choice.get_by_text("No.", exact=True)).to_be_hidden()
    choice.locator("summary").press("Enter")
    expect(choice.get_by_text("No.", exact=True)).to_be_visible()


def test_the_book_offers_the_assignments_and_holds_none_of_their_answers(built):
    texts = [
        p.read_text(encoding="utf-8")
        for p in built.rglob("*")
        if p.suffix in (".html", ".ipynb", ".md")
    ]
    assert not any(re.search("BEGIN (SOLUTION|HIDDEN)", text) for text in texts)
    for path in SOURCES.glob("*.ipynb"):
        assert list(built.glob(f"_downloads/*/{path.name}"))
        model_answer = nbformat.read(path, as_version=4).cells[-1].source[:30]
        assert not any(model_answer in text for text in texts)
