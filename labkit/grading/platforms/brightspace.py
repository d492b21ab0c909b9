"""Brightspace: ``<user id>-<folder id> - <name> - <date>/<file>``, and the export of grades."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from labkit.grading.intake.students import Student
from labkit.grading.intake.uploads import Upload
from labkit.grading.platforms.base import FEEDBACK_ZIP, Claim, Entry, Feedback, Gradebook, Platform
from labkit.grading.platforms.columns import choose_column, narrowed
from labkit.grading.platforms.table import Rows, Table, parse_number, with_title

_FILE = re.compile(
    r"(?P<folder>(?P<id>\d+)-\d+ - (?P<name>.+?) ?- "
    r"(?P<date>(?:[^\W\d_]+\.? \d\d?,?|\d\d?\.?(?: de)? [^\W\d_]+\.?,?(?: de)?) \d{4},?"
    r"|\d{4}-\d\d-\d\d)"
    r" (?P<hour>\d\d?)[_.:h]?(?P<minute>\d\d)(?:\s?(?P<half>[AaPp])\.?\s?[Mm]\.?)?)"
    r"(?: - (?P<file>.+))?"
)
_UNDATED = re.compile(r"(?P<folder>(?P<id>\d+)-\d+ - (?P<name>.+?) ?- .*\d.*?)(?: - (?P<file>.+))?")
# The starts of each month's name in English, Dutch, French, Spanish, Portuguese and German.
_MONTHS = (
    "jan|ene f[eé][bv] m[aä]a?r|mrt a[pvb]r ma[iy]|mei "
    "jun|juin jul|juil aug|ao|ago se[pt] o[cku]t nov d[eéi][cz]"
)
_ITEM = re.compile(r"(?P<title>.*?) points grade(?: <(?P<details>.*)>)?")
_END = "end-of-line indicator"


class Brightspace(Platform):
    """The id in a folder's name is in no sheet, so students are matched by name."""

    name = "Brightspace"
    sheet = "a Brightspace export, with an OrgDefinedId or Username column"
    feedback_zips = {FEEDBACK_ZIP: 'under "Add Feedback Files"'}

    def claims(
        self, uploads: Sequence[Upload], homework: str, book: Gradebook | None
    ) -> dict[Upload, Claim]:
        """A folder for each attempt, or flat. A group's attempts bear different members' names."""
        claims, names = {}, dict[str, str]()
        for upload in uploads:
            if match := _match(upload):
                order = _time(match)
                doubt = "" if order else "Its date cannot be read, so check which attempt counts."
                name = names.setdefault(match["id"], match["name"])
                claims[upload] = Claim(name, match["id"], match["file"] or "", order, doubt=doubt)
        return claims

    def is_its_own(self, upload: Upload) -> bool:
        """The download's table of contents."""
        return upload.name == "index.html"

    def find_header(self, rows: Rows) -> int | None:
        """The row with an OrgDefinedId, or with the mark that ends each line."""
        return with_title("orgdefinedid", _END)(rows)

    def read(self, table: Table, path: Path, homework: str, column: str | None) -> Gradebook:
        """A title holds the maximum, as in ``HW2 Points Grade <Numeric MaxPoints:20>``."""
        found = {i: m for i, title in enumerate(table.header) if (m := _ITEM.fullmatch(title))}
        if not found or not table.columns("orgdefinedid", "username"):
            raise ValueError(f'{path} needs a key field and "Points grade"; export it with both')
        index = choose_column(
            table, {i: m["title"] for i, m in found.items()}, path, homework, column
        )
        maximum = re.search(r"maxpoints:(\S+)", found[index]["details"] or "")
        entries = []
        for row, cell in table.records():
            number, login = (
                cell[title].removeprefix("#") for title in ("orgdefinedid", "username")
            )
            if number or login:
                name = f"{cell['first name']} {cell['last name']}".strip() or login or number
                aliases = [name, number, login, cell["email"]]
                entries.append(Entry(row, number or login, name, aliases, login=login))
        return Gradebook(table, index, parse_number(maximum[1]) if maximum else None, entries)

    def rows_of(self, student: Student, book: Gradebook) -> list[Entry]:
        """Some sites put a username before the name, and a group's name stands there too."""
        name = student.plain_name
        return next(filter(None, map(book.named, [name, *name.split(" - ")])), [])

    def remark(self, student: Student, entries: list[Entry]) -> str:
        """A group's folder names only the member who handed it in."""
        first, _, rest = student.name.partition(" - ")
        if not rest or first.casefold() in map(str.casefold, entries[0].aliases):
            return ""
        return (
            f"The mark goes to {entries[0].name}. If {first} is a group, its other members are "
            "among the rows with no submission."
        )

    def upload(self, book: Gradebook) -> Table:
        """The key fields and this item, and a # to end each line."""
        table = narrowed(
            book, [*sorted(book.table.columns("orgdefinedid", "username")), book.column]
        )
        header, *rows = table.rows
        rows = [[*header, "End-of-Line Indicator"], *([*row, "#"] for row in rows)]
        return replace(table, rows=rows, separator=",")

    def feedback(self, item: Feedback) -> Iterator[tuple[str, str, bytes]]:
        """In the folder of the attempt that counted."""
        if match := next(filter(None, map(_part, item.path.split("/"))), None):
            joint = " - " if match["file"] else "/"
            yield FEEDBACK_ZIP, f"{match['folder']}{joint}feedback.html", item.page


def _part(part: str) -> re.Match[str] | None:
    return _FILE.fullmatch(part) or _UNDATED.fullmatch(part)


def _match(upload: Upload) -> re.Match[str] | None:
    return next(filter(None, map(_part, upload.parts)), None)


def _time(match: re.Match[str]) -> tuple[int, ...]:
    """The year, month, day, hour and minute, or nothing if they cannot be read."""
    if match.re is _UNDATED:
        return ()
    day = [int(digits) for digits in re.findall(r"\d+", match["date"])]
    if len(day) == 2:
        word = re.sub(r"\bde\b|[\W\d]", "", match["date"].casefold())
        months = [n for n, start in enumerate(_MONTHS.split(), 1) if re.match(start, word)]
        if not months:
            return ()
        day = [day[1], months[0], day[0]]
    hour = int(match["hour"])
    if match["half"]:
        hour = hour % 12 + (12 if match["half"] in "Pp" else 0)
    return (*day, hour, int(match["minute"]))


PLATFORM = Brightspace()
