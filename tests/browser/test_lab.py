"""The reader's real chapters, opened by ``tasks.py lab`` in JupyterLab and in Notebook 7."""

import re
from collections import Counter

import nbformat
import pytest
from playwright.sync_api import expect

import dcrecon as dr
from dcrecon.course.track.exercises import EXERCISES
from reading import ready, run_all, save, started, type_into
from tools.environment import ROOT
from tools.site.notebooks import chapters
from widget_checks import LAPTOP, layout_problems, value

TALLEST_PX = 700
DARK_PAPER = "rgb(22, 25, 30)"
STANDING = ".dcrecon-widget:not(.widget-vbox *)"  # the others come and go with the kernel
# Notebook 7 logs these from its own scripts as it starts.
NOTEBOOK_7_ERRORS = (
    "Failed to restore the file browser",
    "Cannot read properties of undefined (reading 'schema')",
)


@pytest.fixture(scope="module")
def lab(built, browser, tmp_path_factory):
    home = tmp_path_factory.mktemp("lab")
    mine = home / "my-book"
    command = ROOT / "tasks.py", "lab"
    with started(*command, home=home, folder=mine, DCRECON_MY_BOOK=str(mine)) as jupyter:
        yield jupyter
        assert jupyter.warnings() == []


@pytest.fixture(autouse=True)
def reader(lab, page, still, problems):
    expect.set_options(timeout=60_000)  # a kernel is slower to answer than a page
    yield
    expect.set_options(timeout=None)
    lab.stop_kernels(page)
    problems[:] = [text for text in problems if not text.startswith(NOTEBOOK_7_ERRORS)]


def shown(notebook, selector=STANDING):
    """Each widget, once it has been scrolled to and has drawn itself."""
    for widget in notebook.locator(selector).all():
        widget.scroll_into_view_if_needed()
        expect(widget.locator(".dc-body").last).not_to_be_empty()
        notebook.page.wait_for_timeout(150)  # drawings follow their width a frame late
        yield widget


def heights(notebook):
    found = [widget.bounding_box()["height"] for widget in shown(notebook)]
    assert max(found, default=0) <= TALLEST_PX
    return found


def numbers(path, but_in=None):
    """The numbers of a chapter's stored figures and tables."""
    cells = nbformat.read(path, as_version=4).cells
    outputs = [c.get("outputs") for c in cells if but_in not in c.metadata.get("tags", [])]
    return re.findall(r'<b data-number="\w+"[^>]*>(.*?)</b>', str(outputs))


def pictures(path):
    """How many of a chapter's stored pictures are figures, and how many are not folded."""
    counts = Counter()
    for cell in nbformat.read(path, as_version=4).cells:
        for output in cell.get("outputs", []):
            if "image/png" in output.get("data", {}):
                counts["figures"] += "text/plain" in output.data
                counts["in view"] += not cell.metadata.get("jupyter", {}).get("outputs_hidden")
    return counts


def loaded_pictures(notebook):
    images = notebook.locator(".jp-RenderedImage img")
    return images.evaluate_all("(all) => all.filter((img) => img.naturalWidth).length")


def change(control):
    if (menu := control.locator("select")).count():
        menu.select_option(index=menu.locator("option").count() - 1)
    elif (box := control.locator("input")).count():
        box.fill("6")
        box.press("Enter")
    else:
        handle = control.get_by_role("slider")  # by mouse, since Notebook 7 keeps the arrow keys
        low, now, top = (
            float(handle.get_attribute(f"aria-value{k}")) for k in ("min", "now", "max")
        )
        rail = control.locator(".noUi-base")
        share = 0.2 if now > (low + top) / 2 else 0.8
        rail.click(position={"x": share * rail.bounding_box()["width"], "y": 1})


def operate(live):
    """Each control must have the kernel redraw the widget below it."""
    body = live.locator(".dcrecon-widget > .dc-body")
    controls = live.locator(".widget-box .widget-inline-hbox").all()
    assert controls
    for control in controls:
        body.evaluate("(body) => body.classList.add('stale')")
        change(control)
        expect(body).to_have_class("dc-body")
        expect(body).not_to_be_empty()


