"""The project's own Python, in ``.venv``: install it, and run programs in it.

This runs before anything is installed, here and in the student kit, so it needs only Python.
"""

import hashlib
import os
import platform
import shutil
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
VENV = ROOT / ".venv"
BIN = VENV / ("Scripts" if os.name == "nt" else "bin")
JUPYTER_SETTINGS = ROOT / "tools" / "reader" / "jupyter"
MY_BOOK = Path(os.environ.get("DCRECON_MY_BOOK", ROOT / "my-book")).resolve()
# For each computer, uv's name for it, and the last Python 3 for which every pin has a wheel.
COMPUTERS = {
    ("win32", "amd64"): ("x86_64-pc-windows-msvc", 15),
    ("linux", "x86_64"): ("x86_64-manylinux_2_28", 15),
    ("linux", "aarch64"): ("aarch64-manylinux_2_28", 15),
    ("darwin", "arm64"): ("aarch64-apple-darwin", 15),
    ("darwin", "x86_64"): ("x86_64-apple-darwin", 13),
}
WINDOWS_ROOM = 95  # of its 259 characters to a path, what the longest inside .venv leaves


def obstacle(system: str, machine: str, python: tuple[int, int]) -> str:
    """Why the pins cannot be installed on such a computer, or nothing."""
    if (system, machine) not in COMPUTERS:
        return (
            "dcrecon needs a 64-bit Python for Linux, macOS or x64 Windows, and this one is for "
            f"{system} on {machine}."
        )
    last = COMPUTERS[system, machine][1]
    if not (3, 11) <= python <= (3, last):
        return (
            f"On this computer dcrecon needs Python 3.11 to 3.{last}, not {python[0]}.{python[1]}: "
            "install one of those from python.org, and run this with it."
        )
    return ""


def check_computer() -> None:
    # On Windows, platform names the processor, even under a Python that is built for another.
    machine = platform.machine().lower()
    if sys.platform == "win32":
        machine = sysconfig.get_platform().removeprefix("win-")
    if reason := obstacle(sys.platform, machine, sys.version_info[:2]):
        sys.exit(reason)
    if sys.platform == "win32" and len(str(VENV)) > WINDOWS_ROOM:
        print("If Windows finds a path too long, move this folder nearer to the top of its drive.")


def variables() -> dict[str, str]:
    path = f"{BIN}{os.pathsep}{os.environ.get('PATH', '')}"
    # A user's own "python3" kernel must not shadow this environment's.
    env = {**os.environ, "PATH": path, "JUPYTER_PREFER_ENV_PATH": "1"}
    # Python skips a .pth file that is marked hidden, as iCloud marks those in .venv.
    env["PYTHONPATH"] = os.pathsep.join(filter(None, [str(ROOT / "lib"), env.get("PYTHONPATH")]))
    env.setdefault("PYTHONIOENCODING", ":backslashreplace")  # a name may be beyond the code page
    env.pop("PYTHONDONTWRITEBYTECODE", None)  # pip compiles nothing, so imports must cache
    return env


def run(program: str, *arguments: str, cwd: Path = ROOT, **extra: str) -> None:
    """Run a program of the project's environment; stop with its status if it fails."""
    command = [shutil.which(program, path=str(BIN)) or program, *arguments]
    process = subprocess.Popen(command, cwd=cwd, env=variables() | extra)
    interrupted = False
    while process.returncode is None:
        try:
            process.wait()
        except KeyboardInterrupt:  # it has had the Ctrl-C too, and JupyterLab asks before it stops
            interrupted = True
    if interrupted:
        raise KeyboardInterrupt
    if process.returncode:
        sys.exit(process.returncode)


def module(name: str, *arguments: str, cwd: Path = ROOT, **extra: str) -> None:
    """Run a module. A launcher such as ``jupyter`` holds a full path, and fails after a move."""
    run("python", "-m", name, *arguments, cwd=cwd, **extra)


def tool(name: str, arguments: list[str]) -> None:
    """Run a script of tools/ in the user's own folder, where their relative paths start."""
    folders = os.pathsep.join([str(ROOT), str(ROOT / "lib")])
    module(f"tools.{name}", *arguments, cwd=Path.cwd(), PYTHONPATH=folders)


def in_site_packages(pattern: str) -> list[Path]:
    folder = "Lib" if os.name == "nt" else "lib/python*"
    return list(VENV.glob(f"{folder}/site-packages/{pattern}"))


def link_library() -> None:
    """Replace pip's full path to lib/ by a relative one.

    That survives a move, and is ASCII: Python 3.11 on Windows reads it in the wrong encoding.
    """
    for path in in_site_packages("*dcrecon*.pth"):
        relative = ("../" * len(path.parent.relative_to(ROOT).parts) + "lib\n").encode()
        if path.read_bytes() != relative:
            path.write_bytes(relative)


def succeeds(code: str) -> bool:
    """Whether the Python in .venv can run this."""
    try:
        return not subprocess.run([BIN / "python", "-c", code], capture_output=True).returncode
    except OSError:
        return False


def prepare_venv() -> None:
    """Make .venv, or make it again if the Python that it was made from is gone."""
    link_library()
    if not succeeds("pass"):
        check_computer()
        if VENV.exists():
            print("The Python in .venv does not start, so .venv is being made again.", flush=True)
        # As `python -m venv` does: a copy of uv's or Homebrew's Python may not start.
        venv.create(VENV, with_pip=True, clear=True, symlinks=os.name != "nt")


def pip(*arguments: str) -> None:
    prepare_venv()
    # pip would count a package whose install was interrupted as installed.
    for record in in_site_packages("*.dist-info"):
        if not (record / "INSTALLER").exists():
            shutil.rmtree(record)
    if not succeeds("import pip.__main__"):
        module("ensurepip")
    module("pip", "install", "--no-compile", "--disable-pip-version-check", *arguments)
    link_library()


def install(requirements: str) -> None:
    """Make .venv hold the pinned requirements and the library, unless it already does."""
    prepare_venv()
    text = "".join((ROOT / name).read_text("utf-8") for name in (requirements, "pyproject.toml"))
    # Without their markers, the book's pins are among the tests' pins, and need no second install.
    wanted = {line.partition(" ;")[0] for line in text.splitlines()}
    settings = sorted(JUPYTER_SETTINGS.glob("**/*.*"))
    wanted.add(hashlib.sha256(b"".join(path.read_bytes() for path in settings)).hexdigest())
    stamp = VENV / "installed.txt"
    if stamp.exists() and wanted <= set(stamp.read_text("utf-8").splitlines()):
        return
    check_computer()
    print(f"Installing {requirements} into .venv, which takes some minutes", flush=True)
    pip("--quiet", "--no-deps", "-r", requirements, "-e", ".")  # the pins are complete
    shutil.copytree(JUPYTER_SETTINGS, VENV / "etc" / "jupyter", dirs_exist_ok=True)
    stamp.write_text("\n".join(sorted(wanted)), "utf-8")


def check_user(arguments: list[str]) -> None:
    """Jupyter would refuse root only after all the waiting."""
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0
    if is_root and not any("allow-root" in word.replace("_", "-") for word in arguments):
        sys.exit("Jupyter will not start for root. Use another account, or add --allow-root.")


def open_my_book(arguments: list[str]) -> None:
    welcome = "--LabApp.default_url=/lab/tree/00-welcome.ipynb"
    module("jupyterlab", welcome, *arguments, cwd=MY_BOOK)
