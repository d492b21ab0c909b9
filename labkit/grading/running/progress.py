"""``labkit progress``: the grader's own runner, on a student's folder and the public seed."""

from collections import Counter
from collections.abc import Iterator
from contextlib import closing
from dataclasses import replace
from pathlib import Path

from labkit.checks import DEFAULT_SEED
from labkit.grading.intake.selection import identify
from labkit.grading.intake.written import written_answers
from labkit.grading.limits import Limits
from labkit.grading.marks.results import GRADED, Mark, Result, number
from labkit.grading.running import pool
from labkit.grading.running.sandbox import bubblewrap
from labkit.grading.running.statements import code_cells
from labkit.ticker import Ticker
from labkit.workbook.courses import Course, Sheet
from labkit.workbook.files import Notebook, NotebookError, read_notebook

_UNTOUCHED = Mark("untouched", 0.0, "not attempted", "", "")


def show_progress(folder: Path | None, limits: Limits, *, course: Course) -> None:
    """Print which exercises pass, fail or are untouched in each of the course's notebooks."""
    folder = folder or (Path("work") if Path("work").is_dir() else Path())
    if not folder.exists():
        raise FileNotFoundError(f"there is no folder {folder}")
    results: dict[str, Result] = {}
    sheets: dict[str, Sheet] = {}
    jobs: list[pool.Job] = []
    notebooks: dict[str, Notebook] = {}
    for path in [folder] if folder.is_file() else sorted(folder.glob("[!.]*.[iI][pP][yY][nN][bB]")):
        try:
            notebooks[path.name] = read_notebook(path)
        except NotebookError as error:
            results[path.name] = Result(error.cause, notes=[str(error)])
    course = course.public().carrying(notebooks)
    for name, notebook in notebooks.items():
        if stem := name if name in dict(course.carried) else identify(notebook, course=course):
            try:
                sheet = sheets[name] = course.of(stem)
            except ValueError as error:
                results[name] = Result("damaged checks", notes=[f"Its checks fail: {error}"])
                continue
            marks = {exercise.name: _UNTOUCHED for exercise in sheet.exercises}
            results[name] = Result(GRADED, marks, written_answers(notebook, sheet))
            jobs += [(name, stem, notebook)] if _has_new_code(notebook, sheet) else []
    if not results:
        raise ValueError(f"{folder} holds no notebook of the course; `labkit start` makes a folder")

    sandbox = bool(jobs) and bubblewrap.obstacle() is None
    settings = pool.Settings(DEFAULT_SEED, limits, sandbox, figures=False, course=course)
    finished = pool.run_all(jobs, settings, min(pool.cores(), len(jobs) // 2))
    with Ticker("Running your notebooks", delay=0.5) as ticker, closing(finished):
        for count, (name, result) in enumerate(finished, 1):
            results[name] = _allowing_for_age(result, notebooks[name])
            ticker.update(count / len(jobs))

    lines = [
        line
        for name in sorted(results)
        for line in _describe(name, results[name], sheets.get(name))
    ]
    total = Counter(mark.status for result in results.values() for mark in result.marks.values())
    lines.append(
        f"\n{total['passed']} passed, {total['failed']} failed, {total['untouched']} untouched"
    )
    print("\n".join(lines))


def _has_new_code(notebook: Notebook, sheet: Sheet) -> bool:
    blank = sheet.handout()
    return blank is None or code_cells(notebook) != code_cells(blank)


def _allowing_for_age(result: Result, notebook: Notebook) -> Result:
    """An exercise that a later release added is not one that the student failed."""
    code = "\n".join(code_cells(notebook))
    if not (absent := [name for name in result.marks if name not in code]):
        return result
    note = f"This copy lacks {', '.join(absent)}. `labkit start` brings the newest version."
    marks = result.marks | dict.fromkeys(absent, _UNTOUCHED)
    return replace(result, marks=marks, notes=[*result.notes, note])


def _describe(name: str, result: Result, sheet: Sheet | None) -> Iterator[str]:
    if sheet is None or result.status != GRADED:
        yield f"{name}: cannot be checked. {' '.join(result.notes)}"
        return
    statuses = [mark.status for mark in result.marks.values()]
    if set(statuses) == {"untouched"} and not any(result.written.values()) and not result.notes:
        yield f"{name}: all {len(statuses)} untouched"
        return
    line = f"{name}: {statuses.count('passed')} of {len(statuses)} passed"
    if sheet.graded:
        earned = sum(round(e.points * result.marks[e.name].share, 2) for e in sheet.exercises)
        most = sum(exercise.points for exercise in sheet.exercises)
        line += f", {number(earned)} of {number(most)} points from the checks"
    yield line
    for exercise, mark in result.marks.items():
        credit = f", {mark.share:.0%} credit" if 0 < mark.share < 1 else ""
        why = f" ({mark.cause}{credit})" if mark.status == "failed" else ""
        yield f"  {mark.status:<10} {exercise}{why}"
    for question, answer in result.written.items():
        yield f"  {'written' if answer else 'unwritten':<10} {question} (your instructor marks it)"
    yield from (f"  Note: {note}" for note in result.notes)
