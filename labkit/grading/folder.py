"""A grading folder in use: totals, sheets and pages follow each entry, and no notebook is run."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path

from filelock import FileLock

from labkit.grading.attention import Item, needs_attention
from labkit.grading.intake.selection import with_files_beside
from labkit.grading.intake.students import Student
from labkit.grading.marks.entries import ENTRIES_FILE, Entries
from labkit.grading.marks.grades_csv import GRADES_FILE, grades_csv
from labkit.grading.marks.last_run import RUN_FILE, Attempt, Handed, LastRun
from labkit.grading.marks.marks_csv import Marked
from labkit.grading.marks.merging import InstructorsMarks
from labkit.grading.marks.results import Result
from labkit.grading.marks.store import ResultCache
from labkit.grading.marks.totals import Standing, worth
from labkit.grading.pages.reports import write_pages
from labkit.grading.platforms import returns
from labkit.grading.platforms.base import platforms
from labkit.grading.platforms.gradebook import Report, match
from labkit.workbook.files import write_atomically


def lock(out: Path) -> FileLock:
    """Held while a folder's records change, since ``grade`` and ``mark`` may run at once."""
    return FileLock(out / ".lock", timeout=60)


def withdraw(out: Path, *names: str) -> None:
    """Remove the feedback zips and these files, so that no outdated one goes to the platform."""
    for name in {*names, *(name for platform in platforms() for name in platform.feedback_zips)}:
        # If Excel holds the file, writing it anew fails as well, and that is reported.
        with suppress(PermissionError):
            (out / name).unlink(missing_ok=True)


