"""When the command is interrupted or cannot write, nothing is lost and there is no traceback."""

import os
import signal
import subprocess
import sys

import pytest

import dcrecon as dr
from dcrecon.cli import main
from dcrecon.io.synthetic import random_feeder
from dcrecon.search import methods

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and limits")
COMMAND = [sys.executable, "-m", "dcrecon"]
PAGE = ["flow", "civanlar16", "--html"]


@posix_only
@pytest.mark.parametrize("moment", ["numpy", pytest.param("compiling", marks=pytest.mark.release)])
def test_ctrl_c_gives_one_line_and_130(moment, tmp_path):
    """While NumPy is being imported, and while numba compiles."""
    with subprocess.Popen(
        [sys.executable, "-X", "importtime", "-m", "dcrecon", "solve", "ieee33"],
        stderr=subprocess.PIPE,
        text=True,
        env=os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)},
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as running:
        next(line for line in running.stderr if moment in line)
        running.send_signal(signal.SIGINT)
        said = [line for line in running.stderr if not line.startswith("import time")]
    assert (running.returncode, said) == (130, ["dcrecon: interrupted\n"])


@posix_only
@pytest.mark.parametrize("line", ["flow ieee33", "--help", "--version"])
def test_a_closed_pipe_gives_one_line_and_2(line):
    reading, writing = os.pipe()
    os.close(reading)
    done = subprocess.run([*COMMAND, *line.split()], stdout=writing, stderr=subprocess.PIPE)
    with_errors_too = subprocess.run([*COMMAND, *line.split()], stdout=writing, stderr=writing)
    os.close(writing)
    assert done.stderr == b"dcrecon: cannot write to standard output: Broken pipe\n"
    assert done.returncode == with_errors_too.returncode == 2


@posix_only
def test_a_page_is_replaced_only_when_the_new_one_is_whole(tmp_path, capsys):
    import resource

    page, link = tmp_path / "page.html", tmp_path / "link.html"
    link.symlink_to(page)
    assert main([*PAGE, str(page)]) == 0
    page.write_text("the old page")
    page.chmod(0o640)
    usual = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (10_000, usual[1]))  # as if the disk were full
    try:
        status = main([*PAGE, str(link)])
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, usual)
    assert status == 2 and "cannot write" in capsys.readouterr().err
    assert page.read_text() == "the old page" and set(tmp_path.iterdir()) == {page, link}
    assert main([*PAGE, str(link)]) == 0
    assert page.read_text("utf-8").endswith("</html>\n")
    assert link.is_symlink() and page.stat().st_mode & 0o777 == 0o640


@pytest.mark.parametrize(
    ("buses", "loops", "name", "words"),
    [
        (2001, 1, "page.html", "up to 2,000 buses and 100 loops, and this feeder has 2,001 and 1"),
        (200, 101, "page.html", "this feeder has 200 and 101"),
        (9, 1, "missing/page.html", "there is no folder"),
        (9, 1, "folder.html", "not a file"),
    ],
)
def test_a_page_is_refused_before_the_search(
    buses, loops, name, words, tmp_path, monkeypatch, capsys
):
    monkeypatch.delattr(methods, "reconfigure")
    dr.write_network(random_feeder(buses, loops, 0), tmp_path / "feeder")
    (tmp_path / "folder.html").mkdir()
    assert main(["solve", str(tmp_path / "feeder"), "--html", str(tmp_path / name)]) == 2
    assert words in capsys.readouterr().err
