"""The parts that widgets share: dragging, gliding, playing, and the feeder's labels."""

import comm
import numpy as np
import pytest
from playwright.sync_api import expect
from scipy import stats

import dcrecon as dr
from dcrecon.view.widgets.base import Widget, feeder_data, plain
from dcrecon.view.widgets.bundle import script, stylesheet
from dcrecon.view.widgets.live import Live

MODULES = ("chart", "feeder", "random", "roulette", "stepper", "track")
# Frames come only when a test asks for them, so that none depends on the machine's speed.
HAND_CRANK = """let now = 0, waiting = new Map(), id = 0;
performance.now = () => now;
window.requestAnimationFrame = (call) => (waiting.set(++id, call), id);
window.cancelAnimationFrame = (one) => waiting.delete(one);
const crank = (ms) => { now += ms; const calls = [...waiting.values()]; waiting.clear();
  calls.forEach((call) => call()); };"""


@pytest.fixture
def kit(page):
    """kit(code, data) runs code with every export in scope, and a widget's frame as `root`."""

    def run(code, data=None):
        page.set_content(f'<style>{stylesheet("kit")}</style><div class="dcrecon-widget"></div>')
        loaded = ",".join(f"(() => {{ {script(name)}; return modules; }})()" for name in MODULES)
        return page.evaluate(
            f"""async (data) => {{
            const root = document.querySelector("div");
            const drawn = async () => {{
              for (let i = 0; i < 3; i++) await new Promise(requestAnimationFrame); }};
            with (Object.assign({{}}, ...[{loaded}].flatMap(Object.values))) {{ {code} }} }}""",
            plain(data),
        )

    return run


def centre(locator):
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


@pytest.mark.parametrize("finger", [False, True])
def test_a_mark_is_dragged_along_its_track(kit, page, finger):
    kit("""const row = track({ label: "A", drag: ["x"], onDrag: (...all) => (window.told = all) });
        root.append(row.el); row.update({ count: 6, x: 1, p: 2, g: 3 }); await drawn();""")
    mark = page.get_by_role("slider", name="Position x")
    (x0, y), (x1, _) = centre(mark.locator(".dc-ring")), centre(page.locator('[data-place="5"]'))
    if finger:
        session = page.context.new_cdp_session(page)
        for kind, xs in [("touchStart", [x0]), ("touchMove", [x1]), ("touchEnd", [])]:
            points = [{"x": x, "y": y} for x in xs]
            session.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
    else:
        page.mouse.move(x0, y)
        page.mouse.down()
        page.mouse.move(x1, y, steps=4)
        page.mouse.up()
    expect(mark).to_have_attribute("aria-valuenow", "5")
    assert page.evaluate("told") == ["x", 5]
    for key, place in [("ArrowRight", 6), ("ArrowRight", 6), ("Home", 1)]:
        mark.press(key)
        expect(mark).to_have_attribute("aria-valuetext", f"position {place}")


def test_a_handle_on_a_chart_moves_both_ways_and_stays_inside(kit, page):
    kit("""const plot = chart({ label: "A", x: { domain: [0, 4] }, y: { domain: [-1, 1] } });
        root.append(plot.el);
        const onDrag = (at) => plot.draw((pen) => pen.dots([at]));
        plot.handle({ label: "g", value: [2, 0], step: 0.1, onDrag }); await drawn();""")
    mark = page.get_by_role("slider")
    page.mouse.move(*centre(mark))
    page.mouse.down()
    page.mouse.move(1300, 700, steps=3)
    page.mouse.up()
    expect(mark).to_have_attribute("data-at", "4,-1")
    for key in ("ArrowUp", "Shift+ArrowLeft"):
        page.keyboard.press(key)
    expect(mark).to_have_attribute("data-at", "3,-0.9")


@pytest.mark.parametrize(("motion", "halfway"), [("no-preference", 2), ("reduce", 4)])
def test_a_keyed_mark_glides(kit, page, motion, halfway):
    page.emulate_media(reduced_motion=motion)
    seen = kit(f"""const plot = numberLine({{ label: "A", x: {{ domain: [0, 4] }} }});
        root.append(plot.el); await drawn(); {HAND_CRANK}
        let toX;
        const show = (x) => plot.draw((pen) => {{ toX = pen.x; pen.dots([[x, 0]], {{key: 1}}); }});
        const at = () => toX.invert(root.querySelector("[data-key]").transform.baseVal[0].matrix.e);
        show(0); show(4);
        return [200, 200].map((ms) => (crank(ms), at()));""")
    assert seen == pytest.approx([halfway, 4], abs=0.01)


