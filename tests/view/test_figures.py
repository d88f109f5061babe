import base64
import html
import io
import re

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from matplotlib.path import Path
from matplotlib.text import Text

import dcrecon as dr
from dcrecon import view
from dcrecon.studies.screening import screen_faults
from dcrecon.view import display
from dcrecon.view.layout import layout
from dcrecon.view.screening import draw_screening
from dcrecon.view.style import NARROW_IN
from dcrecon.view.widgets.switchboard import switchboard

AWKWARD = '<b a="1">$5 & $6, fill: #0072b2 0.12345</b>'


@pytest.fixture(autouse=True)
def shown(monkeypatch):
    outputs = []
    monkeypatch.setattr(display, "display", lambda output, **_: outputs.append(output))
    with plt.rc_context():
        view.setup()
        yield outputs
    plt.close("all")


@pytest.fixture
def for_the_web(monkeypatch):
    monkeypatch.setenv(display.WEB_FORMS, "1")


def phone_form(figure):
    forms = []
    view.check(figure, narrow=forms.append)
    return forms[0]


@pytest.mark.parametrize("branch_labels", [False, True])
@pytest.mark.parametrize("name", ["civanlar16", "ieee33", "ieee69", "das70"])
def test_no_wire_crosses_a_label(name, branch_labels):
    net = dr.load_case(name)
    wide = view.draw_feeder(net, branch_labels=branch_labels).figure
    wide.draw_without_rendering()
    for figure in (wide, phone_form(wide)):
        (ax,) = figure.axes
        wires = [Path(ax.transData.transform(route)) for route in layout(net).routes.values()]
        labels = [text for text in ax.texts if text.get_visible()]
        assert len(labels) >= (1 if figure is wide else 0.85) * len(ax.texts) > 0.8 * len(net.buses)
        for label in labels:
            box = Text.get_window_extent(label).padded(-figure.dpi / 72)
            assert not any(wire.intersects_bbox(box, filled=False) for wire in wires), label


def test_a_long_feeder_stands_upright_on_a_phone():
    (ax,) = phone_form(view.draw_feeder(dr.load_case("ieee69")).figure).axes
    source, far_end = ax.transData.transform([(0, 0), (26, 0)])
    assert source[0] == pytest.approx(far_end[0])
    assert source[1] > far_end[1]


def test_panels_stack_on_a_phone_each_with_its_scale_and_the_original_is_untouched():
    figure, axes = plt.subplots(1, 2, sharey=True)
    axes[0].set_ylabel("Loss (kW)")
    phone = phone_form(figure)
    first, second = phone.axes
    assert phone.get_figwidth() == NARROW_IN < figure.get_figwidth()
    assert second.bbox.y1 < first.bbox.y0
    assert (second.get_ylabel(), axes[1].get_ylabel()) == ("Loss (kW)", "")
    assert second.get_yticklabels()


def test_check_names_each_kind_of_problem_and_its_form():
    ax = plt.subplots()[1]
    ax.plot([0, 1], [0, 1])
    assert view.check() == []
    ax.text(0.5, 0.5, "struck", ha="center", va="center")
    ax.text(0, 0.9, "a few words")
    ax.text(0.2, 0.9, "more")
    ax.figure.text(0.99, 0.5, "lost")
    assert set(view.check()) == {
        *(f"{form}: a line crosses 'struck'" for form in ("wide", "narrow")),
        *(f"{form}: 'lost' is cut off" for form in ("wide", "narrow")),
        "narrow: 'a few words' overlaps 'more'",
    }


def test_a_readers_own_figure_is_one_png_of_just_what_was_drawn(shown, monkeypatch):
    def draw():
        ax = plt.figure(figsize=(3, 3)).add_subplot(projection="polar")
        ax.plot([0, 1, 2], [1, 2, 3])
        ax.text(1, 1, "small", size=4)
        return ax.figure

    draw().savefig(file := io.BytesIO(), dpi=192, bbox_inches="tight")
    monkeypatch.setattr(display, "_forms", None)  # no form for phones is made or checked
    view.show("A spiral.", draw())
    (output,) = shown
    assert set(output) == {"image/png", "text/plain"}
    assert base64.b64decode(output["image/png"]) == file.getvalue()
    assert plt.imread(io.BytesIO(file.getvalue()))[..., 3].min() == 1  # legible on a dark page


@pytest.mark.parametrize("projection", ["polar", "3d", "hammer"])
def test_other_projections_have_web_forms_and_can_be_checked(shown, for_the_web, projection):
    ax = plt.figure().add_subplot(projection=projection)
    ax.plot([0, 1], [0, 1])
    ax.figure.text(0.99, 0.5, "lost")
    assert "wide: 'lost' is cut off" in view.check()
    view.show("alt")
    assert shown[0]["text/html"].count("<svg ") == 2


def test_an_author_can_draw_the_phones_form(shown, for_the_web):
    wide, phone = plt.figure(), plt.figure(figsize=(NARROW_IN, 1))
    phone.text(0.1, 0.5, "by hand")
    view.show("alt", wide, narrow=phone)
    before, after = shown[0]["text/html"].split('<svg class="narrow"')
    assert "by hand" in after and "by hand" not in before
    assert plt.get_fignums() == []


