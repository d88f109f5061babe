"""A real Chromium that may reach nothing but this machine, and fails a test on any error."""

import os
import shutil
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import sync_playwright

from tools.site.pictures import BROWSERS

BUILT = Path(os.environ.get("DCRECON_HTML", Path(__file__).parents[2] / "_build" / "html"))
SAMPLE = ("00-welcome", "07-levy-flights")


def missing(reason):
    (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


@pytest.fixture(scope="session")
def browser():
    path = next(filter(None, map(shutil.which, BROWSERS)), None)
    if not path:
        missing("no Chromium on PATH")
    with sync_playwright() as playwright:
        flags = ["--disable-background-networking", "--disable-component-update"]
        yield playwright.chromium.launch(executable_path=path, args=flags)


@pytest.fixture
def surveyed(pytestconfig):
    """surveyed(page's name): whether it gets the slow checks, which --brief keeps for a sample."""
    return lambda name: not pytestconfig.getoption("brief") or Path(name).stem in SAMPLE


@pytest.fixture
def problems():
    """Console errors and outside requests. A test fails if any is left when it ends."""
    found = []
    yield found
    assert not found


@pytest.fixture
def page(browser, problems):
    def outside(url):
        return urlsplit(url).scheme != "file" and urlsplit(url).hostname != "127.0.0.1"

    def refuse(route):
        problems.append(f"outside request: {route.request.url}")
        route.abort()

    context = browser.new_context(viewport={"width": 1366, "height": 768})
    context.route(outside, refuse)
    page = context.new_page()
    page.on("pageerror", lambda error: problems.append(str(error)))
    page.on("console", lambda line: line.type == "error" and problems.append(line.text))
    yield page
    context.close()


@pytest.fixture
def still(page):
    """Nothing glides, so that each state can be read at once."""
    page.emulate_media(reduced_motion="reduce")


@pytest.fixture(scope="session")
def built():
    """The folder of the built book."""
    if not (BUILT / "index.html").exists():
        missing("the book is not built: run `python tasks.py book` first")
    return BUILT


class QuietHandler(SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


@pytest.fixture(scope="session")
def served(built):
    """The built book's address on a local server."""
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(QuietHandler, directory=built)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


@pytest.fixture
def in_book(page, built):
    """in_book("00-welcome", "switchboard") opens a chapter from file:// and finds its widget."""

    def find(chapter, module):
        page.goto((built / "book" / f"{chapter}.html").as_uri())
        return page.locator(f'.dcrecon-widget[data-widget="{module}"]').first

    return find


@pytest.fixture
def alone(page, tmp_path):
    """alone(widget, ...) puts widgets on an empty page and returns a locator for each."""

    def show(*widgets):
        path = tmp_path / "widgets.html"
        body = "".join(widget.html() for widget in widgets)
        path.write_text(f'<!doctype html><meta charset="utf-8">{body}', encoding="utf-8")
        page.goto(path.as_uri())
        return page.locator(".dcrecon-widget").all()

    return show