def test_a_switch_travels_along_the_wires(kit):
    net = dr.load_case("ieee33")
    places = net.branch_indices([9, 10, 11, 35, 21])
    on_a_wire, seen = kit(
        f"""const diagram = feeder(data.net); root.append(diagram.el); await drawn(); {HAND_CRANK}
        const {{ places }} = data;
        [places[0], places.at(-1)].forEach((k) => diagram.update({{ places, open: [k] }}));
        const points = range(8).map(() => {{ crank(50);
          const {{ e, f }} = root.querySelector("[data-switch]").transform.baseVal[0].matrix;
          return new DOMPoint(e, f); }});
        const wires = places.map((k) => root.querySelectorAll(".dc-halo")[k]);
        return [points.map((point) => wires.some((wire) => wire.isPointInStroke(point))),
          new Set(points.map(({{ x, y }}) => `${{x}} ${{y}}`)).size];""",
        {"net": feeder_data(net), "places": places},
    )
    assert all(on_a_wire) and seen == 8


@pytest.mark.parametrize("case", ["ieee33", "ieee69"])
@pytest.mark.parametrize("width", [390, 1366])
def test_no_wire_crosses_a_label(kit, page, case, width):
    page.set_viewport_size({"width": width, "height": 768})
    net = dr.load_case(case)
    ties = net.branch_indices(net.normally_open)
    crossed, texts = kit(
        """const diagram = feeder(data.net, { onBranch() {} });
        root.append(diagram.el); diagram.update({ open: data.ties }); await drawn();
        const points = [...root.querySelectorAll(".dc-halo")].flatMap((wire) =>
          range(Math.floor(wire.getTotalLength())).map((at) => wire.getPointAtLength(at)));
        const texts = [...root.querySelectorAll("text")];
        const hit = ({ x, y, width, height }) =>
          points.some((p) => p.x > x && p.x < x + width && p.y > y && p.y < y + height);
        return [texts.filter((text) => hit(text.getBBox())), texts]
          .map((some) => some.map((text) => text.textContent));""",
        {"net": feeder_data(net), "ties": ties},
    )
    assert crossed == [] and set(map(str, net.normally_open)) <= set(texts)


def test_the_roulette_picks_the_slice_under_its_pointer(kit):
    picked = kit("""const strip = roulette({ label: "A" }); root.append(strip.el);
        return [0, 0.24, 0.25, 0.99, null].map((draw) =>
          (strip.update({ weights: [1, 0, 3], draw }), strip.picked()));""")
    assert picked == [0, 0, 2, 2, -1]


def test_autoplay_waits_to_be_seen_and_stops_at_the_end(kit, page):
    kit("""root.style.marginTop = "200vh";
        const row = stepper({ label: "A", count: 4, onStep() {}, intervalMs: 20, autoplay: true });
        root.append(row.el);
        await drawn();""")
    expect(page.get_by_role("slider")).to_have_value("0")
    page.get_by_role("slider").scroll_into_view_if_needed()
    expect(page.get_by_role("slider")).to_have_value("3")
    expect(page.locator(".dc-play")).to_have_text("Play")


def test_seeded_draws_repeat_and_have_the_right_distributions(kit):
    uniform, again, normal = kit("""return ["uniform", "uniform", "normal"].map((kind) =>
        range(5000).map(random(1)[kind]));""")
    assert uniform == again and abs(np.corrcoef(uniform[1:], uniform[:-1])[0, 1]) < 0.05
    assert min(stats.kstest(uniform, "uniform").pvalue, stats.kstest(normal, "norm").pvalue) > 0.01


def test_a_rerun_sends_the_browser_no_new_widget(monkeypatch):
    live = Live(lambda n: Widget("switchboard", "A", {"A": n}), n=[1, 2])
    assert live.widget.comm is not None
    monkeypatch.setattr(comm, "create_comm", lambda **_: pytest.fail("a widget connected"))
    live.controls["n"].value = 2
    assert live.widget.scenes == [{"name": "A", "data": 2}]
