"""Write what goes back to the platform, from what an output folder holds."""

import json
from collections.abc import Callable, Sequence
from contextlib import ExitStack, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from zipfile import ZIP_DEFLATED, ZipFile

from labkit.grading.intake.students import Doubt, Student
from labkit.grading.marks.totals import Standing
from labkit.grading.platforms.base import Feedback, Gradebook, platforms
from labkit.grading.platforms.gradebook import (
    Report,
    enter_scores,
    for_upload,
    match,
    read_gradebook,
)
from labkit.workbook.files import write_atomically

FILLED_GRADEBOOK = "upload.csv"
OUTDATED = "upload-outdated.csv"
_KEPT = ".gradebook"
_COLUMN = ".gradebook.json"


def given_gradebook(path: Path, out: Path, homework: str, column: str | None) -> Gradebook:
    """Read a sheet. A column that was chosen for ``out`` before is chosen again if it is there."""
    if not column and (earlier := _kept_column(out)):
        with suppress(ValueError):
            return read_gradebook(path, homework, earlier)
    return read_gradebook(path, homework, column)


def keep_gradebook(out: Path, book: Gradebook) -> None:
    """Keep a copy, so that the upload can follow every later change of a mark."""
    write_atomically(out / _KEPT, book.table.to_bytes())
    write_atomically(out / _COLUMN, json.dumps({"format": 1, "column": book.title}).encode())


def kept_gradebook(out: Path, homework: str) -> Gradebook | None:
    """The sheet that ``out`` was last given. Release 0.1 kept only the whole filled-in one."""
    if (out / _KEPT).exists():
        return read_gradebook(out / _KEPT, homework, _kept_column(out))
    with suppress(ValueError, FileNotFoundError):
        book = read_gradebook(out / FILLED_GRADEBOOK, homework)
        keep_gradebook(out, book)
        return book
    return None


def write_upload(
    out: Path, book: Gradebook | None, standings: Sequence[Standing], most: float
) -> Report:
    """Write ``upload.csv``. Without a gradebook, an old one is set aside."""
    path = out / FILLED_GRADEBOOK
    if book is None:
        if not path.exists():
            return Report()
        path.replace(out / OUTDATED)
        message = f"{path.name} was out of date and is now {OUTDATED}; give --gradebook again."
        return Report([message], [Doubt("upload", message)])
    report = enter_scores(book, standings, most)
    write_atomically(path, for_upload(book))
    waiting = any(standing.awaiting for standing in standings)
    when = " once the written answers are marked" if waiting else ""
    return Report([*report.lines, f"Upload {path}{when}"], report.doubts)


def write_feedback_zip(
    out: Path,
    book: Gradebook | None,
    standings: Sequence[Standing],
    page_of: Callable[[Student], bytes],
) -> Report:
    """Pack the feedback pages as the platform of the download, or of the sheet, takes them."""
    students = [standing.student for standing in standings]
    names = {student.platform for student in students if student.platform}
    names = names or ({book.platform.name} if book else set())
    platform = next((each for each in platforms() if each.name in names), None)
    if platform is None:
        return Report()
    if not platform.feedback_zips:
        return Report([f"{platform.name} takes no zip of feedback; see {out / 'feedback'}"])
    matches = match(book, students) if book and book.of(platform) else None
    left_out = []
    with TemporaryDirectory(prefix=".", dir=out) as drafts, ExitStack() as stack:
        archives = {
            name: stack.enter_context(ZipFile(Path(drafts, name), "w", ZIP_DEFLATED))
            for name in platform.feedback_zips
        }
        for standing in standings:
            student = standing.student
            entries = None if matches is None else matches[student]
            files = [
                *platform.feedback(Feedback(student, standing.path, page_of(student), entries))
            ]
            for archive, name, data in files:
                archives[archive].writestr(name, data)
            if not files:
                left_out.append(student)
        stack.close()
        lines = []
        for name, advice in platform.feedback_zips.items():
            if archives[name].namelist():
                Path(drafts, name).replace(out / name)
                lines.append(f"Return {out / name} {advice}")
            else:
                (out / name).unlink(missing_ok=True)
    message = "Their feedback is in no zip, so return their page by hand."
    if left_out:
        lines.append(f"Feedback to return by hand: {'; '.join(s.name for s in left_out)}")
    return Report(lines, [Doubt("feedback", message, student.key) for student in left_out])


def _kept_column(out: Path) -> str | None:
    with suppress(OSError, ValueError, KeyError, TypeError):
        return str(json.loads((out / _COLUMN).read_bytes())["column"])
    return None
