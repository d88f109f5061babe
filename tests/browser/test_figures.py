"""A figure in a web page has the text widths that Matplotlib planned for."""

import matplotlib.pyplot as plt
import pytest

from dcrecon import view
from dcrecon.view import display


def test_text_is_as_wide_as_matplotlib_measured_on_a_page_with_no_fonts(page, monkeypatch):
    monkeypatch.setenv(display.WEB_FORMS, "1")
    outputs = []
    monkeypatch.setattr(display, "display", lambda output, **_: outputs.append(output))
    with plt.rc_context():
        view.setup()
        figure = plt.figure(dpi=720)  # so that no width is rounded to a whole pixel
        texts = [
            figure.text(0.1, row / 4, "Lévy flights & Voltage, 0.95 pu", **font)
            for row, font in enumerate([{}, {"style": "italic"}, {"weight": "bold"}], start=1)
        ]
        measured_pt = [text.get_window_extent().width / 10 for text in texts]
        view.show("alt")
    page.set_content(outputs[0]["text/html"])
    page.evaluate("Promise.all([...document.fonts].map((face) => face.load()))")
    widths = "(all) => all.map((text) => text.getComputedTextLength())"
    drawn_pt = page.locator("svg.wide text").evaluate_all(widths)
    assert drawn_pt == pytest.approx(measured_pt, rel=0.015)
