"""Time `labkit grade` beside `nbgrader autograde` and `generate_feedback`, on homework 2.

    python -m venv nbg && nbg/bin/pip install nbgrader
    python benchmarks/grading_nbgrader.py nbg/bin/nbgrader [--size 30] [--jobs 2]

Both grade the same answers with the same checks, in kernels of this environment. nbgrader is also
timed with its test cells emptied, which is the least that any tests could cost it.
"""

import argparse
import csv
import json
import os
import subprocess
import sys
import tempfile
import time
import zipfile
from pathlib import Path

from grading_class import SHEET, homework
from grading_scale import grade_command, measure, mistakes

from labkit.workbook.files import Notebook, dump_notebook

KERNEL = {
    "argv": [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"],
    "display_name": "labkit",
    "language": "python",
}
TEST = "verdict = labkit.assess({0!r}, {0})\ndisplay(verdict)\nassert verdict.passed"


def for_nbgrader(notebook: Notebook, checks: bool) -> bytes:
    """The same notebook, with nbgrader's marks on its answer cells and check cells."""
    cells = [dict(cell) for cell in notebook["cells"]]
    for exercise in SHEET.exercises:
        for cell in cells:
            role = {"grade_id": cell["id"], "schema_version": 3, "task": False}
            if cell["source"].startswith(f"def {exercise.name}("):
                role |= {"solution": True, "grade": False, "locked": False}
            elif cell["source"].startswith(f'labkit.check("{exercise.name}"'):
                role |= {
                    "solution": False,
                    "grade": True,
                    "locked": True,
                    "points": exercise.points,
                }
                cell["source"] = TEST.format(exercise.name) if checks else "pass"
            else:
                continue
            cell["metadata"] = {"nbgrader": role}
    kernel = {"name": "labkit", "display_name": "labkit", "language": "python"}
    return dump_notebook(notebook | {"cells": cells, "metadata": {"kernelspec": kernel}})


def time_nbgrader(program: Path, folder: Path, work: dict, checks: bool) -> float:
    files = {f"submitted/{name}/hw2/hw2.ipynb": notebook for name, (notebook, _) in work.items()}
    files["source/hw2/hw2.ipynb"] = homework(0, plain=True)[0]
    contents = {name: for_nbgrader(notebook, checks) for name, notebook in files.items()}
    contents["jupyter/kernels/labkit/kernel.json"] = json.dumps(KERNEL).encode()
    for name, data in contents.items():
        (folder / name).parent.mkdir(parents=True)
        (folder / name).write_bytes(data)

    def nbgrader(*words: str) -> None:
        environment = os.environ | {"JUPYTER_PATH": str(folder / "jupyter")}
        environment["PATH"] = os.pathsep.join([str(program.parent), *os.get_exec_path()])
        done = subprocess.run([program, *words], cwd=folder, env=environment, capture_output=True)
        if done.returncode:
            raise SystemExit(done.stderr.decode())

    nbgrader("generate_assignment", "hw2")
    start = time.perf_counter()
    nbgrader("autograde", "hw2")
    nbgrader("generate_feedback", "hw2")
    seconds = time.perf_counter() - start
    if checks:
        nbgrader("export")
        with (folder / "grades.csv").open(newline="") as file:
            scores = {row["student_id"]: float(row["score"]) for row in csv.DictReader(file)}
        # An assertion gives no partial credit.
        expected = {
            name: sum(e.points for e in SHEET.exercises if points[e.name] == e.points)
            for name, (_, points) in work.items()
        }
        if scores != expected:
            raise SystemExit(f"nbgrader gave {scores}, not {expected}")
    return seconds


def time_labkit(folder: Path, work: dict, jobs: int) -> float:
    folder.mkdir()
    with zipfile.ZipFile(folder / "class.zip", "w") as archive:
        for name, (notebook, _) in work.items():
            archive.writestr(f"{name}.ipynb", dump_notebook(notebook))
    seconds, _ = measure(grade_command(jobs), folder)
    if wrong := mistakes(folder, {name: ("graded", points) for name, (_, points) in work.items()}):
        raise SystemExit("\n".join(wrong))
    return seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("nbgrader", type=Path, help="the nbgrader program")
    parser.add_argument("--size", type=int, default=30)
    parser.add_argument("--jobs", type=int, default=2)
    options = parser.parse_args()
    os.environ |= {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    work, alike = (
        {f"s{number}": homework(number, same, plain=True) for number in range(options.size)}
        for same in (False, True)
    )
    program = options.nbgrader.absolute()
    with tempfile.TemporaryDirectory() as temporary:
        root = Path(temporary)
        seconds = {
            "nbgrader": time_nbgrader(program, root / "a", work, checks=True),
            "nbgrader, with empty tests": time_nbgrader(program, root / "b", work, checks=False),
            "labkit, no two answers alike": time_labkit(root / "c", work, options.jobs),
            "labkit, a few styles of answer": time_labkit(root / "d", alike, options.jobs),
        }
    for label, total in seconds.items():
        ratio = seconds["nbgrader"] / total
        print(
            f"{label:32}{total / options.size:6.2f} s a submission {ratio:6.1f} × nbgrader's speed"
        )


if __name__ == "__main__":
    main()
