"""List every section's prose for ``_static/search.js``, in place of Sphinx's index of whole pages.

A row of the appendix that links to a section gives that section its names: a glossary term with
its synonyms, or an equation, table or figure of the paper.
"""

import html
import json
import posixpath
import re
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx

APPENDIX = "book/appendix"
NAME_COLUMNS = ("Term", "In the paper", "In the field")
CAPTION = re.compile(r"<(figcaption|summary).*?</\1>", re.DOTALL)
TEX_MARKUP = re.compile(r"\\color\{.*?\}|\\(?:operatorname|mathrm|text)|[\\{}]")
NO_PROSE = (nodes.section, addnodes.desc, nodes.literal_block, nodes.math_block, nodes.title)

sections: dict[str, dict[str, Any]] = {}  # by address
names: dict[str, list[str]] = defaultdict(list)


def words_of(node: nodes.Node) -> str:
    """The prose in a node, without its subsections, code or pictures."""
    if isinstance(node, nodes.Text):
        return str(node)
    if isinstance(node, nodes.math):
        return TEX_MARKUP.sub("", node.astext())
    if isinstance(node, nodes.raw):
        captions = " ".join(found[0] for found in CAPTION.finditer(node.astext()))
        return html.unescape(re.sub("<.*?>", "", captions)) + " "
    text = "".join(words_of(child) for child in node.children if not isinstance(child, NO_PROSE))
    return text if isinstance(node, nodes.Inline) else text + " "


def collect(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    page, title = app.builder.get_target_uri(docname), app.env.titles[docname].astext()

    def add(anchor: str, heading: str, node: nodes.Element) -> None:
        text = " ".join(words_of(node).split())
        sections[page + anchor] = {"page": title, "title": heading, "text": text}

    for section in doctree.findall(nodes.section):
        is_whole_page = section.parent is doctree
        add("" if is_whole_page else f"#{section['ids'][0]}", section[0].astext(), section)
    for signature in doctree.findall(addnodes.desc_signature):
        if signature["ids"]:
            add(f"#{signature['ids'][0]}", signature["fullname"], signature.parent[-1])
    if docname == APPENDIX:
        for address, name in named_rows(doctree):
            names[posixpath.normpath(posixpath.join(posixpath.dirname(page), address))].append(name)


def named_rows(doctree: nodes.document) -> Iterator[tuple[str, str]]:
    """The first link of each table row, with each of the names in that row."""
    for table in doctree.findall(nodes.table):
        head, *rows = table.findall(nodes.row)
        columns = [k for k, cell in enumerate(head.children) if cell.astext() in NAME_COLUMNS]
        for row in rows:
            links = [a for a in row.findall(nodes.reference) if "mention" not in a["classes"]]
            if links and "refuri" in links[0]:
                cells = ";".join(words_of(row[k]) for k in columns)
                for name in re.split(r"[;,:()]", cells):
                    yield links[0]["refuri"], name.strip()


def write_index(app: Sphinx) -> Iterator[tuple[str, dict[str, Any], str]]:
    """A script and not JSON, since a page on file:// cannot fetch."""
    listed = [
        {"address": address, "names": [name for name in names[address] if name], **section}
        for address, section in sections.items()
    ]
    script = f"window.SECTIONS = {json.dumps(listed, ensure_ascii=False)};"
    Path(app.outdir, "sections.js").write_text(script, encoding="utf-8")
    yield "search", {}, "search.html"


def empty_unused_scripts(app: Sphinx, _error: Exception | None) -> None:
    """The theme loads Sphinx's search on every page, and has no setting to leave it out."""
    for name in ("searchindex.js", "_static/searchtools.js", "_static/language_data.js"):
        if (script := Path(app.outdir, name)).parent.exists():
            script.write_text("", encoding="utf-8")


def start(app: Sphinx) -> None:
    sections.clear()
    names.clear()
    app.builder.search = False  # type: ignore[attr-defined]


def setup(app: Sphinx) -> dict[str, Any]:
    templates = str(Path(__file__).with_name("templates"))
    app.connect("config-inited", lambda _, config: config.templates_path.insert(0, templates))
    app.connect("builder-inited", start)
    app.connect("env-updated", lambda _, env: env.found_docs)  # so that every page is collected
    app.connect("doctree-resolved", collect)
    app.connect("html-collect-pages", write_index)
    app.connect("build-finished", empty_unused_scripts)
    return {"parallel_read_safe": True}
