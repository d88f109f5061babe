"""Every figure of the built book is numbered, captioned, described and legible."""

from pathlib import Path

from tools.site.notebooks import BOOK

SMALLEST_PX = 11
# A subscript is smaller by custom, so a text counts as large as its largest letters.
SURVEY = """(figures) => figures.map((figure) => {
  const shown = [...figure.querySelectorAll("svg")].filter((svg) => svg.checkVisibility());
  const size = (el) => parseFloat(getComputedStyle(el).fontSize);
  const sizes = shown.flatMap((svg) => [...svg.querySelectorAll("text")].map((text) => {
    const { a, b } = text.getScreenCTM();
    return Math.hypot(a, b) * Math.max(...[...text.children].map(size),
      text.children.length ? 0 : size(text));
  }));
  return {
    name: figure.closest(".output").nextElementSibling.querySelector("[data-number]").textContent,
    alt: figure.querySelector("[role=img]").ariaLabel,
    forms: shown.length,
    reach: Math.max(...shown.map((svg) => svg.getBBox().height)),
    smallest: Math.min(...sizes),
    ink: getComputedStyle(shown[0]).fill,
  };
})"""
UNCAPTIONED = """(widgets) => widgets
  .filter((widget) => !widget.closest(".cell_output").querySelector(".dcrecon-caption"))
  .map((widget) => widget.dataset.widget)"""


def check_figures(page):
    """On a chapter's page, with its folds open."""
    prefix = Path(page.url).stem.partition("-")[0]
    chapter = {"00a": "S", "15a": "Y"}.get(prefix) or int(prefix)
    stored = (BOOK / f"{Path(page.url).stem}.ipynb").read_text("utf-8")
    faults = []
    captions = page.locator('.dcrecon-caption:has([data-number="Figure"])').all_text_contents()
    assert captions
    for count, caption in enumerate(captions, start=1):
        assert caption.startswith(f"Figure {chapter}.{count}. ")
        if len(caption.split()) < 2 + 5:
            faults.append(f"{caption} needs a caption of five words or more")
    tables = page.locator('[data-number="Table"]').all_text_contents()
    assert tables == [f"Table {chapter}.{k + 1}." for k in range(len(tables))]
    assert page.locator(".dcrecon-caption").count() == len(captions) + len(tables)
    widgets = page.locator(".cell_output .dcrecon-widget").evaluate_all(UNCAPTIONED)
    faults += [f"the widget {name} has no caption" for name in widgets]
    faults += ["a figure bypasses view.show"] * page.locator(".cell_output img").count()
    faults += ["a table bypasses view.table"] * page.locator(".cell_output .dataframe").count()
    for width, height, theme in ((1366, 768, "light"), (390, 800, "dark")):
        page.set_viewport_size({"width": width, "height": height})
        page.evaluate("(theme) => (document.documentElement.dataset.theme = theme)", theme)
        figures = page.locator("figure.dcrecon-figure:has(> [role=img])").evaluate_all(SURVEY)
        assert len(figures) == stored.count('"<Figure: ')
        for figure in figures:
            name, red = figure["name"], int(figure["ink"][4:].split(",")[0])
            assert figure["forms"] == 1, name
            assert (red > 128) == (theme == "dark"), name
            if len(figure["alt"].split()) < 5:
                faults.append(f"{name} needs alt text of five words or more")
            if figure["reach"] > 50_000:  # a penalty cost of 1e9, say, which stalls a browser
                faults.append(f"{name} has a mark far off its scale")
            if figure["smallest"] < SMALLEST_PX:
                faults.append(f"{name} has {figure['smallest']:.1f} px text at {width} px")
    assert not faults, "\n".join(dict.fromkeys(faults))
