"""Real Python in the page. Starting it takes seconds, so each test does a good deal."""

import json
import subprocess
import sys

import pytest
from playwright.sync_api import expect

from dcrecon.course.track import answers, assembly
from dcrecon.course.track.exercises import EXERCISES

PATIENCE_MS = 120_000
DECODE = EXERCISES["decode"]


def cell(page, name):
    return page.locator(f".dcrecon-exercise#write-{name}")


def write(root, source):
    root.locator("textarea, .cm-content").focus()
    root.locator(".cm-content").fill(source)


def run(root, source=None):
    """The state and the words of the verdict."""
    if source is not None:
        write(root, source)
    root.locator("button:text-is('Run')").press("Enter")  # finding by role is slow on a long page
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
    expect(root.locator("[data-done]")).to_have_count(len(EXERCISES))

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

    write(root, endless := "def decode(code, groups):\n    while True: print(1)")
    root.get_by_role("textbox").press("Control+Enter")
    expect(root.get_by_role("status")).to_have_text("Running…")
    root.get_by_text("Hint 2").click()  # the page still answers
    expect(root.get_by_role("status")).to_contain_text("never ends", timeout=PATIENCE_MS)
    assert root.locator(".cm-line").all_text_contents() == endless.splitlines()
    assert run(root, DECODE.solution)[0] == "passed"

    root.get_by_role("button", name="Reset").click()
    assert run(root) == ("failed", "Not written yet: replace the three dots with your code.")
    expect(root.locator("[data-done]")).to_have_count(0)
    root.get_by_role("button", name="Undo reset").click()
    page.reload()
    expect(root.get_by_role("textbox")).to_have_value(DECODE.solution)
    expect(root).to_have_attribute("data-state", "passed")


def test_work_stored_in_version_1_opens(page, built):
    stored = json.dumps({"version": 1, "code": "a draft", "passed": DECODE.solution})
    page.add_init_script(f"localStorage.setItem('dcrecon-exercise:decode', {json.dumps(stored)})")
    page.goto((built / "book" / f"{DECODE.chapter}.html").as_uri())
    expect(cell(page, "decode").get_by_role("textbox")).to_have_value("a draft")
    expect(cell(page, "decode").locator("[data-done]")).to_have_count(1)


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
