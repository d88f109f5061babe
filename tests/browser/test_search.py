"""The site's search leads to the section that explains a term, or a part of the paper."""

import re
from urllib.parse import quote, unquote

import pytest
from playwright.sync_api import expect

from tools.site.notebooks import BOOK

APPENDIX = (BOOK / "appendix.md").read_text(encoding="utf-8")
EXPECTED = {
    "DNR": "01-why-reconfigure.html",
    "slack bus": "03-power-flow.html#the-mismatch-how-wrong-is-a-guess",
    "IEEE 33": "01-why-reconfigure.html#reading-the-diagram",
    "fitness": "04-recovery-problem.html#fitness-one-number-for-every-candidate",
    "pbest": "06-particle-swarms.html#one-particle-one-update",
    "load flow": "03-power-flow.html",
    "Eq. 19": "08-hpso.html#zero-is-not-a-position",
    "equation 8": "03-power-flow.html#many-buses-the-jacobian",
    "fig 5": "09-before-and-after.html#does-every-voltage-improve",
    "§4.2": "07-levy-flights.html",
    "de-energized": "01-why-reconfigure.html#reading-the-diagram",
    "sectionalizing switches": "01-why-reconfigure.html#reading-the-diagram",
    "hybrid particle swarm optimization": "08-hpso.html",
    "levy": "07-levy-flights.html",
    "Mantegna": "07-levy-flights.html#how-to-make-a-levy-step",
    "switching_plan": "api.html#dcrecon.studies.plan.switching_plan",
}


def search(page, site, query):
    """The first three results, as file and anchor."""
    page.goto(f"{site}/search.html?q={quote(query)}")
    expect(page.locator(".search-summary")).to_be_visible()
    links = page.locator("ul.search > li > a").evaluate_all("(all) => all.map((a) => a.href)")
    return [unquote(link.rpartition("/")[2]) for link in links[:3]]


def test_a_query_finds_its_section_from_a_server_and_from_a_file(page, built, served):
    for query, section in EXPECTED.items():
        found = search(page, served, query)
        assert section in found, (query, found)
        assert search(page, built.as_uri(), query) == found


@pytest.mark.thorough
def test_every_term_and_every_part_of_the_paper_finds_the_chapter_that_explains_it(page, served):
    terms = re.findall(r"^\| \[(.*?)\]\((\S+?)\.ipynb", APPENDIX, re.MULTILINE)
    parts = re.findall(
        r"^\| ((?:Eq\.|Table|Figure|Alg)[^:|]*):.*?\]\((\S+?)\.ipynb", APPENDIX, re.M
    )
    assert len(terms) > 60 and len(parts) > 25
    for names, chapter in terms + parts:
        for query in names.split("; "):
            found = search(page, served, query)
            assert any(link.startswith(f"{chapter}.html") for link in found), (query, found)


def test_a_result_shows_prose_and_opens_at_its_section(page, served):
    page.goto(f"{served}/search.html")
    page.locator(".bd-search-container input").fill("slack bus")
    page.keyboard.press("Enter")
    first = page.locator("ul.search > li").first
    expect(first.locator("p")).to_have_text(re.compile(r"^[^{}<>]{80,}$"))
    expect(first.locator("mark").first).to_have_text(re.compile("slack|bus"))
    first.locator("a").click()
    page.wait_for_url("**/book/**")
    expect(page.locator("section:target > :is(h2, h3)")).to_be_in_viewport()


def test_a_query_with_no_result_says_so_and_stays_text(page, served):
    assert search(page, served, "<img src=x> zzzz") == search(page, served, "?") == []
    expect(page.locator(".search-summary")).to_contain_text("No section")


def test_a_mention_of_a_figure_leads_to_it(page, served):
    page.goto(f"{served}/book/08-hpso.html")
    page.get_by_role("link", name="Table 8.1").first.click()
    expect(page.locator(":target")).to_have_text("Table 8.1.")
    expect(page.locator("figcaption b a")).to_have_count(0)
