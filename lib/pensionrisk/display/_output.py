"""A cell's output, in the several forms that the site, JupyterLab and the tests each read."""

from typing import Any


class Output:
    def __init__(self, text: str, html: str, extra: dict[str, Any] | None = None) -> None:
        self._bundle = {"text/plain": text, "text/html": html, **(extra or {})}

    def __repr__(self) -> str:
        return str(self._bundle["text/plain"])

    def _repr_mimebundle_(self, include: object = None, exclude: object = None) -> dict[str, Any]:
        return self._bundle
