"""A course: its notebooks, and what each of them asks for. The engine is handed one."""

import difflib
import hashlib
import pkgutil
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from importlib import import_module
from pathlib import Path

from labkit.checks import Exercise, Written, recording
from labkit.workbook import declarations, handouts, logins
from labkit.workbook.files import Notebook, read_notebook, read_text
from labkit.workbook.handouts import Carried


@dataclass(frozen=True)
class Sheet:
    """All that one notebook asks for, and the course that it belongs to.

    Attributes
    ----------
    recipe
        Text from which `declarations.load` makes exercises that can run an answer, and that
        holds no answer itself.
    login, statements, doubts
        On one student's sheet: who they are, their own problems, and what to tell the instructor.
    """

    notebook: str
    exercises: tuple[Exercise, ...]
    written: tuple[Written, ...]
    course: "Course | None" = None
    recipe: str = ""
    login: str = ""
    statements: dict[str, str] = field(default_factory=dict)
    doubts: tuple[tuple[str, str], ...] = ()

    @property
    def graded(self) -> bool:
        """Whether its points count, as they do everywhere but in a lab."""
        return not self.recipe.startswith(f"from {self.course and self.course.package}.lab")

    @property
    def personal(self) -> tuple[str, ...]:
        """The names of the exercises that differ from student to student."""
        return tuple(e.name for e in self.exercises if isinstance(e, logins.PerStudent))

    def for_student(self, notebook: Notebook) -> "Sheet":
        """The sheet of the student whose login is typed in ``notebook``. None of its code runs."""
        if not self.personal:
            return self
        login = logins.typed_in(notebook)
        doubts = tuple(logins.doubts(notebook, self.exercises))
        exercises = tuple(logins.own(self.exercises, login))
        statements = {
            each.name: each.statement(login)
            for each in self.exercises
            if login and isinstance(each, logins.PerStudent)
        }
        recipe = f"{self.recipe}\nfrom {logins.__name__} import own\n"
        recipe += f"EXERCISES = own(EXERCISES, {login!a})"
        return Sheet(
            self.notebook, exercises, self.written, self.course, recipe, login, statements, doubts
        )

    def handout(self) -> Notebook | None:
        """The blank notebook that students were given, if it is at hand."""
        if self.course and (carried := self.course.carried.get(self.notebook)):
            return carried.outline
        return _read(self.course.handouts, self.notebook) if self.course else None

    def solution(self) -> Notebook | None:
        """The instructor's own copy, with the model answers, if it is at hand."""
        return _read(self.course.solutions, self.notebook) if self.course else None

    def files(self) -> dict[str, bytes]:
        """What a folder must hold to grade this sheet elsewhere; nothing if labkit holds it."""
        if not self.course or not (private := self.course.declarations(self.notebook)):
            return {}
        paths = [private, self.course.handouts / f"{self.notebook}.ipynb"]
        return {f"{p.parent.name}/{p.name}": p.read_bytes() for p in paths if p.exists()}

    def fingerprint(self) -> str:
        """Text that changes with anything outside the package that could change a result."""
        return hashlib.sha256(repr(self.files()).encode()).hexdigest()

    def caveats(self) -> list[str]:
        """What an instructor should know before trusting the marks."""
        lines = []
        if names := [each.name for each in self.exercises if recording.is_recorded(each)]:
            lines.append(
                f"There are no hidden inputs for {', '.join(names)}: the installed labkit has "
                "only the results on the inputs that students see, so an answer that looks those "
                "up would pass. The declarations in a labkit checkout add hidden ones."
            )
        private = (
            self.course and not self.course.package and self.course.declarations(self.notebook)
        )
        if private:
            carried = handouts.carried_by(self.handout() or {"cells": []})
            public = declarations.public(read_text(private))
            if not carried or not declarations.same(carried.source, public):
                lines.append(
                    f"notebooks/{self.notebook}.ipynb was not built from solutions/{private.name} "
                    "as it is now, so students may have had other checks or points."
                )
        return lines


