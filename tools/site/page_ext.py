"""Give a notebook's plain Markdown and folded cells their form on the web page."""

import re
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx

from tools.reader.colab import KIT

# A quotation that opens with these bold words becomes a box of this class.
BOXES = {
    "Predict first": "predict",
    "You will learn": "goals",
    "Where we depart from the paper": "departure",
    "Erratum": "departure",
}
REPLIES = {"Yes.": "reply-right", "No.": "reply-wrong"}
BEFORE_UNIT = re.compile(r"(?<=\d)\s(?=%|Ω|(?:[kM]?[WV]|kWh|kVA|kvar|A|pu)\b)")


def bold_opening(paragraph: nodes.Node) -> str:
    parts = [part for part in paragraph.children if part.astext()]
    return parts[0].astext() if parts and isinstance(parts[0], nodes.strong) else ""


def mark_boxes(_app: Sphinx, doctree: nodes.document) -> None:
    for quotation in doctree.findall(nodes.block_quote):
        opening = bold_opening(quotation[0]) if quotation.children else ""
        for words, name in BOXES.items():
            if opening.startswith(words):
                quotation["classes"] += ["box", name]


def mark_replies(_app: Sphinx, doctree: nodes.document) -> None:
    """Tell the style sheet which choices of a question are right, as it cannot read them."""
    for paragraph in doctree.findall(nodes.paragraph):
        if name := REPLIES.get(bold_opening(paragraph)):
            paragraph["classes"].append(name)


def tie_units(_app: Sphinx, doctree: nodes.document) -> None:
    """Keep a number and its unit on one line."""
    for text in list(doctree.findall(nodes.Text)):
        if isinstance(text.parent, nodes.paragraph | nodes.emphasis | nodes.strong):
            tied = BEFORE_UNIT.sub("\N{NO-BREAK SPACE}", text)
            if tied != text:
                text.parent.replace(text, nodes.Text(tied))


def tie_punctuation(_app: Sphinx, doctree: nodes.document) -> None:
    """A browser may break a line after a formula, and leave its full stop alone on the next."""
    for formula in list(doctree.findall(nodes.math)):
        after = formula.next_node(descend=False, siblings=True)
        if isinstance(after, nodes.Text) and after.startswith(tuple(".,;:?)")):
            parent, tied = formula.parent, nodes.inline(classes=["unbroken"])
            place = parent.index(formula)
            parent[place : place + 2] = [tied, nodes.Text(after[1:])]
            tied += [formula, nodes.Text(after[0])]


def link_kit(_app: Sphinx, doctree: nodes.document) -> None:
    """Make the kit's name a link. A notebook cannot have one, since only the site has the file."""
    for name in list(doctree.findall(nodes.literal)):
        if name.astext() == KIT:
            name.replace_self(nodes.reference("", KIT, refuri=f"../{KIT}"))


def fold_code(_app: Sphinx, doctree: nodes.document) -> None:
    """Put folded code behind a small link, after the picture or table that it makes."""
    cells = [cell for cell in doctree.findall(nodes.container) if _fold(cell) in ("input", "all")]
    for cell in cells:
        code = [part for part in cell.children if part["nb_element"] == "cell_code_source"]
        output = [part for part in cell.children if part not in code]
        following = cell.next_node(descend=False, siblings=True)
        if not output and _fold(following) == "input":  # set-up shares the next cell's link
            following[:0] = code
            cell.parent.remove(cell)
            continue
        shown, hidden = (output, code) if cell["hide_mode"] == "input" else ([], code + output)
        prompt = cell["prompt_show"].replace("{type}", "code")
        kind = "code details" if "tag_details" in cell["classes"] else "code"
        opening = f'<details class="{kind}"><summary>{prompt}</summary>'
        cell[:] = [*shown, _html(opening), *hidden, _html("</details>")]
        del cell["hide_mode"]  # or myst-nb would fold it again


def _fold(node: nodes.Node | None) -> str | None:
    return node.get("hide_mode") if isinstance(node, nodes.container) else None


def _html(markup: str) -> nodes.raw:
    return nodes.raw("", markup, format="html")


def setup(app: Sphinx) -> dict[str, Any]:
    for change in (mark_boxes, mark_replies, tie_units, tie_punctuation, link_kit, fold_code):
        app.connect("doctree-read", change)
    return {"parallel_read_safe": True}
