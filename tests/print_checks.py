"""A chapter on paper, by way of the PDF that Chromium prints."""

import re

# A PDF keeps its links as plain text, page by page. So links tell where each thing was printed.
MARK = """() => {
  function mark(el, name, edge) {
    const link = document.createElement("a");
    link.href = `mark:${name}`;
    link.style.cssText = `position: absolute; ${edge}: 2px; left: 2px; width: 2px; height: 2px`;
    el.style.position = "relative";
    el.append(link);
    return name;
  }
  const all = (selector) => [...document.querySelectorAll(selector)]
    .filter((el) => !el.closest(".solution"));
  const figures = all('[data-number="Figure"]').map((number) => {
    const output = number.closest(".cell_output");
    return [mark(output, `${number.id}-top`, "top"), mark(output, `${number.id}-end`, "bottom")];
  });
  const equations = all("article div.math").map((el, k) => mark(el, el.id || `math-${k}`, "top"));
  return { figures, equations };
}"""


def sheets_of_marks(pdf):
    """For each mark, the sheet that it is on."""
    objects = dict(re.findall(r"(\d+) 0 obj\n(.*?)endobj", pdf.decode("latin-1"), re.DOTALL))
    sheets = {}
    for sheet, text in objects.items():
        for links in re.findall(r"/Annots \[(.*?)\]", text, re.DOTALL):
            for link in re.findall(r"(\d+) 0 R", links):
                if name := re.search(r"\(mark:(.*?)\)", objects[link]):
                    sheets[name[1]] = sheet
    return sheets


def check_print(page):
    """On a chapter's page, with its folds closed. It leaves the page as it was."""
    page.emulate_media(color_scheme="dark")
    page.wait_for_function("document.documentElement.dataset.theme === 'dark'")
    marks = page.evaluate(MARK)
    page.evaluate("onbeforeprint = () => (window.printed = document.documentElement.dataset.theme)")
    sheets = sheets_of_marks(page.pdf(format="A4", margin={"top": "1cm", "bottom": "1cm"}))
    assert marks["figures"]
    assert [top for top, end in marks["figures"] if sheets[top] != sheets[end]] == []
    assert [name for name in marks["equations"] if name not in sheets] == []
    assert page.evaluate("[printed, document.documentElement.dataset.theme]") == ["light", "dark"]
    assert page.locator("article details[open]").count() == 0
    page.emulate_media(media="print")
    dead = page.locator("article").locator('button:not([aria-pressed="true"]), input')
    assert dead.filter(visible=True).count() == 0
    page.evaluate("""document.querySelectorAll('a[href^="mark:"]').forEach((a) => a.remove())""")
    page.emulate_media(media="null", color_scheme="light")
    page.wait_for_function("document.documentElement.dataset.theme === 'light'")
