"""What this book needs from Sphinx beyond Jupyter Book's settings."""

import os
import re
import shutil
from importlib.metadata import distribution
from pathlib import Path
from typing import Any

from docutils import nodes
from myst_nb.sphinx_ import NbMetadataCollector
from sphinx.application import Sphinx
from sphinx.config import Config

from tools.site.execute import FOR_THE_WEB

LAUNCHERS = {
    "binderhub_url": "https://mybinder.org",
    "colab_url": "https://colab.research.google.com",
    "notebook_interface": "jupyterlab",
}
FONTS = {"font_source_serif_pro": "SourceSerifPro", "font_source_sans_pro": "SourceSansPro"}
CURRENT_ENTRY = re.compile(r'<a class="current .*?</a>', re.DOTALL)
BIBTEX_KEY = re.compile(r"^@\w+\{(\w+),", re.MULTILINE)
FACES = ("Regular", "It", "Semibold")


def drop_widget_state(app: Sphinx, _doctree: nodes.document) -> None:
    """A widget's HTML form holds its data already, and the kernel's copy would double the page."""
    NbMetadataCollector.get_js_files(app.env, app.env.docname).pop("ipywidgets_state", None)


def anchor_references(app: Sphinx, _doctree: nodes.document) -> None:
    """Let ``references.md#key`` link to an entry. By itself, MyST links only to headings."""
    if app.env.docname == "book/references":
        keys = BIBTEX_KEY.findall(Path(app.srcdir, "book", "references.bib").read_text("utf-8"))
        anchors = app.env.metadata[app.env.docname].setdefault("myst_slugs", {})
        anchors.update({key: (0, key, key) for key in keys})  # its line, id and title


def add_launch_buttons(_app: Sphinx, config: Config) -> None:
    """The theme refuses to build these buttons without a repository, so wait until there is one."""
    theme = config.html_theme_options
    if theme.get("repository_url"):
        theme["use_repository_button"] = True
        theme["launch_buttons"] |= LAUNCHERS


def copy_fonts(app: Sphinx) -> None:
    """The typefaces come from pinned packages, so that the pages ask no other site for them."""
    for package, family in FONTS.items():
        files = Path(str(distribution(package).locate_file(f"{package}/files")))
        folder = Path(app.outdir, "_static", "fonts", family)
        folder.mkdir(parents=True, exist_ok=True)
        for name in ("LICENSE.txt", *(f"{family}-{face}.ttf" for face in FACES)):
            shutil.copyfile(files / name, folder / name)


def list_sections(
    _app: Sphinx,
    _page: str,
    _template: str,
    context: dict[str, Any],
    doctree: nodes.document | None,
) -> None:
    """List a page's sections under its entry in the contents, which spares a second sidebar."""
    if doctree is None or not (sections := context["generate_toc_html"]()):
        return
    listing = f'<nav id="pst-page-toc-nav" aria-label="This page">{sections}</nav>'
    chapters = context["generate_toctree_html"]

    def with_sections(**options: Any) -> str:
        contents = str(chapters(**options))
        if entry := CURRENT_ENTRY.search(contents):
            return contents[: entry.end()] + listing + contents[entry.end() :]
        return listing + contents  # the welcome page's entry comes just before the chapters

    context["generate_toctree_html"] = with_sections


def add_exercises(app: Sphinx, _page: str, _template: str, context: dict[str, Any], _: Any) -> None:
    """A page with an exercise gets the small script that fetches the rest when it is asked to."""
    if 'class="dcrecon-exercise' in context.get("body", ""):
        if not (site := Path(app.outdir, "_static", "exercises")).exists():
            from tools.site.runtime import write_runtime  # slow to import, and most pages need none

            write_runtime(site, Path(__file__).parents[2] / "_build" / "browser")
        app.add_js_file("exercises/cells.js")
        app.add_css_file("exercises/cells.css")


def setup(app: Sphinx) -> dict[str, Any]:
    os.environ.update(FOR_THE_WEB)  # for `jupyter-book build`, which executes the chapters itself
    app.connect("config-inited", add_launch_buttons)
    app.connect("doctree-read", drop_widget_state)
    app.connect("doctree-read", anchor_references)
    app.connect("builder-inited", copy_fonts)
    app.connect("html-page-context", list_sections, priority=900)  # after the theme's own
    app.connect("html-page-context", add_exercises)
    return {"parallel_read_safe": True}
