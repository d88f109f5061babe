"""Execute the chapters that changed, and write the HTML book to _build/html."""

import shutil
import sys
from pathlib import Path

from jupyter_book.sphinx import build_sphinx

from tools.reader.colab import write_address
from tools.reader.kit import write_kit
from tools.site.downloads import offer
from tools.site.execute import ChapterError, Results, execute_changed
from tools.site.notebooks import BOOK


def write_html(source: Path, html: Path, **settings: object) -> None:
    """Run Sphinx afresh. Any warning is a failure."""
    shutil.rmtree(html, ignore_errors=True)
    status = build_sphinx(
        source,
        html,
        noconfig=True,
        path_config=str(source / "_config.yml"),
        confoverrides={
            "external_toc_path": (source / "_toc.yml").as_posix(),
            "latex_individualpages": False,
            "nitpicky": True,
            **settings,
        },
        freshenv=True,
        quiet=True,
        warningiserror=True,
        keep_going=True,
    )
    if status:
        sys.exit("The build failed: see the messages above.")


def build(root: Path) -> None:
    write_address(root)
    results = Results(root)
    for folder in results.folder.parent.glob("*"):
        if folder != results.folder:
            shutil.rmtree(folder)
    execute_changed(sorted(root.glob("book/*.ipynb")), results)
    if not results.current():
        sys.exit("The library changed while the chapters ran. Build again.")
    html = root / "_build" / "html"
    write_html(root, html, nb_execution_mode="cache", nb_execution_cache_path=str(results.folder))
    write_kit(root, html)
    for path in html.glob("**/*.ipynb"):
        offer(path)
    print(f"Open {html / 'index.html'}")


if __name__ == "__main__":
    try:
        build(BOOK.parent)
    except ChapterError as error:
        sys.exit(str(error))