@dataclass(frozen=True)
class Course:
    """Notebooks in one folder, their solutions beside it, and their declarations.

    Attributes
    ----------
    package
        Has a folder for each notebook, such as ``lab04_inverse_transform/`` with its
        ``exercises.py``. It is empty for an instructor's own folder.
    private
        Whether to use ``solutions/NAME.py`` where there is one.
    carried
        Hand-outs that bring their own declarations, by name.
    """

    package: str
    handouts: Path
    private: bool = True
    carried: Mapping[str, Carried] = field(default_factory=dict, hash=False)

    @property
    def solutions(self) -> Path:
        """The folder of solutions. An installed package has none."""
        return self.handouts.with_name("solutions")

    def at(self, start: Path) -> "Course":
        """The instructor's folder that ``start`` is in, or else this course."""
        for root in (start.resolve(), *start.resolve().parents):
            if _declared_in(root / "solutions"):
                checkout = (root / self.package.replace(".", "/")).is_dir()
                return Course(self.package if checkout else "", root / "notebooks")
        return self

    def public(self) -> "Course":
        """The course as students have it."""
        return replace(self, private=not self.package)

    def carrying(self, notebooks: Mapping[str, Notebook]) -> "Course":
        """Also the sheets that these hand-outs carry. It trusts their code: never grade with it."""
        found = {name: handouts.carried_by(notebook) for name, notebook in notebooks.items()}
        return replace(self, carried={name: each for name, each in found.items() if each})

    def notebooks(self) -> list[str]:
        """The stem of every notebook that has exercises, in course order."""
        return sorted(_folders(self.package) if self.package else _declared_in(self.solutions))

    def student_notebooks(self) -> list[Path]:
        """Every hand-out, with exercises or without."""
        return sorted(self.handouts.glob("[!.]*.ipynb"))

    def declarations(self, stem: str) -> Path | None:
        """The file of a notebook's private declarations, if it is at hand."""
        path = self.solutions / f"{stem}.py"
        return path if self.private and path.is_file() else None

    def of(self, notebook: str) -> Sheet:
        """The sheet of a notebook, named by its stem or by the part before the first underscore."""
        if carried := self.carried.get(notebook):
            found = declarations.load(carried.source)
            return Sheet(notebook, found.exercises, found.written, self, carried.source)
        stem = self._stem(notebook)
        if path := self.declarations(stem):
            try:
                found = declarations.load(source := read_text(path))
            except ValueError as error:
                raise ValueError(f"solutions/{path.name}: {error}") from None
            recipe = declarations.without_answers(source, hidden=True)
            return Sheet(stem, found.exercises, found.written, self, recipe)
        module = import_module(f"{self.package}.{_folders(self.package)[stem]}.exercises")
        recipe = f"from {module.__name__} import EXERCISES"
        written = tuple(getattr(module, "WRITTEN", ()))
        return Sheet(stem, tuple(module.EXERCISES), written, self, recipe)

    def find(self, name: str) -> Exercise:
        """The exercise called ``name``; for a misspelt one, an error that suggests the nearest."""
        return find_among(_by_name(self), name)

    def _stem(self, notebook: str) -> str:
        wanted, stems = Path(notebook).name.lower().removesuffix(".ipynb"), self.notebooks()
        found = [stem for stem in stems if stem.lower() == wanted]
        found = found or [stem for stem in stems if stem.lower().split("_")[0] == wanted]
        if len(found) != 1:
            count = "more than one" if found else "no"
            known = ", ".join(found or stems)
            if self.package:
                known += ". For an assignment of your own, run this in its folder"
            raise ValueError(f"there is {count} notebook {notebook!r}; choose from {known}")
        return found[0]


def find_among(known: Mapping[str, Exercise], name: str) -> Exercise:
    """The exercise called ``name``, or an error that helps to put the name right."""
    if not isinstance(name, str):
        raise ValueError(f'the exercise\'s name comes first, as in ("rayleigh", ...); got {name!r}')
    if name not in known:
        close = difflib.get_close_matches(name.lower(), known, n=3)
        advice = f"Choose from {', '.join(known)}. " if known else ""
        advice = f"Did you mean {' or '.join(map(repr, close))}? " if close else advice
        raise ValueError(
            f"there is no exercise {name!r}. {advice}"
            "If your instructor wrote this notebook, run its first cells, which set up the checks."
        )
    return known[name]


def _declared_in(solutions: Path) -> list[str]:
    """The stems with declarations. Other Python files there are the instructor's own business."""
    paths = solutions.glob("[!.]*.py") if solutions.is_dir() else ()
    return [path.stem for path in paths if path.is_file() and "EXERCISES" in read_text(path)]


@cache
def _folders(package: str) -> dict[str, str]:
    found = pkgutil.iter_modules(import_module(package).__path__)
    names = [each.name for each in found if each.ispkg and each.name.startswith(("lab", "hw"))]
    return {name.removeprefix("lab"): name for name in names}


@cache
def _by_name(course: Course) -> dict[str, Exercise]:
    found: dict[str, Exercise] = {}
    for stem in course.notebooks():
        for exercise in course.of(stem).exercises:
            if found.setdefault(exercise.name, exercise) is not exercise and course.package:
                raise ValueError(f"the exercise {exercise.name!r} is declared again for {stem}")
    return found


def _read(folder: Path, stem: str) -> Notebook | None:
    path = folder / f"{stem}.ipynb"
    return _read_version(path, path.stat().st_mtime_ns) if path.exists() else None


@cache
def _read_version(path: Path, modified: int) -> Notebook:
    return read_notebook(path)
