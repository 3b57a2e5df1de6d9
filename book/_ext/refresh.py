"""Re-execute notebooks in place, storing the outputs and the numbers quoted in the prose."""

import re
import sys
import time
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from nbclient.util import run_sync

INLINE_EXPRESSION = re.compile(r"\{eval\}`([^`]+)`")


def store_expressions(client: NotebookClient, cell: nbformat.NotebookNode) -> None:
    """Keep each {eval} result where JupyterLab looks for it, so that prose reads before a run."""
    cell.metadata.pop("user_expressions", None)
    expressions = INLINE_EXPRESSION.findall(cell.source)
    if not expressions:
        return
    assert client.kc is not None
    request = client.kc.execute("", silent=True, user_expressions={e: e for e in expressions})
    reply = run_sync(client.async_wait_for_reply)(request)
    assert reply is not None
    results = reply["content"]["user_expressions"]
    for expression, result in results.items():
        if result["status"] != "ok":
            raise ValueError(f"{expression} fails: {result['ename']}: {result['evalue']}")
    cell.metadata["user_expressions"] = [
        {"expression": expression, "result": results[expression]} for expression in expressions
    ]


def refresh(path: Path) -> None:
    notebook = nbformat.read(path, as_version=4)
    client = NotebookClient(notebook, timeout=600, record_timing=False, coalesce_streams=True)
    client.reset_execution_trackers()
    with client.setup_kernel(cwd=str(path.parent)):
        for index, cell in enumerate(notebook.cells):
            if cell.cell_type == "markdown":
                store_expressions(client, cell)
            else:
                client.execute_cell(cell, index, execution_count=client.code_cells_executed + 1)
    nbformat.write(notebook, path)


if __name__ == "__main__":
    for name in sys.argv[1:]:
        started = time.perf_counter()
        refresh(Path(name))
        print(f"{Path(name).name}: {time.perf_counter() - started:.0f} s", flush=True)
