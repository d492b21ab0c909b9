"""Grade made-up classes, verify every mark, and show how time and memory grow with their size.

python benchmarks/grading_scale.py [--sizes 30 300] [--jobs 2] [--alike] [--keep DIR]
"""

import argparse
import contextlib
import csv
import subprocess
import sys
import tempfile
import time
import zipfile
from pathlib import Path

import psutil
from grading_class import pupil


def measure(words: list[str], folder: Path) -> tuple[float, float]:
    """A command's seconds, and the peak megabytes of all its processes together."""
    start, peak = time.perf_counter(), 0
    with psutil.Popen(words, cwd=folder, stdout=subprocess.DEVNULL) as command:
        while True:
            with contextlib.suppress(psutil.TimeoutExpired):
                if command.wait(0.5):
                    raise SystemExit(f"{' '.join(words)} failed")
                return time.perf_counter() - start, peak / 2**20
            with contextlib.suppress(psutil.Error):
                family = [command, *command.children(recursive=True)]
                usages = [process.memory_full_info() for process in family]
                # PSS shares a forked page out among its users, but only Linux reports it.
                peak = max(peak, sum(getattr(usage, "pss", usage.rss) for usage in usages))


def grade_command(jobs: int) -> list[str]:
    return [
        sys.executable,
        "-m",
        "labkit",
        "grade",
        "hw2",
        "class.zip",
        "--out=out",
        f"--jobs={jobs}",
    ]


def mistakes(folder: Path, expected: dict[str, tuple[str, dict[str, float]]]) -> list[str]:
    """Every difference between grades.csv and each student's expected status and points."""
    with (folder / "out/grades.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = {row["student"]: row for row in csv.DictReader(file)}
    found = [f"{name} is unexpected" for name in rows.keys() - expected.keys()]
    for name, (status, points) in expected.items():
        wanted = {"status": status, "score": f"{sum(points.values()):g}" if points else ""}
        wanted |= {exercise: f"{mark:g}" for exercise, mark in points.items()}
        row = rows.get(name, {})
        found += [
            f"{name}: {k} is {row.get(k)!r}, not {v!r}"
            for k, v in wanted.items()
            if row.get(k) != v
        ]
    return found


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--sizes", type=int, nargs="+", default=[30, 300])
    parser.add_argument("--jobs", type=int, default=2)
    parser.add_argument("--alike", action="store_true", help="let classmates' draws be identical")
    parser.add_argument("--keep", type=Path, help="leave the classes and their results here")
    options = parser.parse_args()
    wrong, figures = [], []
    with tempfile.TemporaryDirectory() as temporary:
        for size in options.sizes:
            folder = (options.keep or Path(temporary)) / str(size)
            folder.mkdir(parents=True)
            expected = {}
            with zipfile.ZipFile(folder / "class.zip", "w", zipfile.ZIP_DEFLATED) as archive:
                for student in (pupil(number, options.alike) for number in range(size)):
                    archive.writestr(student.file, student.data)
                    expected[student.name] = student.status, student.points
            seconds, megabytes = measure(grade_command(options.jobs), folder)
            errors = mistakes(folder, expected)
            again, _ = measure(grade_command(options.jobs), folder)
            print(
                f"{size} submissions: {seconds:.1f} s, {seconds / size:.2f} s each, peak "
                f"{megabytes:.0f} MB, {len(errors)} wrong marks; run again unchanged: {again:.1f} s"
            )
            wrong += errors
            figures.append((seconds / size, megabytes))
    if len(figures) > 1:
        each, memory = (last / first for first, last in zip(figures[0], figures[-1], strict=True))
        print(f"Last class over first: time a submission {each:.2f}, peak memory {memory:.2f}")
    print(*wrong, sep="\n", end="\n" * bool(wrong))
    return bool(wrong)


if __name__ == "__main__":
    sys.exit(main())
