"""Run a solution notebook, and keep only outputs that are fit to store."""

import asyncio
import os
import re
import sys
from collections.abc import Collection
from pathlib import Path
from typing import Any

from labkit.kernels import start_with_retries
from labkit.workbook.files import Notebook, dump_notebook, parse_notebook
from labkit.workbook.stripping import METADATA, with_ids

CELL_SECONDS = 300
# A stored view points at a kernel that is gone, and code hosts show it in place of the picture.
_WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"
_WARNING = re.compile(r"\b[A-Z]\w*Warning: .*")
_MACHINE_PATH = re.compile(
    r"(?<![\w.:/])/(?:home|Users|root|tmp|usr|opt|var|private)/\S*"
    r"|\b[A-Z]:\\\w\S*|\S*(?:site-packages|ipykernel_\d+)\S*"
)


def execute(solution: Notebook, folder: Path) -> Notebook:
    """Run `solution` in `folder` with this Python, and return it with fresh outputs.

    The run stops at the first exception, which is left in its cell for `faults` to report.
    """
    # This and the imports of `_run` take a second, which a build that runs nothing should not pay.
    import nbformat

    cells = with_ids(solution["cells"])
    for cell in cells:
        cell["metadata"] = {"tags": tags} if (tags := cell["metadata"].get("tags")) else {}
        if cell["cell_type"] == "code":
            cell |= {"execution_count": None, "outputs": []}
    blank = {"cells": cells, "metadata": METADATA, "nbformat": 4, "nbformat_minor": 5}
    notebook = nbformat.reads(dump_notebook(blank).decode(), as_version=4)
    start_with_retries(lambda: _run(notebook, folder))
    executed = parse_notebook(nbformat.writes(notebook).encode())
    executed["metadata"] = METADATA
    for cell in executed["cells"]:
        for output in cell.get("outputs", []):
            output.get("data", {}).pop(_WIDGET_VIEW, None)
    return executed


def _run(notebook: Any, folder: Path) -> None:
    """Fill in the outputs of `notebook`, in a new kernel."""
    from jupyter_client.kernelspec import KernelSpecManager
    from jupyter_client.manager import AsyncKernelManager
    from nbclient import NotebookClient
    from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError

    # With no folders to search, "python3" can only mean the interpreter that is running.
    kernels = AsyncKernelManager(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
    client = NotebookClient(
        notebook,
        km=kernels,
        timeout=CELL_SECONDS,
        record_timing=False,
        store_widget_state=False,
        coalesce_streams=True,
        extra_arguments=["--log-level=ERROR"],
    )
    try:
        asyncio.run(_run_cells(client, folder))
    except CellExecutionError:
        pass
    except (CellTimeoutError, DeadKernelError) as error:
        raise ValueError(f"the run stopped: {error}") from None


async def _run_cells(client: Any, folder: Path) -> None:
    """Unlike ``client.execute``, leave no event loop open, and let Ctrl-C stop the whole build."""
    environment = {name: value for name, value in os.environ.items() if name != "MPLBACKEND"}
    await client.async_start_new_kernel(cwd=str(folder), env=environment | {"LABKIT_PROGRESS": "0"})
    try:
        await client.async_start_new_kernel_client()
        for index, cell in enumerate(client.nb.cells):
            await client.async_execute_cell(cell, index)
    finally:
        if client.kc:
            client.kc.stop_channels()
        if client.km:
            await client.km.shutdown_kernel(now=True)
        # nbclient reports a cancelled cell as a dead kernel.
        if (task := asyncio.current_task()) and task.cancelling():
            raise asyncio.CancelledError


def faults(solution: Notebook, unsolved: Collection[str] = (), stored: bool = True) -> list[str]:
    """List the outputs that a solution must not have.

    The exercises in `unsolved` may be untouched. Outputs that will not be `stored` may be untidy.

    Examples
    --------
    >>> output = {"output_type": "stream", "name": "stderr", "text": "oops"}
    >>> faults({"cells": [{"id": "demo", "outputs": [output]}]})
    ['cell demo wrote to stderr: oops']
    """
    return [
        f"cell {cell['id']} {fault}"
        for cell in solution["cells"]
        for output in cell.get("outputs", [])
        if (fault := _failure(output, unsolved) or (stored and _untidiness(output)))
    ]


def _failure(output: dict[str, Any], unsolved: Collection[str]) -> str | None:
    if output["output_type"] == "error":
        trace = re.sub(r"\x1b\[[\d;]*m", "", "\n".join(output["traceback"]))
        return f"raised {output['ename']}: {output['evalue']}\n{trace}"
    verdict = output.get("metadata", {}).get("labkit")
    if not verdict or verdict["status"] == "passed":
        return None
    if verdict["status"] == "untouched" and verdict["exercise"] in unsolved:
        return None
    return f"does not pass its check of {verdict['exercise']!r}: {verdict['message']}"


def _untidiness(output: dict[str, Any]) -> str | None:
    texts = [text for kind, text in output.get("data", {}).items() if kind.startswith("text/")]
    text = "\n".join("".join(lines) for lines in [output.get("text", ""), *texts])
    text = re.sub(r"base64,[\w+/=]+", "", text)
    if output.get("name") == "stderr":
        return f"wrote to stderr: {text.strip()}"
    if warning := _WARNING.search(text):
        return f"shows a warning: {warning[0]}"
    if path := _MACHINE_PATH.search(text):
        return f"shows a path of this machine: {path[0]}"
    for folder in (Path(sys.prefix), Path(__file__).parents[1]):
        if len(folder.parts) > 1 and str(folder) in text:
            return f"shows a path of this machine: {folder}"
    return None
