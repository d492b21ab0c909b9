"""Moodle: ``<name>_<id>_assignsubmission_file/<file>``, and the grading worksheet."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import pairwise
from pathlib import Path

from labkit.grading.intake.names import may_be_same
from labkit.grading.intake.students import Student
from labkit.grading.intake.uploads import Upload
from labkit.grading.platforms.base import FEEDBACK_ZIP, Claim, Entry, Feedback, Gradebook, Platform
from labkit.grading.platforms.columns import choose_column, with_score
from labkit.grading.platforms.table import Rows, Table, fold, parse_number, with_title

GROUPS_ZIP = "feedback-by-group.zip"

# The default group has no id.
_FILE = re.compile(r"(?P<name>.+?)(?:_(?P<id>\d+))?_assignsubmission_[a-z]+(?:_(?P<file>.*))?")
# Moodle translates this word, and every title, into the instructor's language.
_PARTICIPANT = re.compile(r"(?![\W\d])\D+?(\d+)")
_ADDRESS = re.compile(r"\S+@\S+")
_NO_ID = "0"


class Moodle(Platform):
    """A folder's id is a participant's or a group's. The two can coincide, so names decide."""

    name = "Moodle"
    sheet = "a Moodle grading worksheet, with an Identifier column"
    feedback_zips = {
        FEEDBACK_ZIP: 'under "Upload multiple feedback files in a zip"',
        GROUPS_ZIP: "instead if your Moodle reads group ids: check whom its next page names",
    }

    def claims(
        self, uploads: Sequence[Upload], homework: str, book: Gradebook | None
    ) -> dict[Upload, Claim]:
        """In folders or flat."""
        return {
            upload: Claim(match["name"], match["id"] or _NO_ID, match["file"] or "")
            for upload in uploads
            if (match := next(filter(None, map(_FILE.fullmatch, upload.parts)), None))
        }

    def find_header(self, rows: Rows) -> int | None:
        """The row with Identifier, or in another language the one above the first participant."""
        if (index := with_title("identifier")(rows)) is not None:
            return index
        filled = [index for index, row in enumerate(rows) if any(map(str.strip, row))]
        for index, below in pairwise(filled):
            wide = sum(map(bool, rows[index])) > 4 and len(rows[below]) > 4
            if wide and _PARTICIPANT.fullmatch(rows[below][0].strip()):
                return index
        return None

    def read(self, table: Table, path: Path, homework: str, column: str | None) -> Gradebook:
        """The worksheet is one assignment's. In any language its columns keep their order."""
        header = table.header
        [first] = table.columns("identifier") or [0]
        records = [r for r in table.records() if _PARTICIPANT.fullmatch(r[0][first].strip())]
        # The maximum, one number all the way down, follows the grade.
        numbers = [{parse_number(row[i]) for row, _ in records} for i in range(len(header))]
        maxima = [i for i, found in enumerate(numbers) if len(found) == 1 and None not in found]
        grades = [i - 1 for i in maxima if i + 1 not in maxima and i > first + 1]
        grades = table.columns("grade") or grades
        wanted = column or (header[grades[0]] if len(grades) == 1 else None)
        index = choose_column(table, dict(enumerate(header)), path, homework, wanted)
        [top] = table.columns("maximum grade") or [index + 1]
        if "scale" in header:
            raise ValueError(f"{path} grades on a scale; set the assignment's grade type to Point")
        if records and "maximum grade" in header and top not in maxima:
            raise ValueError(f"{path} should have one number all the way down Maximum Grade")
        entries = []
        for row, cell in records:
            name = cell["full name"] or row[first if "identifier" in header else first + 1].strip()
            addresses = [text.strip() for text in row if _ADDRESS.fullmatch(text.strip())]
            logins = [*filter(None, [cell["username"], *addresses])]
            late = bool(re.search(r"\blate\b", fold(cell["status"]))) if cell["status"] else None
            identifier = re.sub(r"\D", "", row[first])
            aliases = [name, cell["id number"], *logins]
            login = next(iter(logins), "").partition("@")[0]
            entries.append(Entry(row, identifier, name, aliases, cell["group"], late, login))
        maximum = next(iter(numbers[top])) if top in maxima else None
        return Gradebook(table, index, maximum, entries)

    def rows_of(self, student: Student, book: Gradebook) -> list[Entry]:
        """A group's members, or the participant whose id and name both fit."""
        name = student.plain_name
        if groups := _groups(book).get(fold(_clean(name))):
            # Two groups' names may differ only in what a file name cannot hold.
            return next(iter(groups.values())) if len(groups) == 1 else []
        rows = book.by_id.get(student.id, [])
        garbled = book.table.encoding == "cp1252" and not name.isascii()
        return [entry for entry in rows if garbled or _may_be(name, entry)]

    def upload(self, book: Gradebook) -> Table:
        """The whole worksheet, with decimal points: an English site reads 7,5 as 7."""
        rows = [book.table.rows[book.table.top]]
        for entry in book.entries:
            if entry in book.scores:
                rows.append(with_score(book, entry.row, book.scores[entry]))
            elif not entry.row[book.column].strip():
                rows.append(entry.row)
        return replace(book.table, rows=rows, top=0)

    def feedback(self, item: Feedback) -> Iterator[tuple[str, str, bytes]]:
        """Some versions take a group's feedback by each member's id, others by the group's."""
        student, name = item.student, item.student.plain_name
        folders = [(FEEDBACK_ZIP, entry.name, entry.id) for entry in item.entries or ()]
        if student.platform == self.name and student.id != _NO_ID:
            if item.entries is None:
                folders.append((FEEDBACK_ZIP, name, student.id))
            elif any(
                fold(_clean(cell)) == fold(name)
                for e in item.entries
                for cell in e.row[1:]
                if cell != e.name
            ):
                folders.append((GROUPS_ZIP, name, student.id))
        for archive, owner, identifier in folders:
            folder = f"{_clean(owner)}_{identifier}_assignsubmission_file_"
            yield archive, f"{folder}/feedback.html", item.page


def _may_be(name: str, entry: Entry) -> bool:
    # With names hidden, the folder is "Participant_11" and the sheet has no name.
    return any(may_be_same(name, other) for other in (entry.name, entry.row[0]))


@lru_cache(maxsize=1)
def _groups(book: Gradebook) -> dict[str, dict[str, list[Entry]]]:
    """By folder name, each group's members. In a translation, any early column may name it."""
    found: dict[str, dict[str, list[Entry]]] = {}
    english = "identifier" in book.table.header
    for entry in book.entries:
        for group in filter(None, [entry.group] if english else entry.row[2 : book.column]):
            if group != entry.name:
                found.setdefault(fold(_clean(group)), {}).setdefault(group, []).append(entry)
    return found


def _clean(name: str) -> str:
    """A name as Moodle puts it into a file's."""
    return re.sub(r"""[&<>"`|':\\/\0-\x1f]""", "", name.replace("&amp;", "&").replace("_", " "))


PLATFORM = Moodle()
