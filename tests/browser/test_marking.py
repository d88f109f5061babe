"""The marking pages, used with real keys, the wheel, Back and two tabs, and then the gradebook."""

import os
import shutil
import signal
import subprocess
import sys

import pytest
from playwright.sync_api import expect

from class_work import FIRST, filled_in, gradebook, marking_page, table, take_in
from tools.environment import ROOT
from tools.grading.marks import Results, whole

ANSWERS = f"{FIRST}.written_1"
CLEAR = "rgba(0, 0, 0, 0)"
# The code earns 14, and the second written question has no answer.
BEFORE = {"s1": "", "s2": "16", "s3": "17.25"} | {f"u{n}_1{n} (no ID)": "14" for n in (4, 5, 6)}


@pytest.fixture(scope="module")
def graded_once(tmp_path_factory):
    files = {f"u{n}_1{n}_9{n}_a.ipynb": filled_in(f"s{n}", FIRST, f"By s{n}.") for n in (1, 2, 3)}
    files |= {f"u{n}_1{n}_9{n}_a.ipynb": filled_in("your ID") for n in (4, 5, 6)}
    results = take_in(tmp_path_factory.mktemp("class"), files)
    _, second, third, *_ = results.rows
    for row in (second, third):
        results.enter(row, row.questions[-2], 2, "")
    results.enter(third, whole(third), 17.25, "A bonus")
    return results.folder


@pytest.fixture
def folder(graded_once, tmp_path):
    return shutil.copytree(graded_once, tmp_path / "results")


@pytest.fixture
def address(folder):
    with marking_page(folder) as address:
        yield address


def totals(folder):
    return {student: total for student, (total,) in gradebook(Results(folder)).items()}


def form(page, words):
    """The form under a heading or a file's name."""
    title = page.locator("h2, p > a:first-child").filter(has_text=words)
    return page.locator("section").filter(has=title).locator("form")


def open_file(page, address, name):
    page.goto(address)
    page.locator("table").get_by_role("link", name=name).click()
    page.wait_for_url(lambda url: url != address)


def type_over(form, label, text, then="Tab"):
    form.get_by_label(label).click()
    form.page.keyboard.press("ControlOrMeta+a")
    form.page.keyboard.type(text, delay=20)
    if then:
        form.page.keyboard.press(then)


def press(form, name):
    form.get_by_role("button", name=name, exact=True).click()


def expect_saved(form):
    expect(form.locator("output")).to_have_text("Saved")
    expect(form).to_have_css("background-color", CLEAR)


def expect_warning(form, words):
    expect(form.locator("output")).to_contain_text(words)
    expect(form).not_to_have_css("background-color", CLEAR)


def test_a_decimal_comma_is_a_decimal_point(page, address, folder):
    page.goto(address + ANSWERS)
    type_over(mark := form(page, "s1"), "Points", "0,3")
    expect_saved(mark)
    expect(mark.get_by_label("Points")).to_have_value("0.3")
    open_file(page, address, "u2_")
    type_over(total := form(page, "Total"), "Override", "1,5")
    expect_warning(total, "give a reason")
    type_over(total, "Reason", "Very late")
    expect_saved(total)
    assert totals(folder) == BEFORE | {"s1": "14.3", "s2": "1.5"}


def test_no_part_of_a_refused_total_is_saved(page, address, folder):
    open_file(page, address, "u3_")
    type_over(total := form(page, "Total"), "Override", "21", then=None)
    expect_warning(total, "Not saved yet")
    page.keyboard.press("Enter")
    expect_warning(total, "Not saved: give a number from 0 to 20. The mark is still 17.25.")
    page.mouse.wheel(0, 2000)
    expect(total).not_to_be_in_viewport()
    expect(page.get_by_role("alert")).to_be_in_viewport()
    assert totals(folder) == BEFORE
    press(total, "Discard")
    expect(total.get_by_label("Override")).to_have_value("17.25")
    expect(page.get_by_role("alert")).to_be_hidden()


