"""Real Python in the page. Starting it takes seconds, so each test does a good deal."""

import json
import subprocess
import sys
from pathlib import Path

import pytest
from playwright.sync_api import expect

from dcrecon.course.track import answers, assembly
from dcrecon.course.track.exercises import EXERCISES

PATIENCE_MS = 120_000
DECODE = EXERCISES["decode"]
# localStorage, as each release's own page left it: one exercise passed, and one passed and edited.
STORED = json.loads((Path(__file__).parents[1] / "data" / "stored_exercises.json").read_bytes())


def cell(page, name):
    return page.locator(f".dcrecon-exercise#write-{name}")


def ticks(root):
    return root.locator(".progress-marks").get_by_text("✓")


def button(root, name):
    return root.locator(f"button:text-is('{name}')")  # finding by role is slow on a long page


def type_at_the_end(root, text):
    root.locator("textarea, .cm-content").focus()
    root.locator(".cm-content").press("Control+End")
    root.page.keyboard.type(text)


def in_editor(root):
    root.locator("textarea, .cm-content").focus()
    root.locator(".cm-content").wait_for()
    return "\n".join(root.locator(".cm-line").all_text_contents())


def write(root, source):
    root.locator("textarea, .cm-content").focus()
    root.locator(".cm-content").fill(source)


def run(root, source=None):
    """The state and the words of the verdict."""
    if source is not None:
        write(root, source)
    button(root, "Run").press("Enter")
    root.locator(":scope[data-state]").wait_for(timeout=PATIENCE_MS)
    return root.get_attribute("data-state"), root.locator("[role=status]").inner_text()


@pytest.mark.thorough
def test_the_whole_track_from_a_folder(page, built, tmp_path):
    """Every starter, slip and solution; then the reader's swarm, and the script to take away."""
    page.emulate_media(reduced_motion="reduce")
    for exercise in EXERCISES.values():
        if exercise.chapter not in page.url:
            page.goto((built / "book" / f"{exercise.chapter}.html").as_uri())
        root = cell(page, exercise.name)
        assert run(root)[0] == "failed"
        for old, new, message in exercise.slips:
            state, words = run(root, exercise.solution.replace(old, new))
            assert state == "failed" and message.replace("`", "") in words
        if exercise.name == "swarm":
            expect(page.locator('[data-value="whose"]')).to_contain_text("is used for swarm.")
        assert run(root, exercise.solution + "# my own")[0] == "passed"
    expect(ticks(root)).to_have_count(len(EXERCISES))

    swarm = page.locator('[data-widget="my_swarm"]')
    expect(swarm).to_contain_text("Your own: 10 of the 10")
    ends = [assembly.restore(answers.feeder(7), seed)[-1] for seed in range(20)]
    swarm.get_by_role("button", name="Run my swarm").click()
    swarm.get_by_label("Iteration", exact=True).fill("50", timeout=PATIENCE_MS)
    expect(swarm.locator('[data-value="loss"]')).to_have_text(f"{ends[0][1]:.4f} kW")
    expect(swarm.locator('[data-value="best"]')).to_have_text("88.8001 kW")
    swarm.get_by_role("button", name="Run 20 seeds").click()
    hits = sum(loss_kw < 88.801 for _, loss_kw in ends)
    expect(swarm).to_contain_text(f"{hits} of 20 runs reached", timeout=PATIENCE_MS)

    swarm.get_by_label("Fault").select_option("22")
    swarm.get_by_label("Seed").fill("5")
    with page.expect_download() as download:
        swarm.get_by_role("button", name="Download").click()
    download.value.save_as(script := tmp_path / "my_hpso.py")
    assert script.read_text("utf-8").count("# my own") == len(EXERCISES)
    opened, loss_kw = assembly.restore(answers.feeder(22), 5)[-1]
    printed = subprocess.check_output([sys.executable, "-I", "-S", script], text=True)
    assert printed == f"Open {opened}: {loss_kw:.4f} kW\n"


def test_mishaps_lose_nothing(page, served):
    fetched = []
    page.on("request", lambda request: fetched.append(request.url.rpartition("/")[2]))
    page.goto(f"{served}/book/{DECODE.chapter}.html")
    root = cell(page, "decode")
    assert not {"python.js", "editor.js", "track.js"} & set(fetched)
    expect(root.get_by_text("Hint 2")).to_be_hidden()
    root.get_by_text("Hint 1").click()
    expect(root.get_by_text("Hint 2")).to_be_visible()
    expect(root.get_by_text("Show the solution")).to_be_hidden()

    _, words = run(root, "def decode(code, groups):\n    print('<img src=x>' * 10**5)\n    1 / 0")
    assert "Line 3 of your decode" in words and "<img src=x>" in words and len(words) < 3000
    assert "python.js" in fetched and not root.locator("img").count()

    write(root, endless := "def decode(code, groups):\n    print('before')\n    while True: pass")
    root.get_by_role("textbox").press("Control+Enter")
    expect(root.get_by_role("status")).to_have_text("Running…")
    root.get_by_text("Hint 2").click()  # the page still answers
    expect(root.get_by_role("status")).to_contain_text("never ends", timeout=PATIENCE_MS)
    expect(root.locator("dd")).to_have_text("before")
    assert in_editor(root) == endless


