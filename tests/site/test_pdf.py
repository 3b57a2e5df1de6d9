import subprocess
import sys

import stored
from pypdf import PdfReader


def test_the_pdf_holds_every_chapter_figure_and_long_table(site, chromium):
    # The script itself fails if any mathematics is unrendered or anything is too wide.
    subprocess.run([sys.executable, stored.ROOT / "book/_ext/pdf.py"], check=True)
    pages = PdfReader(site.parent / "pension-risk.pdf").pages
    text = "".join("".join(page.extract_text() for page in pages).split())
    for words in ("Primer", "Oneworker,fiveanswers", "Solutionto", "Bibliography"):
        assert words in text
    assert "861,859" in text  # the last row of a table that scrolls on the site
    figures = sum(
        len(list(stored.outputs(stored.read(p.stem), "image/png"))) for p in stored.NOTEBOOKS
    )
    assert sum(len(page.images) for page in pages) >= figures
