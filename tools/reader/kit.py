"""The student kit: all that a student needs, in one ZIP, and nothing that gives an answer away.

It is laid out like the project, so that pip can install the library straight from it.
"""

import zipfile
from pathlib import Path

from tools.reader.colab import KIT
from tools.reader.contents import contents

# What is copied as it is. Nothing else goes in, so a new file cannot bring a solution with it.
AS_THEY_ARE = (
    *("pyproject.toml", "lib/**/*", "tools/__init__.py", "tools/environment.py"),
    *("tools/reader/__init__.py", "tools/reader/folder.py", "tools/reader/jupyter/**/*"),
)
AT_THE_TOP = {"README.md": "kit.md", "start.py": "start.py", "requirements.txt": "requirements.txt"}


def write_kit(root: Path, site: Path) -> None:
    top = Path(KIT).stem
    with zipfile.ZipFile(site / KIT, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as kit:
        for name, source in AT_THE_TOP.items():
            kit.write(Path(__file__).with_name(source), f"{top}/{name}")
        for name, text in sorted(contents(root).items()):
            kit.writestr(f"{top}/book/{name}", text)
        for pattern in AS_THEY_ARE:
            for path in sorted(root.glob(pattern)):
                if path.is_file() and "__pycache__" not in path.parts:
                    kit.write(path, f"{top}/{path.relative_to(root).as_posix()}")
