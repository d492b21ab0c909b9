"""The autograder zip, run in Gradescope's folder layout."""

import json
import os
import shlex
import subprocess
import sys
import zipfile

import pytest
from grading.copies import TRIANGULAR, WRONG_WEIBULL, Copy, folder_of

from labkit.cli import main

unix = pytest.mark.skipif(os.name == "nt", reason="the autograder is a Bash script")


@pytest.fixture
def archive(tmp_path):
    assert main(["gradescope", "hw2", "--out", str(tmp_path)]) == 0
    return tmp_path / "hw2_autograder.zip"


def results(archive, submission):
    root = folder_of(archive.parent / "autograder", {"submission/mine.ipynb": submission})
    with zipfile.ZipFile(archive) as opened:
        opened.extractall(root / "source")
        # In place of the environment that setup.sh downloads.
        python = f'#!/bin/sh\nexec {shlex.quote(sys.executable)} "$@"\n'.encode()
        folder_of(
            root, {"run_autograder": opened.read("run_autograder"), "venv/bin/python": python}
        )
    for script in ("run_autograder", "venv/bin/python"):
        (root / script).chmod(0o755)
    environment = os.environ | {"AUTOGRADER_ROOT": str(root)}
    subprocess.run(["./run_autograder"], cwd=root, env=environment, check=True)
    return json.loads((root / "results/results.json").read_bytes())


@unix
def test_the_autograder_scores_each_exercise(archive):
    report = results(archive, Copy(WRONG_WEIBULL, TRIANGULAR).bytes())
    assert [test["score"] for test in report["tests"]] == [0, 0, 2, 0, 0, 0, 0]
    assert (report["score"], sum(test["max_score"] for test in report["tests"])) == (2, 16)
    assert "power" in report["tests"][0]["output"]


@unix
def test_a_damaged_submission_is_told_why(archive):
    assert "mine.ipynb is an HTML page" in results(archive, b"<html></html>")["output"]


def test_the_zip_has_executable_scripts_at_its_root_and_no_solution(archive):
    with zipfile.ZipFile(archive) as opened:
        for script in ("setup.sh", "run_autograder"):
            assert opened.getinfo(script).external_attr >> 16 & 0o111 == 0o111
        notebooks = [name for name in opened.namelist() if name.endswith(".ipynb")]
        assert notebooks == ["labkit/notebooks/hw2_inversion.ipynb"]
        assert b"BEGIN SOLUTION" not in opened.read(notebooks[0])


def test_writing_the_zip_again_keeps_its_seed(archive):
    def seed():
        with zipfile.ZipFile(archive) as opened:
            return opened.read("seed.json")

    first = seed()
    assert main(["gradescope", "hw2", "--out", str(archive)]) == 0
    assert seed() == first
