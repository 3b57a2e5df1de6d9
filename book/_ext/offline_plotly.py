"""Sphinx extension: serve Plotly from the site itself, and only on pages that have a slider."""

import shutil
from importlib.resources import files
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx


def link_script(app: Sphinx, page: str, template: str, context: dict[str, Any], tree: Any) -> None:
    if "plotly-graph-div" in context.get("body", ""):
        app.add_js_file("plotly.min.js")


def copy_script(app: Sphinx) -> None:
    static = Path(app.outdir) / "_static"
    static.mkdir(parents=True, exist_ok=True)
    shutil.copyfile(str(files("plotly") / "package_data/plotly.min.js"), static / "plotly.min.js")


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("builder-inited", copy_script)
    app.connect("html-page-context", link_script)
    return {"parallel_read_safe": True}