class GradingFolder:
    """The state of ``out``. Read it, or change it, only inside ``with folder.current()``."""

    def __init__(self, out: Path) -> None:
        self.out, self.cache, self._lock = out, ResultCache(out), lock(out)
        self.upload = self.feedback_zip = Report()
        #: Why the sheets are behind the entries: one is unclear, or cannot be written.
        self.trouble: ValueError | OSError | None = None
        self._records: object = None
        #: The students whose feedback page is behind, or None if no page at all is.
        self._behind: set[Student] | None = None

    @contextmanager
    def current(self) -> Iterator[None]:
        """Take in whatever another program has saved, and keep labkit's other processes out."""
        with self._lock:
            if self._records != self._stat() or self.marks.outdated():
                self._load()
            elif isinstance(self.trouble, OSError):
                self._write_sheets()
            yield

    def give(self, students: Sequence[Student], part: str, mark: float | None, text: str) -> None:
        """Enter one mark and comment for these students."""
        for student in students:
            self.marks.give(student, part, mark, text)
        self._save(students)

    def choose(self, name: str, value: list[str] | None) -> None:
        """Store a decision, or with None forget it."""
        self.entries.choices.pop(name, None)
        self.entries.choices |= {} if value is None else {name: value}
        self._records = None
        if name.startswith(("file ", "rows ")):
            withdraw(self.out, returns.FILLED_GRADEBOOK)
            self.entries.save()
            self._load()
        else:
            self.entries.save()
            self._records, self._behind = self._stat(), self._behind or set()

    def result(self, handed: Handed, attempt: Attempt) -> Result:
        """The whole result of an attempt, with its cards."""
        result = self.cache.load(attempt.result)
        if result is None:
            raise OSError(f"a result has gone from {self.out}; run labkit grade again")
        chosen = attempt != handed.attempts[0]
        note = (
            f"Your instructor chose {attempt.path.rpartition('/')[2]}." if chosen else attempt.note
        )
        result = replace(result, notes=[note, *result.notes] if note else result.notes)
        return with_files_beside(result, [path.rpartition("/")[2] for path in handed.beside])

    def attention(self, seen: bool = False) -> list[Item]:
        """The items that the instructor has, or has not, marked as seen."""
        return [i for i in needs_attention(self) if (i.choice in self.entries.choices) == seen]

    def slow_work(self) -> Callable[[], None] | None:
        """A job, safe in another thread, that brings the pages and the feedback zip up to date."""
        if self._behind is None or isinstance(self.trouble, ValueError):
            return None
        changed = {student: self.marked[student] for student in self._behind}
        totals, lines = list(self.totals.values()), list(map(str, self.attention()))
        # A reload replaces these while the job runs.
        assignment, results = self.assignment, self.results
        handed, counted = self.handed, self.counted
        book, self._behind = self.book, None

        def result_of(student: Student) -> Result:
            return self.result(handed[student], counted[student])

        def job() -> None:
            try:
                pages = write_pages(
                    self.out, assignment, totals, changed, result_of, results.__getitem__, lines
                )
                self.feedback_zip = returns.write_feedback_zip(
                    self.out, book, totals, lambda student: pages[student].read_bytes()
                )
            except OSError:
                self._records = None
                raise
            with self._lock:
                if self._behind is not None or self._records != self._stat():
                    withdraw(self.out)

        return job

    def finish(self) -> None:
        """Bring every file up to date, or raise the reason why that cannot be done."""
        with self.current():
            if job := self.slow_work():
                job()
        if self.trouble:
            raise self.trouble

    def _stat(self) -> object:
        paths = [self.out / RUN_FILE, self.out / ENTRIES_FILE]
        found = [path.stat() for path in paths if path.exists()]
        return [(each.st_ino, each.st_mtime_ns, each.st_size) for each in found]

    def _load(self) -> None:
        self._records = None
        self.run, self.entries = LastRun.load(self.out), Entries(self.out)
        self.assignment = self.run.assignment
        self.book = returns.kept_gradebook(self.out, self.assignment.notebook)
        if self.book:
            for name, ids in self.entries.choices.items():
                if name.startswith("rows "):
                    self.book.chosen[name.removeprefix("rows ")] = ids
        elif (self.out / returns.FILLED_GRADEBOOK).exists():
            # This sets aside an upload that can no longer follow the marks.
            self.upload = returns.write_upload(self.out, None, [], 0)
        self.handed: dict[Student, Handed] = {}
        self.counted: dict[Student, Attempt] = {}
        #: Without their cards, so that a whole class fits in memory.
        self.results: dict[Student, Result] = {}
        for handed in self.run.handed:
            chosen = self.entries.choices.get(f"file {handed.student.key}", [])
            attempt = next((a for a in handed.attempts if a.path in chosen), handed.attempts[0])
            late = handed.student.late if attempt.late is None else attempt.late
            student, result = replace(handed.student, late=late), self.result(handed, attempt)
            marks = {name: replace(m, card="", statement="") for name, m in result.marks.items()}
            self.handed[student], self.counted[student] = handed, attempt
            self.results[student] = replace(result, marks=marks)
        self.rows = match(self.book, list(self.handed)) if self.book else {}
        self.marks = InstructorsMarks(self.out, self.assignment, self.results, self.entries)
        self.marked: dict[Student, Marked] = {}
        self.totals: dict[Student, Standing] = {}
        self.trouble = self._behind = None
        try:
            self.marks.read_spreadsheets()
        except ValueError as error:
            self.trouble = error
        self._save(list(self.handed))

    def _save(self, students: Sequence[Student]) -> None:
        # In this order, a killed process leaves an upload that is right, or none.
        self._records = None
        withdraw(self.out, returns.FILLED_GRADEBOOK)
        self.entries.save()
        self._records, self._behind = self._stat(), {*(self._behind or ()), *students}
        for student in students:
            marked = self.marked[student] = self.marks.of(student)
            path, result = self.counted[student].path, self.results[student]
            self.totals[student] = Standing.of(student, path, result, marked, self.assignment)
        if not isinstance(self.trouble, ValueError):
            self._write_sheets()

    def _write_sheets(self) -> None:
        totals, most = list(self.totals.values()), sum(worth(self.assignment).values())
        self.trouble = None
        with self._noting_failure():
            self.marks.save()
        with self._noting_failure():
            if self.book:
                self.upload = returns.write_upload(self.out, self.book, totals, most)
        with self._noting_failure():
            write_atomically(self.out / GRADES_FILE, grades_csv(totals, self.assignment))

    @contextmanager
    def _noting_failure(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            path = error.filename2 or error.filename or self.out
            self.trouble = OSError(f"cannot write {path} ({error.strerror}): is it open in Excel?")