def test_what_is_no_number_is_refused_and_the_mark_stays(page, address, folder):
    page.goto(address + ANSWERS)
    for text in ("abc", "-1", "1e0", "nan", "1,2,3", "1 2", "."):
        type_over(mark := form(page, "s2"), "Points", text)
        expect_warning(mark, "The mark is still 2.")
        expect(mark.get_by_label("Points")).to_have_value(text)
    assert totals(folder) == BEFORE


def test_the_wheel_scrolls_the_page_and_leaves_the_mark(page, address, folder):
    page.goto(address + ANSWERS)
    type_over(mark := form(page, "s1"), "Points", "3", then="Enter")
    expect_saved(mark)
    top = page.evaluate("scrollY")
    for _ in range(3):
        page.mouse.wheel(0, 100)
    page.wait_for_function("top => scrollY > top", arg=top)
    page.keyboard.press("Tab")
    expect(mark.get_by_label("Points")).to_have_value("3")
    assert totals(folder) == BEFORE | {"s1": "17"}


def two_tabs(page, address):
    """The first student's form in each."""
    tabs = page, page.context.new_page()
    for tab in tabs:
        tab.goto(address + ANSWERS)
    return [form(tab, "s1") for tab in tabs]


def test_a_comment_from_a_second_tab_keeps_the_mark(page, address, folder):
    first, second = two_tabs(page, address)
    type_over(first, "Points", "2.5")
    expect_saved(first)
    type_over(second, "Comment", "Good", then=None)
    press(second, "Save")
    expect_saved(second)
    expect(second.get_by_label("Points")).to_have_value("2.5")
    assert totals(folder) == BEFORE | {"s1": "16.5"}
    page.evaluate("dispatchEvent(new Event('focus'))")  # without a screen, no tab loses the focus
    expect(first.get_by_label("Comment")).to_have_value("Good")


def test_what_another_tab_saved_is_replaced_only_after_a_warning(page, address, folder):
    first, second = two_tabs(page, address)
    type_over(first, "Points", "2.5")
    type_over(first, "Comment", "2*3 <b>")
    expect_saved(first)
    type_over(second, "Comment", "Good")
    expect_warning(second, "the comment was changed on another page, to “2*3 <b>”")
    press(second, "Discard")
    expect(second.get_by_label("Comment")).to_have_value("2*3 <b>")
    type_over(first, "Points", "3")
    expect_saved(first)
    type_over(second, "Points", "1", then="Enter")
    press(second, "Save")
    expect_warning(second, "the mark was changed on another page, to “3”")
    assert totals(folder) == BEFORE | {"s1": "17"}
    press(second, "Save anyway")
    expect_saved(second)
    assert totals(folder) == BEFORE | {"s1": "15"}


def test_back_shows_what_is_stored_and_a_comment_keeps_the_mark(page, address, folder):
    page.goto(address + ANSWERS)
    type_over(mark := form(page, "s1"), "Points", "1", then=None)
    page.get_by_role("link", name="s1", exact=True).click()  # which must save the box first
    expect(page.locator("h1")).to_have_text("s1")
    same = page.locator("section", has_text="By s1.").locator("form")
    expect(same.get_by_label("Points")).to_have_value("1")
    type_over(same, "Points", "2.5")
    expect_saved(same)
    page.go_back()
    expect(mark.get_by_label("Points")).to_have_value("2.5")
    type_over(mark, "Comment", "Good")
    expect_saved(mark)
    assert totals(folder) == BEFORE | {"s1": "16.5"}


def test_a_mark_under_an_overridden_total_asks_at_once(page, address, folder):
    open_file(page, address, "u3_")
    mark, total = page.locator("section", has_text="By s3.").locator("form"), form(page, "Total")
    type_over(mark, "Points", "3")
    expect_warning(mark, "blank in the gradebook until you confirm it")
    expect_warning(total, "Press Save to confirm")
    expect(page.get_by_text("The marks below add up to 17.")).to_be_visible()
    press(total, "Save")
    expect_saved(total)
    expect(mark).to_have_css("background-color", CLEAR)
    assert totals(folder) == BEFORE

    page.goto(address + ANSWERS)
    type_over(mark := form(page, "s3"), "Points", "1")
    expect_warning(mark, "blank in the gradebook")
    assert totals(folder) == BEFORE | {"s3": ""}
    mark.get_by_role("link", name="Go to the total").click()
    press(total, "Save")
    expect_saved(total)
    assert totals(folder) == BEFORE


