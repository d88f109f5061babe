"""The particle stepper in a real JupyterLab, with a real kernel behind its controls."""

import json
import os
import secrets
import subprocess
import sys
import time
from contextlib import suppress

import nbformat
import numpy as np
import pytest
from playwright.sync_api import expect

import dcrecon as dr
from dcrecon.search.swarm.hpso import hpso

PATIENCE_S = 300  # the kernel may have to compile the library first
CELL = """import dcrecon as dr
from dcrecon.view.widgets.particle import live_particle_stepper

live_particle_stepper(dr.load_case("ieee33"), faults=[7])"""
FOLDERS = (
    *("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR"),
    *("JUPYTERLAB_SETTINGS_DIR", "JUPYTERLAB_WORKSPACES_DIR"),
)
OPTIONS = (
    *("--no-browser", "--allow-root", "--ip=127.0.0.1", "--port=0"),
    # Left to itself, the server would ask the internet for extensions, news and updates.
    "--LabApp.extension_manager=readonly",
    "--LabApp.news_url=None",
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
)


@pytest.fixture
def lab_url(browser, tmp_path):
    """The address of a one-cell notebook, on a server that shares nothing with the user's own."""
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(CELL)])
    notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
    (work := tmp_path / "work").mkdir()
    nbformat.write(notebook, work / "stepper.ipynb")
    token, log = secrets.token_hex(), tmp_path / "server.log"
    env = os.environ | {name: str(tmp_path / name) for name in FOLDERS} | {"JUPYTER_TOKEN": token}
    command = [sys.executable, "-m", "jupyterlab", *OPTIONS]
    with log.open("w") as output:
        server = subprocess.Popen(command, cwd=work, env=env, stdout=output, stderr=output)
    try:
        port = wait_for_port(server, tmp_path / "JUPYTER_RUNTIME_DIR", log)
        yield f"http://127.0.0.1:{port}/lab/tree/stepper.ipynb?token={token}"
    finally:
        server.terminate()  # it ends its kernel on the way out
        try:
            server.wait(60)
        except subprocess.TimeoutExpired:
            server.kill()
            server.wait()


def wait_for_port(server, runtime, log):
    deadline = time.monotonic() + PATIENCE_S
    while server.poll() is None and time.monotonic() < deadline:
        for path in runtime.glob("jpserver-*.json"):
            with suppress(ValueError):  # only half written
                return json.loads(path.read_text())["port"]
        time.sleep(0.2)
    pytest.fail(f"JupyterLab did not start:\n{log.read_text()}")


def run_the_cell(page):
    """JupyterLab ignores the command until its kernel has connected, so ask until it is taken."""
    page.get_by_text("| Idle").wait_for()
    for _ in range(PATIENCE_S):
        page.locator(".jp-CodeCell .cm-content").press("Control+Enter")
        page.wait_for_timeout(1000)
        if page.locator(".jp-CodeCell .jp-InputPrompt").inner_text() != "[ ]:":
            return
    pytest.fail("JupyterLab never ran the cell")


def swarm_after(iteration, seed):
    problem = dr.Problem(dr.load_case("ieee33"), [7])
    return list(hpso(problem, np.random.default_rng(seed)))[iteration].swarm


def check_update(root, seed, iteration, particle):
    """Operate the stepper, and compare what it draws with a run made here."""
    expect(root).to_contain_text(f"seed {seed}", timeout=1000 * PATIENCE_S)
    root.get_by_label("Iteration", exact=True).fill(str(iteration))
    root.get_by_label("Particle", exact=True).fill(str(particle - 1))
    root.get_by_label("Particle", exact=True).press("ArrowRight")
    root.get_by_role("button", name="Feeder", exact=True).click()
    swarm = swarm_after(iteration, seed)
    code = " ".join(map(str, swarm.position[particle - 1]))
    expect(root.locator('[data-value="newCode"]')).to_have_text(code)
    root.get_by_label("Step: next").press("Enter")
    expected = {"personalBest": swarm.personal_cost[particle - 1], "globalBest": swarm.global_cost}
    for key, loss_kw in expected.items():
        expect(root.locator(f'[data-value="{key}"]')).to_have_text(f"{loss_kw:.2f} kW")
    return code, expected


def test_the_stepper_works_and_reruns_through_the_kernel(lab_url, page):
    page.set_default_timeout(1000 * PATIENCE_S)
    page.set_viewport_size({"width": 1280, "height": 1400})
    page.goto(lab_url)
    run_the_cell(page)
    root = page.locator('.dcrecon-widget[data-widget="particle"]')
    first = check_update(root, seed=0, iteration=6, particle=13)
    seed = page.get_by_role("spinbutton", name="seed")
    seed.fill("6")
    seed.press("Enter")
    assert check_update(root, seed=6, iteration=6, particle=13) != first
    root.get_by_label("Iteration", exact=True).fill("50")
    result = dr.reconfigure(dr.load_case("ieee33"), [7], rng=6)
    expect(root.locator('[data-value="best"]')).to_have_text(f"{result.loss_kw:.2f} kW")
