"""Print the built site as one PDF. Jupyter Book's own builder loses the styles and the math."""

import os
import shutil
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.parse import urldefrag, urljoin

import yaml
from bs4 import BeautifulSoup
from playwright.sync_api import sync_playwright

ROOT = Path(__file__).resolve().parents[2]
SITE = ROOT / "_build" / "html"
TEXT_WIDTH = 688  # pixels between the margins of an A4 page

# Shrinks whatever is wider than the page, then lists anything that still is.
FIT = """() => {
    const boxes = document.querySelectorAll('.exhibit > div, div.math, pre, table, figure');
    const spills = box => box.scrollWidth > box.clientWidth + 2 && box.clientWidth > 0
        || box.getBoundingClientRect().right > innerWidth + 2;
    for (const box of boxes)
        for (let zoom = 0.95; zoom > 0.5 && spills(box); zoom -= 0.05) box.style.zoom = zoom;
    return [...boxes].filter(spills).map(box => box.textContent.slice(0, 60));
}"""


def page_names() -> list[str]:
    contents = yaml.safe_load((ROOT / "_toc.yml").read_text(encoding="utf-8"))
    return [contents["root"], *(c["file"] for part in contents["parts"] for c in part["chapters"])]


def find_chromium() -> str | None:
    names = [os.environ.get("CHROMIUM", "chromium"), "chromium-browser", "google-chrome"]
    return next(filter(None, map(shutil.which, names)), None)


def single_page() -> str:
    """Every page's article in one document, with links between pages made internal."""
    addresses = {(SITE / f"{name}.html").as_uri(): Path(name).name for name in page_names()}
    articles = []
    styles: dict[str, None] = {}  # as an ordered set
    for name, (address, prefix) in zip(page_names(), addresses.items()):
        page = BeautifulSoup((SITE / f"{name}.html").read_text(encoding="utf-8"), "html.parser")
        for sheet in page.select("link[rel=stylesheet]"):
            styles[urljoin(address, str(sheet["href"]))] = None
        article = page.select("article.bd-article")[0]
        for node in article.select("[id]:not(.plotly-graph-div)"):
            node["id"] = f"{prefix}-{node['id']}"
        article["id"] = f"{prefix}-"
        for link in article.select("a[href]"):
            target, fragment = urldefrag(urljoin(address, str(link["href"])))
            if target in addresses:
                link["href"] = f"#{addresses[target]}-{fragment}"
        for image in article.select("img"):
            image["src"] = urljoin(address, str(image["src"]))
        for folded in article.select("details"):
            folded["open"] = ""
        articles.append(str(article))
    static = (SITE / "_static").as_uri()
    return (
        '<!doctype html><html lang="en" data-theme="light"><meta charset="utf-8">'
        "<title>Pension Risk, Reproduced</title>"
        + "".join(f'<link rel="stylesheet" href="{s}">' for s in [*styles, f"{static}/pdf.css"])
        + f'<script src="{static}/plotly.min.js"></script>'
        + "<script>MathJax = {options: {processHtmlClass: 'math'}}</script>"
        + f'<script defer src="{static}/mathjax/tex-chtml.js"></script>'
        + f'<body><div class="bd-content">{"".join(articles)}</div></body></html>'
    )


def print_book(target: Path) -> None:
    program = find_chromium()
    if program is None:
        sys.exit("Printing needs Chromium or Chrome: put it on the PATH, or its path in CHROMIUM.")
    with sync_playwright() as playwright, TemporaryDirectory() as folder:
        source = Path(folder) / "book.html"
        source.write_text(single_page(), encoding="utf-8")
        offline = "--host-resolver-rules=MAP * ~NOTFOUND"
        browser = playwright.chromium.launch(executable_path=program, args=[offline])
        page = browser.new_page(viewport={"width": TEXT_WIDTH, "height": 1000})
        page.emulate_media(media="screen")  # the theme's print styles assume its own page frame
        page.goto(source.as_uri(), timeout=180_000)
        page.evaluate("async () => { await MathJax.startup.promise; await document.fonts.ready }")
        if page.locator(".math:not(:has(mjx-container)), mjx-merror").count():
            sys.exit("Some mathematics did not render.")
        if clipped := page.evaluate(FIT):
            sys.exit(f"Too wide for the page: {clipped}")
        page.pdf(
            path=target,
            format="A4",
            margin={"top": "16mm", "bottom": "18mm", "left": "14mm", "right": "14mm"},
            print_background=True,
            outline=True,
            tagged=True,
            display_header_footer=True,
            header_template="<span></span>",
            footer_template='<div class="pageNumber" style="margin:auto;font-size:9px"></div>',
        )


if __name__ == "__main__":
    print_book(ROOT / "_build" / "pension-risk.pdf")
    print(f"Open {ROOT / '_build' / 'pension-risk.pdf'}.")
