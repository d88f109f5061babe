"""The particle stepper's "Your turn", answered by the library from the numbers on the page."""

import numpy as np
import pytest
from playwright.sync_api import expect

import dcrecon as dr
from dcrecon.search.swarm import movement, selection
from dcrecon.search.swarm.state import Settings
from dcrecon.view.widgets.particle import particle_stepper
from widget_checks import PHONE, value

TABLE_1 = Settings()
GIVENS = """(root) => [...root.querySelectorAll('[data-value^="given-"]')]
  .map((el) => [el.dataset.value.slice(6), el.textContent.replace("−", "-")])"""
ANSWER = """(root, answers) => {
  root.querySelectorAll(".dc-fields :is(input, select)").forEach((box, k) => {
    box.value = answers[k];
  });
  root.querySelector(".dc-answers button").click();
  return root.querySelector(".dc-turn .dc-note").textContent;
}"""

pytestmark = pytest.mark.usefixtures("still")


@pytest.fixture
def root(alone):
    (root,) = alone(particle_stepper(dr.load_case("ieee33"), [7], iterations=1))
    root.get_by_role("button", name="Your turn").click()
    return root


def givens(root):
    """The case's numbers by name; a row of the table is an array."""
    found = {}
    for key, text in root.evaluate(GIVENS):
        found.setdefault(key, []).append(float({"yes": 1, "no": 0}.get(text, text)))
    return {key: np.array(row) if len(row) > 1 else row[0] for key, row in found.items()}


def velocity(x, p, g, v, r1, r2, read=np.sign):
    new = selection.binary_velocity(v, read(x), read(p), read(g), r1, r2, TABLE_1).velocity
    return [f"{new:.2f}", f"{selection.sigmoid(new):.2f}"]


def spin(weight, allowed, draw, count, guess):
    group = selection.roulette(weight, allowed > 0, draw)
    return [f"G{group + 1}", int(movement.hybrid_position(1, 0, 0, int(count), False, guess))]


def move(count, x, p, g, v, r1, r2, levy, v_max=TABLE_1.v_max):
    count, x, p, g, v = map(int, (count, x, p, g, v))
    case = movement.velocity_case(x, p, g)
    personal = movement.hybrid_pull(x, p, TABLE_1.c1, TABLE_1.v_max, r1)
    social = movement.hybrid_pull(x, g, TABLE_1.c2, TABLE_1.v_max, r2)
    new = movement.hybrid_velocity(case, v, personal, social, movement.round_step(levy), v_max)
    place = movement.hybrid_position(case, x, new, count, False, 0.0)
    return [int(number) for number in (personal, social, new, place)]


def cases(root, rounds):
    for solve in (velocity, spin, move) * rounds:
        yield solve, givens(root)
        root.get_by_role("button", name="New case").dispatch_event("click")


def test_the_librarys_answers_are_right_and_fit_a_phone(root, page):
    page.set_viewport_size(PHONE)
    met = set()
    for solve, case in cases(root, 20):
        assert root.evaluate(ANSWER, solve(**case)).startswith("Right"), case
        assert root.bounding_box()["height"] <= 780
        if solve is move:
            met.add(int(movement.velocity_case(*(int(case[name]) for name in "xpg"))))
    expect(value(root, "streak")).to_contain_text("60 in a row")
    assert met == {3, 4, 5}


def test_each_slip_is_refused_and_named(root):
    slips = {
        velocity: [({"read": float}, "counts as 1"), ({"v": 0}, "inertia"), ({"r2": 0}, "for g")],
        spin: [({"allowed": np.ones(5)}, "on no loop")],
        move: [({"v_max": 99}, "limit it"), ({"v": 0}, "old velocity"), ({"levy": 0.0}, "Lévy")],
    }
    named = set()
    for solve, case in cases(root, 12):
        for change, words in slips[solve]:
            slipped = solve(**case | change)
            if slipped != solve(**case):
                verdict = root.evaluate(ANSWER, slipped)
                assert "not yet" in verdict, (case, change)
                if words in verdict:  # two slips may give one answer, and then the first is named
                    named.add(words)
    assert named == {words for some in slips.values() for _, words in some}


def test_three_in_a_row_by_keyboard(root, page):
    root.get_by_label("New velocity").focus()
    for solve in (velocity, spin, move):
        for k, answer in enumerate(solve(**givens(root))):
            if k:
                page.keyboard.press("Tab")
            page.keyboard.type(str(answer))
        page.keyboard.press("Enter")
        verdict = root.locator(".dc-turn .dc-note").inner_text()
        page.keyboard.press("Enter")
    assert "Three in a row" in verdict


def test_a_skipped_case_ends_the_row(root):
    for solve, case in cases(root, 3):
        if solve is velocity:
            assert "Three" not in root.evaluate(ANSWER, solve(**case))
            expect(value(root, "streak")).to_contain_text("1 in a row")


def test_show_answer_gives_the_librarys_answer_and_no_credit(root):
    for solve, case in cases(root, 2):
        root.get_by_role("button", name="Show answer").click()
        shown = [box.input_value() for box in root.locator(".dc-fields :is(input, select)").all()]
        for text, answer in zip(shown, solve(**case), strict=True):
            assert text == answer or float(text) == pytest.approx(float(answer), abs=0.0051)
        expect(value(root, "streak")).to_contain_text("0 in a row")
