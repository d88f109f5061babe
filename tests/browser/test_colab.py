"""A notebook downloaded from the site, in an environment of Colab's versions. Not Colab itself."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient

from class_work import FIRST
from tools.environment import ROOT
from tools.reader.colab import KIT, install_code

pytestmark = [
    pytest.mark.thorough,
    pytest.mark.skipif(sys.version_info >= (3, 13), reason="Colab's numba needs an older Python"),
]


def uv(*arguments):
    return subprocess.check_output([sys.executable, "-m", "uv", "--quiet", *arguments], text=True)


@pytest.fixture(scope="module")
def colab(tmp_path_factory):
    """A folder with Colab's packages, and a kernel that uses them."""
    home = tmp_path_factory.mktemp("colab")
    uv("venv", "--python", sys.executable, home / "env")
    uv("pip", "install", "--python", home / "env", "-r", ROOT / "tests" / "data" / "colab.txt")
    python = next(home.glob("env/*/python"), home / "env" / "Scripts" / "python.exe")
    command = [str(python), "-m", "ipykernel_launcher", "-f", "{connection_file}"]
    (home / "colab").mkdir()
    kernel = {"argv": command, "env": {"PYTHONPATH": ""}}  # tasks.py has put lib/ there
    (home / "colab" / "kernel.json").write_text(json.dumps(kernel))
    return home


def run(notebook, colab):
    specs = KernelSpecManager(kernel_dirs=[str(colab)])
    kernel = AsyncKernelManager(kernel_name="colab", kernel_spec_manager=specs)
    client = NotebookClient(notebook, kernel, timeout=500, resources={"metadata": {"path": colab}})
    return client.execute(cleanup_kc=True)


def installed(colab):
    return set(uv("pip", "freeze", "--python", colab / "env").splitlines())


def test_a_chapter_installs_the_library_from_the_site_and_upgrades_nothing(colab, built, served):
    before = installed(colab)
    notebook = nbformat.read(built / "_sources" / "book" / "08-hpso.ipynb", as_version=4)
    (colab / "_config.yml").write_text(f"html: {{baseurl: '{served}/'}}")
    next(cell for cell in notebook.cells if cell.cell_type == "code").source = install_code(colab)
    outputs = [output for cell in run(notebook, colab).cells for output in cell.get("outputs", [])]
    assert before < installed(colab)
    forms = [output.get("data", {}) for output in outputs]
    assert sum("Particle stepper" in form.get("text/html", "") for form in forms) == 2
    assert sum("application/vnd.jupyter.widget-view+json" in form for form in forms) == 2
    assert [output.text for output in outputs if output.get("name") == "stderr"] == []


def test_an_assignment_installs_the_library_from_an_uploaded_kit(colab, built):
    uv("pip", "uninstall", "--python", colab / "env", "dcrecon")
    shutil.copy(built / KIT, colab)
    (path,) = Path(built).glob(f"_downloads/*/{FIRST}.ipynb")
    notebook = run(nbformat.read(path, as_version=4), colab)
    (summary,) = (cell for cell in notebook.cells if cell.id == "summary")
    assert summary.outputs[0].text.count("not written yet") == 5
