"""The data files that come with the book. ``data/README.md`` gives their sources and terms."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
# A wheel carries the data inside the package; an editable install reads the checkout's.
_FOLDER = _PACKAGE / "_data" if (_PACKAGE / "_data").is_dir() else _PACKAGE.parents[1] / "data"


def path(name: str) -> Path:
    """Where a bundled file is, whichever folder you run from: ``path("published/fore.csv")``."""
    if not (_FOLDER / name).is_file():
        known = sorted(file.relative_to(_FOLDER).as_posix() for file in _FOLDER.glob("*/*"))
        raise ValueError(f"name must be one of {', '.join(known)}, not {name!r}")
    return _FOLDER / name