def test_another_students_id_gets_a_warning(page, address, folder):
    page.goto(address)
    type_over(asked := form(page, "u4_"), "Student ID", "S2", then="Enter")
    expect_warning(asked, "s2 is already the ID of u2_12_92_a.ipynb")
    assert totals(folder) == BEFORE
    assert "By s2." in (folder / "feedback" / "s2" / f"{FIRST}.html").read_text("utf-8")
    with page.expect_navigation():
        press(asked, "Save anyway")
    assert "u4_14 (no ID)" not in totals(folder)


def test_confirming_one_id_keeps_the_others_that_were_typed(page, address, folder):
    page.goto(address)
    for n in (4, 5, 6):
        type_over(form(page, f"u{n}_"), "Student ID", f"s{n}")
    for n in (4, 5):
        press(asked := form(page, f"u{n}_"), "Confirm")
        expect_saved(asked)
        expect(form(page, "u6_").get_by_label("Student ID")).to_have_value("s6")
        expect_warning(form(page, "u6_"), "Not saved yet")
    press(form(page, "u6_"), "Confirm")
    expect(page.get_by_text("Questions for you")).to_have_count(0)
    assert totals(folder) == {
        "s1": "",
        "s2": "16",
        "s3": "17.25",
        "s4": "14",
        "s5": "14",
        "s6": "14",
    }


def test_late_work_and_a_second_command_are_seen(page, address, folder):
    page.goto(address + ANSWERS)
    late = {f"u{n}_1{n}_99{n}_a.ipynb": filled_in(f"s{n}", FIRST, "Late.") for n in (1, 7)}
    take_in(folder, late)
    type_over(mark := form(page, "s1"), "Points", "3")
    expect_warning(mark, "this file no longer counts")
    expect(page.get_by_role("alert")).to_contain_text("The files have changed")
    press(mark, "Discard")
    page.reload()
    type_over(mark := form(page, "s7"), "Points", "1")
    expect_saved(mark)
    with marking_page(folder) as other:
        page.goto(other + ANSWERS)
        type_over(mark, "Points", "2")
        expect_saved(mark)
    page.goto(address + ANSWERS)
    expect(mark.get_by_label("Points")).to_have_value("2")
    assert totals(folder) == BEFORE | {"s7": "16"}


@pytest.mark.skipif(os.name == "nt", reason="Ctrl-C cannot be sent to one process there")
def test_after_the_command_stops_the_page_says_what_to_do(page, problems, folder):
    command = [sys.executable, "-m", "tools.grading.marking", folder]
    no_browser = os.environ | {"BROWSER": "true"}
    with subprocess.Popen(command, cwd=ROOT, env=no_browser, stdout=subprocess.PIPE) as marking:
        try:
            page.goto(marking.stdout.readline().decode().split()[-1] + ANSWERS)
            type_over(mark := form(page, "s1"), "Points", "2,5")
            expect_saved(mark)
            marking.send_signal(signal.SIGINT)
            assert marking.wait(60) == 0
        finally:
            marking.kill()
    assert table(folder / "gradebook.csv")[0] == {"student": "s1", FIRST: "16.5"}
    type_over(mark, "Comment", "Good")
    expect_warning(mark, "Start it again")
    expect(mark.get_by_label("Comment")).to_have_value("Good")
    with page.expect_event("dialog") as leaving:
        page.close(run_before_unload=True)
    leaving.value.accept()
    assert all("ERR_CONNECTION_REFUSED" in problem for problem in problems)
    problems.clear()


def test_a_comment_reaches_the_student_as_it_was_typed(page, address, folder):
    comment = "2*3*4 is $24$, not <b>_x_</b>\n# 1.  A second line\n\n    and a third"
    page.goto(address + ANSWERS)
    type_over(mark := form(page, "s1"), "Comment", comment)
    expect_saved(mark)
    assert totals(folder) == BEFORE
    page.goto((folder / "feedback" / "s1" / f"{FIRST}.html").as_uri())
    assert page.locator("div.note p").inner_text() == comment