def test_a_verdict_belongs_to_the_code_that_was_checked(page, served, tmp_path):
    page.goto(f"{served}/book/{DECODE.chapter}.html")
    root, held = cell(page, "decode"), []
    status = root.locator("[role=status]")
    page.route("**/python.js", lambda route: held.append(route))
    write(root, DECODE.solution)
    page.keyboard.press("Control+Enter")
    expect(status).to_contain_text("Fetching Python")
    type_at_the_end(root, "oops")
    held[0].continue_()
    expect(status).to_contain_text("has not passed, but an earlier", timeout=PATIENCE_MS)
    assert root.get_attribute("data-state") is None and ticks(root).count() == 0

    assert run(root)[0] == "failed"
    type_at_the_end(root, "!")
    expect(status).to_contain_text("You have changed the code")
    expect(status).to_contain_text("NameError")
    assert root.get_attribute("data-state") is None

    with page.expect_download() as download:
        button(root, "Download").click()
    download.value.save_as(script := tmp_path / "my_hpso.py")
    text = script.read_text("utf-8")
    assert f"{DECODE.title}: mine" in text and "oops!" in text
    opened, loss_kw = assembly.restore(answers.feeder(7), 0)[-1]
    printed = subprocess.check_output([sys.executable, "-I", "-S", script], text=True)
    assert printed == f"Open {opened}: {loss_kw:.4f} kW\n"

    page.reload()
    expect(status).to_contain_text("has not passed, but an earlier")
    assert ticks(root).count() == 0


def open_with(page, served, stored):
    """The exercise, in a browser that holds these texts under these keys."""
    page.goto(f"{served}/book/{DECODE.chapter}.html")
    page.evaluate("(stored) => Object.assign(localStorage, stored)", stored)
    page.reload()
    return cell(page, "decode")


@pytest.mark.parametrize("release", STORED)
def test_work_that_a_release_stored_is_still_there(page, served, release):
    open_with(page, served, STORED[release])
    for key, text in STORED[release].items():
        exercise, work = EXERCISES[key.partition(":")[2]], json.loads(text)
        page.goto(f"{served}/book/{exercise.chapter}.html")
        root = cell(page, exercise.name)
        expect(root.locator("textarea")).to_have_value(work["code"])
        if work["code"] != work["passed"]:
            page.once("dialog", lambda dialog: dialog.accept())
            button(root, "Restore passed code").click()
        expect(root.locator("textarea")).to_have_value(work["passed"])
        expect(root).to_have_attribute("data-state", "passed")


def test_passed_code_can_be_restored_after_a_reset_a_key_and_a_reload(page, served):
    stored = STORED["f04605c"]
    passed = json.loads(stored["dcrecon-exercise:decode"])["passed"]
    root = open_with(page, served, stored)
    other_tab = page.context.new_page()
    other_tab.goto(page.url)
    expect(cell(other_tab, "decode")).to_have_attribute("data-state", "passed")
    button(root, "Reset").click()
    expect(button(root, "Reset")).to_be_disabled()
    type_at_the_end(root, "x")
    expect(cell(other_tab, "decode")).to_contain_text("This code has not passed")
    page.reload()
    page.once("dialog", lambda dialog: dialog.dismiss())
    button(root, "Reset").click()
    assert in_editor(root) == DECODE.starter + "x"
    page.once("dialog", lambda dialog: dialog.accept())
    button(root, "Restore passed code").click()
    assert in_editor(root) == passed
    expect(root).to_have_attribute("data-state", "passed")


def test_a_browser_that_stores_nothing_is_said_to(page, built):
    page.add_init_script(
        """const set = Storage.prototype.setItem;
        Storage.prototype.setItem = function (key, text) {
          if (key.startsWith("dcrecon")) throw new Error("full");
          set.call(this, key, text);
        };"""
    )
    page.goto((built / "book" / f"{DECODE.chapter}.html").as_uri())
    write(root := cell(page, "decode"), "a draft")
    expect(root).to_contain_text("cannot save")
