"""A widget starts wherever a notebook viewer puts an output's script. These pages imitate them."""

import pytest
from playwright.sync_api import expect

import dcrecon as dr
from dcrecon.view.widgets.switchboard import switchboard

# Each puts `html` into `output`. A script that innerHTML has parsed never runs, so they copy it.
HOSTS = {
    "in place, as JupyterLab": """
        output.innerHTML = html;
        for (const old of output.querySelectorAll("script")) old.replaceWith(copy(old));""",
    "at the end and then removed, as VS Code": """
        output.innerHTML = html;
        for (const old of output.querySelectorAll("script")) output.appendChild(copy(old)).remove();
    """,
    "as a fragment with live scripts, as Colab": """
        output.append(document.createRange().createContextualFragment(html));""",
    "in the head, before the rest is on the page": """
        const loose = document.createElement("div");
        loose.innerHTML = html;
        for (const old of loose.querySelectorAll("script")) document.head.append(copy(old));
        output.append(loose);""",
    "in a shadow tree": """
        const shadow = output.attachShadow({ mode: "open" });
        shadow.innerHTML = html;
        for (const old of shadow.querySelectorAll("script")) window.eval(old.text);""",
}
INSERT = """(html) => {{
  const copy = (old) => Object.assign(document.createElement("script"), {{ text: old.text }});
  const output = document.body.appendChild(document.createElement("div"));
  {}
}}"""


@pytest.mark.parametrize("host", HOSTS)
def test_each_output_starts_its_own_widget_once(page, still, host):
    net = dr.load_case("ieee33")
    for fault in (7, 7, 22):  # a cell that runs again puts out the same text
        page.evaluate(INSERT.format(HOSTS[host]), switchboard(net, [fault]).html())
    page.evaluate("document.body.append(document.body.firstElementChild)")  # a moved cell
    widgets = page.locator(".dcrecon-widget")
    expect(widgets).to_have_count(3)
    expect(page.get_by_text("needs JavaScript")).to_have_count(0)
    first, other, second = widgets.all()
    assert first.inner_text() == second.inner_text() != other.inner_text()
    first.get_by_role("button", name="Branch 35, open").press("Enter")
    expect(first).to_contain_text("100.32 kW")
    expect(second).not_to_contain_text("100.32 kW")