@pytest.mark.parametrize("path", chapters(), ids=lambda path: path.stem)
def test_a_chapter_before_running_after_run_all_and_reopened(path, lab, page, surveyed):
    if not surveyed(path.name):
        pytest.skip("--brief")
    widget_count = path.read_text("utf-8").count('"<Widget: ')
    live_count = path.read_text("utf-8").count("<Live controls")
    # Details stay folded until they are run.
    at_first, captions = numbers(path, but_in="details"), numbers(path)

    notebook = lab.open(page, path.name)
    expect(notebook.locator("[data-number]")).to_have_text(at_first)
    expect(notebook.get_by_text("live on the book's website")).to_have_count(widget_count)
    stored = pictures(path)
    assert loaded_pictures(notebook) == stored["in view"]

    run_all(notebook)
    expect(notebook.locator(".dcrecon-widget")).to_have_count(widget_count + live_count)
    expect(notebook.locator("[data-number]")).to_have_text(captions)
    assert loaded_pictures(notebook) == stored["figures"]
    assert len(heights(notebook)) == widget_count
    for widget in shown(notebook, ".dcrecon-widget"):
        problems = layout_problems(widget, LAPTOP, tallest_px=TALLEST_PX)
        assert problems == [], widget.get_attribute("aria-label")
    for live in notebook.locator(".widget-vbox").all():
        operate(live)

    save(notebook)
    lab.stop_kernels(page)
    page.emulate_media(color_scheme="dark")
    notebook = lab.open(page, path.name, "notebooks")
    expect(notebook.locator(STANDING)).to_have_count(widget_count)
    assert len(heights(notebook)) == widget_count
    for widget in notebook.locator(STANDING).all():
        expect(widget).to_have_css("background-color", DARK_PAPER)
    expect(notebook.get_by_text("These controls need a running kernel")).to_have_count(live_count)


def test_two_chapters_run_side_by_side_and_keep_their_styles(lab, page):
    first = lab.open(page, "08-hpso.ipynb")
    run_all(first)
    expect(first.locator('[data-widget="my_swarm"]')).to_have_count(1)  # its last widget
    before = heights(first)
    with page.expect_websocket(lambda socket: "/api/kernels/" in socket.url, timeout=120_000):
        page.locator(".jp-DirListing-itemText", has_text="07-levy-flights").dblclick()
    expect(page.locator(".jp-NotebookPanel")).to_have_count(2)
    run_all(second := ready(page))
    assert heights(second)
    page.locator(".lm-TabBar-tabLabel", has_text="08-hpso").click()
    assert heights(page.locator(".jp-NotebookPanel").first) == pytest.approx(before, abs=2)


def test_in_notebook_7_the_kernel_reruns_the_library_and_runs_your_swarm(lab, page):
    notebook = lab.open(page, "08-hpso.ipynb", "notebooks")
    swarm = notebook.locator('[data-widget="my_swarm"]')
    expect(notebook.get_by_text("Exercise 8.4").last).to_be_attached()  # the last cell
    type_into(notebook, "%%exercise move", f"%%exercise move\n{EXERCISES['move'].solution}")
    run_all(notebook)
    expect(value(swarm, "whose")).to_contain_text("Your own: 1 of the 10")
    swarm.get_by_role("button", name="Run my swarm").click()
    expect(value(swarm, "loss")).to_have_text(value(swarm, "best").inner_text())

    operate(live := notebook.locator(".widget-vbox"))
    size, *others = map(float, live.locator(".widget-readout").all_inner_texts())
    moved = dict(zip(("omega", "c1", "c2", "levy_index"), others, strict=True))
    result = dr.reconfigure(dr.load_case("ieee33"), [37], rng=6, swarm_size=int(size), **moved)
    live.get_by_role("button", name="Explore the whole run").click()
    live.get_by_label("Iteration", exact=True).locator("visible=true").fill("50")
    expect(value(live, "best")).to_have_text(f"{result.loss_kw:.2f} kW")


def test_a_chapters_link_to_the_manual_opens_the_readers_own_page(lab, page):
    lab.open(page, "00-welcome.ipynb").get_by_role("link", name="teaching plans").click()
    expect(page.locator(".jp-MarkdownViewer h1")).to_contain_text("Teaching")


def test_a_page_opens_as_a_page_and_leads_to_an_assignment_that_runs_to_its_end(lab, page):
    lab.open(page, "00-welcome.ipynb")
    page.locator(".jp-DirListing-itemText", has_text="assignments.md").dblclick()
    page.locator(".jp-MarkdownViewer").get_by_role("link", name="Topology and coding").click()
    expect(page.locator(".jp-NotebookPanel")).to_have_count(2)
    notebook = ready(page)
    type_into(notebook, "STUDENT_ID", 'STUDENT_ID = "s1"\nmine = personal_feeder(STUDENT_ID)')
    type_into(notebook, "Your experiment goes here", "print(6 * 7, 'at the end')")
    run_all(notebook)
    expect(notebook).to_contain_text("42 at the end")
    save(notebook)
    cells = nbformat.read(lab.folder / "assignments" / "2-topology.ipynb", as_version=4).cells
    (summary,) = (cell for cell in cells if cell.id == "summary")
    assert summary.outputs[0].text.count("not written yet") == 5
