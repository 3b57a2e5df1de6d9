"""The `pensionrisk` command, which hands out the book's sources."""

import argparse
import json
import shutil
import sys
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
# A wheel carries the book inside the package; an editable install reads the checkout's.
_SOURCES = _PACKAGE / "_book" if (_PACKAGE / "_book").is_dir() else _PACKAGE.parents[1]


def _without_solutions(text: str) -> str:
    """The notebook with an empty cell in place of each solution."""
    notebook, cells = json.loads(text), []
    for cell in notebook["cells"]:
        if "solution" not in cell["metadata"].get("tags", []):
            cells.append(cell)
        elif "{solution-start}" in "".join(cell["source"]):
            blank: dict[str, object] = {"execution_count": None, "outputs": [], "metadata": {}}
            cells.append(blank | {"cell_type": "code", "id": cell["id"], "source": "# Your answer"})
    return json.dumps(notebook | {"cells": cells}, indent=1, ensure_ascii=False) + "\n"


def _copy(folder: Path, student: bool) -> None:
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise FileExistsError(f"{folder} exists and is not an empty folder; choose a new name")
    if folder.resolve().is_relative_to(_SOURCES / "book"):
        raise FileExistsError(f"{folder} is inside the book itself; choose another place")
    litter = shutil.ignore_patterns(".*", "__pycache__", "_build")
    shutil.copytree(
        _SOURCES / "book", folder / "book", ignore=litter, copy_function=shutil.copyfile
    )
    for name in ("_config.yml", "_toc.yml", "LICENSE"):
        shutil.copyfile(_SOURCES / name, folder / name)
    for path in folder.rglob("*.ipynb") if student else ():
        path.write_text(_without_solutions(path.read_text(encoding="utf-8")), encoding="utf-8")


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(prog="pensionrisk", description="Pension Risk, Reproduced")
    commands = parser.add_subparsers(required=True, dest="command")
    copy = commands.add_parser("copy", help="write the book's sources to a new folder")
    copy.add_argument("folder", type=Path, metavar="DIR")
    copy.add_argument("--student", action="store_true", help="leave out the solutions")
    chosen = parser.parse_args(arguments)
    try:
        _copy(chosen.folder, chosen.student)
    except OSError as error:
        sys.exit(f"pensionrisk: {error}")
    print(f"Wrote the book to {chosen.folder}. With the book extra installed, run in that folder:")
    print("  jupyter lab book        to work in the notebooks")
    print("  jupyter-book build .    to build the site in _build/html")


if __name__ == "__main__":
    main()
