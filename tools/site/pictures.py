"""The PNGs that a chapter stores, as base64 text: its figures, and still pictures of widgets."""

import hashlib
import io
import re
import shutil
import zlib
from base64 import b64decode, b64encode
from importlib.resources import files

import numpy as np
from PIL import Image

from tools.site.execute import ChapterError

BROWSERS = ("chromium", "chromium-browser", "google-chrome")
HAS_A_STILL = re.compile(r'<div data-module="(switchboard|levy_stepper|particle)"')
STILL_WIDTH_PX = 750  # as in JupyterLab
NOISE = 16  # of 255: another processor may round the shade of an edge differently
FACES = {"Regular": "400", "Semibold": "600"}


def shrink(png: str) -> str:
    """The picture in 256 colours, at about a third of the size."""
    file = io.BytesIO()
    _open(png).quantize(256, Image.Quantize.MAXCOVERAGE).save(file, "png", optimize=True)
    return b64encode(file.getvalue()).decode()


def look_alike(one: str, other: str) -> bool:
    a, b = (np.asarray(_open(png), dtype=int) for png in (one, other))
    return a.shape == b.shape and bool(abs(a - b).max() <= NOISE)


def _open(png: str) -> Image.Image:
    return Image.open(io.BytesIO(b64decode(png))).convert("RGB")


def still_metadata(html: str) -> dict[str, str]:
    """A digest of a widget's code and data, which tells without a browser if its still is old."""
    if not HAS_A_STILL.match(html):
        return {}
    # Versions of zlib pack the same numbers differently, and the element's name depends on that.
    html = re.sub(r'"data":"(eJ[^"]+)"', lambda m: zlib.decompress(b64decode(m[1])).hex(), html)
    html = re.sub(r"dcrecon-[0-9a-f]{16}", "", html)
    return {"still_of": digest(html)}


def digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def still(html: str) -> str:
    """A picture of a widget as it opens."""
    from playwright.sync_api import sync_playwright  # only the tests' packages have it

    if not (path := next(filter(None, map(shutil.which, BROWSERS)), None)):
        raise ChapterError("A widget needs a new still picture. Put Chromium on PATH to take it.")
    styles = f"body {{ margin: 0; width: {STILL_WIDTH_PX}px }} * {{ box-sizing: border-box }}"
    for face, weight in FACES.items():
        font = files("font_source_sans_pro") / "files" / f"SourceSansPro-{face}.ttf"
        source = f"url(data:font/ttf;base64,{b64encode(font.read_bytes()).decode()})"
        styles += f"@font-face {{ font-family: 'Source Sans Pro'; font-weight: {weight}; "
        styles += f"src: {source} }}"
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path)
        page = browser.new_page(device_scale_factor=2, reduced_motion="reduce")
        page.set_content(f"<!doctype html><style>{styles}</style>{html}")
        page.evaluate("document.fonts.ready")
        return shrink(b64encode(page.locator(".dcrecon-widget").screenshot()).decode())
