"""Link "Eq. 5", "Eqs. 19 and 20" or "Figure 3.1" to the equation, figure or table."""

import re
from collections.abc import Iterator
from itertools import groupby
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.addnodes import pending_xref
from sphinx.application import Sphinx

from tools.site.notebooks import prose

TAG = re.compile(r"\\tag\{(\d+)\}")
CAPTION_ID = re.compile(r'id=\\"((?:figure|table)-[\w-]+)')  # as the notebook's file stores it
WHOLE = r"\d+\b(?!\.\d)"
OURS = r"[\dSY]+\.\d+\b"  # the paper's figures and tables have whole numbers
AND = r"(?:,?\s(?:and|to|or)\s|,\s|–)"
MENTION = re.compile(
    rf"\bEq\.\s{WHOLE}|\bEqs\.\s{WHOLE}(?:{AND}{WHOLE})*"
    # After `">` stands a caption's own number.
    rf'|(?<!">)\b(?:Figure|Table)\s{OURS}|\b(?:Figures|Tables)\s{OURS}(?:{AND}{OURS})*'
)
KIND = re.compile("Eq|Figure|Table")
NUMBER = re.compile(rf"(?:[A-Z]\w+\.?\s)?({OURS}|\d+)")
CAPTION = re.compile(r"<figcaption.*?</figcaption>", re.DOTALL)
UNLINKED = (
    nodes.reference,
    pending_xref,
    nodes.title,
    nodes.literal,
    nodes.math,
    nodes.FixedTextElement,
    nodes.raw,
)

homes: dict[str, str] = {}  # the chapter that has each anchor


def find_homes(app: Sphinx) -> None:
    homes.clear()
    for chapter in sorted(Path(app.srcdir).glob("book/*.ipynb")):
        equations = [f"eq-{number}" for number in TAG.findall(prose(chapter))]
        for anchor in equations + CAPTION_ID.findall(chapter.read_text(encoding="utf-8")):
            homes.setdefault(anchor, f"book/{chapter.stem}")


def anchor_equations(_app: Sphinx, doctree: nodes.document) -> None:
    seen: set[str] = set()
    for equation in doctree.findall(nodes.math_block):
        numbers = set(TAG.findall(equation.astext())) - seen
        equation["ids"] += [f"eq-{number}" for number in sorted(numbers)]
        seen |= numbers


def split(app: Sphinx, text: str) -> Iterator[tuple[str, str]]:
    """The text in pieces, each with the address that it links to, if any."""
    done = 0
    for mention in MENTION.finditer(text):
        (kind,) = KIND.findall(mention[0])
        for number in NUMBER.finditer(text, *mention.span()):
            anchor = f"{kind.lower()}-{number[1].replace('.', '-')}"
            if home := homes.get(anchor):
                yield text[done : number.start()], ""
                page = app.builder.get_relative_uri(app.env.docname, home)
                yield number[0], f"{page}#{anchor}"
                done = number.end()
    yield text[done:], ""


def link_prose(app: Sphinx, doctree: nodes.document) -> None:
    for parent in list(doctree.findall(nodes.TextElement)):
        if not KIND.search(parent.astext()) or not _may_link(parent):
            continue
        children: list[nodes.Node] = []
        # A line break in the source parts "Eq." from its number, so neighbours are joined first.
        for is_text, run in groupby(parent.children, lambda node: isinstance(node, nodes.Text)):
            if not is_text:
                children += run
                continue
            for words, address in split(app, "".join(map(str, run))):
                link = nodes.reference("", words, refuri=address, internal=True)
                link["classes"].append("mention")
                children.append(link if address else nodes.Text(words))
        parent[:] = children


def link_captions(app: Sphinx, doctree: nodes.document) -> None:
    def linked(caption: re.Match[str]) -> str:
        return "".join(
            f'<a class="mention" href="{address}">{words}</a>' if address else words
            for words, address in split(app, caption[0])
        )

    for raw in doctree.findall(nodes.raw):
        if "dcrecon-figure" in raw.astext():
            raw[:] = [nodes.Text(CAPTION.sub(linked, "".join(map(str, raw.children))))]


def _may_link(node: nodes.Element | None) -> bool:
    return node is None or (not isinstance(node, UNLINKED) and _may_link(node.parent))


def setup(app: Sphinx) -> dict[str, Any]:
    app.connect("builder-inited", find_homes)
    for change in (anchor_equations, link_prose, link_captions):
        app.connect("doctree-read", change)
    return {"parallel_read_safe": True}
