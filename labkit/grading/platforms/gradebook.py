"""Read any platform's sheet, match the class to its rows, and say who matched nothing."""

import codecs
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from labkit.grading.intake.names import personal_part
from labkit.grading.intake.students import Doubt, Student
from labkit.grading.marks.results import number
from labkit.grading.marks.totals import Standing
from labkit.grading.platforms.base import Entry, Gradebook, platform_of, platforms
from labkit.grading.platforms.table import Rows, fold, read_table

_LISTS = {
    "no row": "Submissions that match no row",
    "no submission": "Rows with no submission",
    "no score": "Left alone, as there is no score",
    "excused": "Left excused",
}


@dataclass(frozen=True)
class Report:
    """What to print, and the same doubts one by one."""

    lines: list[str] = field(default_factory=list)
    doubts: list[Doubt] = field(default_factory=list)


def read_gradebook(path: Path, homework: str, column: str | None = None) -> Gradebook:
    """Read a sheet. ``column`` is a title, for when the homework's name does not settle it."""

    def find_header(rows: Rows) -> int | None:
        found = (platform.find_header(rows) for platform in platforms())
        return next((index for index in found if index is not None), None)

    table = read_table(path, find_header, "; or ".join(each.sheet for each in platforms()))
    return platform_of(table).read(table, path, homework, column)


def match(book: Gradebook, students: Sequence[Student]) -> dict[Student, list[Entry]]:
    """Each student's row, or a group's rows. A doubtful match is no match."""
    chosen = {
        student: [entry for row in book.chosen[student.key] for entry in book.by_id.get(row, [])]
        for student in students
        if student.key in book.chosen
    }
    taken = {entry for entries in chosen.values() for entry in entries}
    found = {
        student: chosen[student]
        if student in chosen
        else [entry for entry in _rows_of(student, book) if entry not in taken]
        for student in students
    }
    claims = Counter(entry for entries in found.values() for entry in set(entries))
    return {student: [e for e in entries if claims[e] == 1] for student, entries in found.items()}


def with_sheet_details(student: Student, entries: Sequence[Entry]) -> Student:
    """Most platforms tell a login only in their sheet, and Moodle tells lateness there too."""
    if not entries:
        return student
    login = student.login or (entries[0].login if len(entries) == 1 else "")
    return replace(
        student, login=login, late=entries[0].late if student.late is None else student.late
    )


def enter_scores(book: Gradebook, standings: Sequence[Standing], most: float) -> Report:
    """Set ``book.scores``, scaled from ``most`` points to the sheet's maximum."""
    matches = match(book, [standing.student for standing in standings])
    scale = book.maximum / most if book.maximum and most else 1.0
    book.scores.clear()
    listed: list[tuple[str, Doubt]] = []
    for standing in standings:
        student, entries = standing.student, matches[standing.student]
        found = []
        # The instructor may choose no row at all.
        if not entries and book.chosen.get(student.key) != []:
            found.append(("no row", _why_no_row(student, book)))
        if entries and student.id and student.key not in book.chosen:
            found.append(("group", book.platform.remark(student, entries)))
        if standing.score is None:
            found.append(("no score", "There is no score, so nothing is uploaded."))
        listed += [
            (student.name, Doubt(kind, message, student.key, standing.path))
            for kind, message in found
            if message
        ]
        for entry in entries:
            if fold(entry.row[book.column]) in ("ex", "excused", "exempt"):
                message = f"{entry.name} is excused, so nothing is uploaded."
                listed.append((entry.name, Doubt("excused", message, student.key)))
            elif standing.score is not None:
                book.scores[entry] = standing.score * scale
    matched = {entry for entries in matches.values() for entry in entries}
    for entry in book.entries:
        if entry not in matched:
            listed.append((entry.name, Doubt("no submission", f"{entry.name} has no submission.")))
    return Report(_lines(book, most, listed), [doubt for _, doubt in listed])


def fill(book: Gradebook, standings: Sequence[Standing], most: float) -> list[str]:
    """Enter the scores, and return what the instructor should know."""
    return enter_scores(book, standings, most).lines


def for_upload(book: Gradebook) -> bytes:
    """The platform's sheet as it reads it: header first, no tabs, and UTF-8.

    A code page is kept, because converting from the wrong one would alter the other cells.
    """
    table = book.platform.upload(book)
    table = replace(table, preamble="", separator=";" if table.separator == ";" else ",")
    if table.encoding not in ("utf-8", "cp1252"):
        table = replace(table, encoding="utf-8", byte_order_mark=codecs.BOM_UTF8)
    return table.to_bytes()


def _rows_of(student: Student, book: Gradebook) -> list[Entry]:
    # One platform's ids mean nothing to another.
    if student.id and student.platform in ("", book.platform.name):
        return book.platform.rows_of(student, book)
    name = student.name.rpartition("/")[2]
    return book.named(name) or book.named(personal_part(name, book.title))


def _why_no_row(student: Student, book: Gradebook) -> str:
    if entries := _rows_of(student, book):
        return f"Another submission also fits the row of {entries[0].name}, so it is not filled."
    return "No single row of the gradebook fits, so nothing is uploaded."


def _lines(book: Gradebook, most: float, listed: list[tuple[str, Doubt]]) -> list[str]:
    filled = f"{len(book.scores)} of {len(book.entries)} rows under {book.title!r}"
    lines = [f"{book.platform.name} gradebook: filled in {filled}."]
    if not book.maximum:
        lines.append(f"The sheet states no maximum; the scores are out of {number(most)}.")
    elif book.maximum != most:
        lines.append(f"Scaled from {number(most)} points to the sheet's {number(book.maximum)}.")
    for kind, label in _LISTS.items():
        if names := [name for name, doubt in listed if doubt.kind == kind]:
            lines.append(f"{label}: {'; '.join(names)}")
    lines += [f"{name}: {doubt.message}" for name, doubt in listed if doubt.kind not in _LISTS]
    if book.table.encoding == "cp1252":
        lines.append(
            "The sheet keeps its Windows code page. Tell Moodle which it is; for another platform, "
            "save the sheet as CSV UTF-8."
        )
    return lines