def test_a_users_text_stays_text(shown, for_the_web):
    view.draw_feeder(dr.load_case("civanlar16"), title=AWKWARD)
    view.show(AWKWARD, caption=AWKWARD)
    view.table(pd.DataFrame({AWKWARD: [AWKWARD]}), AWKWARD)
    for output, count in zip(shown, (3, 1, 3), strict=True):  # the picture, its caption, the table
        assert "<b a" not in output["text/html"]
        assert html.unescape(output["text/html"]).count(AWKWARD) >= count


def test_any_sign_is_drawn_without_a_warning(shown, for_the_web, caplog, recwarn):
    plt.title("Lévy λ ★ ✓ ≤ Ω", weight="bold")
    plt.xlabel(r"$U_s \angle \delta_s \geq \mathbf{x}^2, \omega_1$", style="italic")
    plt.ylabel("ω₁", style="italic")
    view.show("alt")
    assert [r.message for r in caplog.records if r.levelname == "WARNING"] == []
    assert [str(w.message) for w in recwarn if "Glyph" in str(w.message)] == []


def test_a_dense_figure_stays_small(shown, for_the_web):
    plt.plot(*np.random.default_rng(0).normal(size=(2, 20_000)), ".")
    view.show("alt")
    assert len(shown[0]["text/html"]) < 300_000


def test_a_widget_is_displayed_itself_and_then_its_caption(shown):
    view.show(widget := object(), caption="The point.", number="7.2")
    assert shown[0] is widget
    assert re.search("Figure 7.2.*The point", shown[1]["text/html"])


def test_a_table_has_words_units_and_rounding(shown):
    frame = pd.DataFrame(
        {
            "loss_kw": [1234.56, np.nan],
            "min_voltage_pu": [0.912345, 1],
            "open_branches": [(7, 9), ()],
            "proven": [True, False],
            "gap": [-0.0001, -0.26],
        },
        index=pd.Index(["HPSO", "GA"], name="method"),
    )
    view.table(frame, headings={"gap": "Gap (%)"}, decimals={"gap": 1})
    assert shown[0]["text/plain"].splitlines() == [
        "Method | Loss (kW) | Lowest voltage (pu) | Open branches | Proven best | Gap (%)",
        "HPSO | 1,234.6 | 0.9123 | 7, 9 | yes | 0.0",
        "GA | – | 1.0000 | none | no | −0.3",
    ]


def test_the_screening_map_numbers_only_the_faults_that_lose_load():
    net = dr.load_case("ieee33")
    ax = draw_screening(net, screen_faults(net, [[1], [2], [7]], shed=True))
    assert {text.get_text() for text in ax.texts} == {"3,715", "420"}
    assert len(ax.get_legend().get_texts()) == 3
    assert view.check() == []


def marked(ax, net):
    """The buses that are drawn as de-energised, and the branches with an open switch or a fault."""
    place = layout(net)
    kinds = zip(ax.lines[2:], (place.buses, place.switches, place.switches), strict=True)
    return [
        {label for label, xy in spots.items() if list(xy) in line.get_xydata().tolist()}
        for line, spots in kinds
    ]


@pytest.mark.parametrize(
    ("fault", "dark", "isolating"), [(7, range(7, 19), {6, 8}), (1, range(1, 34), {2, 18})]
)
def test_a_fault_with_no_switch_is_drawn_with_its_zone(fault, dark, isolating):
    net = dr.load_case("ieee33").with_branch(fault, switchable=False)
    opened = {*isolating, *net.normally_open}
    assert marked(view.draw_feeder(net, faults=[fault]), net) == [set(dark), opened, {fault}]


def test_a_result_or_a_flow_is_drawn_as_it_is():
    net = dr.load_case("ieee33")
    result = dr.reconfigure(net, [7], "exhaustive")
    assert marked(view.draw_feeder(result), net) == [set(), {9, 14, 32, 37}, {7}]
    assert marked(view.draw_feeder(result.flow), net) == [set(), {7, 9, 14, 32, 37}, set()]
    for given in (result, result.flow, {"after": result}):
        lowest_pu = view.plot_voltages(given).lines[0].get_ydata().min()
        assert lowest_pu == pytest.approx(0.96292, abs=1e-5)


def test_what_cannot_be_drawn_is_refused_with_what_to_pass():
    net = dr.load_case("ieee33")
    collapsed = dr.reconfigure(net.scaled(99), rng=0)
    for call, words in (
        (lambda: view.draw_feeder(net, collapsed), r"write draw_feeder\(result\)"),
        (lambda: view.draw_feeder("ieee33"), "load_case"),
        (lambda: view.draw_feeder(collapsed), "no configuration to draw"),
        (lambda: view.plot_voltages(collapsed), "no configuration to draw"),
        (lambda: view.plot_voltages(net), r"dr.power_flow\(net\)"),
    ):
        with pytest.raises(dr.InputError, match=words):
            call()


def test_the_switchboard_keeps_scenes_of_the_same_name():
    net = dr.load_case("civanlar16")
    scenes = switchboard(net, [], (net.scaled(0.5), [])).scenes
    first = f"{net.name}, no fault"
    assert [scene["name"] for scene in scenes] == [first, f"{first} (2)"]
    assert scenes[0]["data"]["best"]["lossKw"] > scenes[1]["data"]["best"]["lossKw"]
