"""Wherever labkit starts a kernel, it starts another if the first finds its port taken."""

import subprocess
import sys

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook

from labkit.grading.running.sandbox import environment
from labkit.grading.running.sandbox.launcher import Launcher
from labkit.workbook import outputs

# A kernel reads its settings after its ports are chosen, and before it opens them.
TAKE_A_PORT = """
import json, pathlib, socket, sys
log = pathlib.Path(__file__).with_name("starts")
log.write_text(log.read_text() + "x")
if len(log.read_text()) <= {times}:
    chosen = json.loads(pathlib.Path(sys.argv[sys.argv.index("-f") + 1]).read_text())
    sys.taken_port = socket.create_server((chosen["ip"], chosen["shell_port"]))
"""


@pytest.fixture
def take_a_port(tmp_path, monkeypatch):
    """Take a port from the next kernels, and return a function that counts the starts."""
    profile = tmp_path / "ipython" / "profile_default"
    profile.mkdir(parents=True)
    (profile / "starts").touch()
    monkeypatch.setenv("IPYTHONDIR", str(profile.parent))
    monkeypatch.setattr(environment, "_INHERITED", f"{environment._INHERITED} IPYTHONDIR")

    def take(times):
        (profile / "ipython_kernel_config.py").write_text(TAKE_A_PORT.format(times=times))
        return lambda: len((profile / "starts").read_text())

    return take


def notebook(source):
    return new_notebook(cells=[new_code_cell(source)])


def nbval_on(folder, source):
    nbformat.write(notebook(source), folder / "one.ipynb")
    command = [sys.executable, "-m", "pytest", "--nbval-lax", "--nbval-current-env", "one.ipynb"]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True).stdout


def test_nbval_starts_again(take_a_port, tmp_path):
    starts = take_a_port(times=1)
    assert "1 passed" in nbval_on(tmp_path, "6 * 7")
    assert starts() == 2


def test_the_build_starts_again(take_a_port, tmp_path):
    starts = take_a_port(times=1)
    (cell,) = outputs.execute(notebook("print(6 * 7)"), tmp_path)["cells"]
    assert ["".join(output["text"]) for output in cell["outputs"]] == ["42\n"]
    assert starts() == 2


def test_a_grader_that_cannot_fork_starts_again(take_a_port):
    starts = take_a_port(times=1)
    with Launcher(sandbox=False, fork=False) as cold, cold.session(0, 2048) as session:
        assert session.run("raise KeyError(6 * 7)", 60).error == "KeyError: 42"
    assert starts() == 2


def test_the_third_failure_is_reported(take_a_port, tmp_path):
    starts = take_a_port(times=99)
    with pytest.raises(OSError, match="no kernel would start"):
        outputs.execute(notebook("6 * 7"), tmp_path)
    assert starts() == 3


def test_a_notebook_that_kills_its_kernel_is_not_run_again(take_a_port, tmp_path):
    starts = take_a_port(times=0)
    with pytest.raises(ValueError, match="the run stopped"):
        outputs.execute(notebook("import os; os._exit(1)"), tmp_path)
    assert starts() == 1
