"""The part of a build that only a graded notebook needs."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from labkit.checks import DEFAULT_SEED
from labkit.workbook import agreement, declarations, handouts, logins, outputs
from labkit.workbook.files import Notebook, read_text, sources
from labkit.workbook.stripping import with_ids

_TRIAL_CELL = "labkit-hidden-inputs"
_GENERATED = """\
# Written by `labkit build` from solutions/{}.py, without its answers. Edit that file.
# fmt: off
# ruff: noqa
# mypy: ignore-errors
"""


@dataclass(frozen=True)
class Assignment:
    """A solution's declarations, whole and public.

    The public ones go into the hand-out, or for the built-in course into ``module``.
    """

    path: Path
    source: str
    public: str
    module: Path | None

    @classmethod
    def beside(cls, notebook: Path, solution: Notebook) -> "Assignment | None":
        """The assignment that the file beside a solution declares, if there is such a file."""
        path, root = notebook.with_suffix(".py"), notebook.parent.parent
        named = {name for _, name in handouts.DECLARE_FILE.findall("\n".join(sources(solution)))}
        if not path.is_file():
            if named:
                raise ValueError(f"its declarations must be in solutions/{path.name}")
            return None
        folder = root / "labkit" / "course" / path.stem
        module = folder / "exercises.py" if folder.is_dir() else None
        if not module and named != {path.name}:
            raise ValueError(f'its first code cell needs the line labkit.declare("{path.name}")')
        try:
            source = read_text(path)
            for exercise in declarations.load(source).exercises:
                if slip := agreement.slip(exercise):
                    raise ValueError(f"{exercise.name}: {slip}")
            public = declarations.public(source)
        except ValueError as error:
            raise ValueError(f"in {path.name}, {error}") from None
        # Rounding differs between machines, and is no reason to write a file again.
        old = _in_package(module) if module else _in_handout(notebook)
        return cls(path, source, old if declarations.same(old, public) else public, module)

    @property
    def unsolved(self) -> list[str]:
        """The exercises that have no one solution."""
        exercises = declarations.load(self.source).exercises
        return [each.name for each in exercises if isinstance(each, logins.PerStudent)]

    def handout(self, copy: Notebook) -> Notebook:
        """The student copy, complete. It is refused if it disagrees with the declarations."""
        if faults := list(agreement.faults(copy, declarations.load(self.source))):
            raise ValueError("\n  ".join(faults))
        for cell in copy["cells"]:
            if cell["cell_type"] == "code":
                cell["source"] = logins.LOGIN_LINE.sub('labkit.login("")', cell["source"])
        return copy if self.module else handouts.with_checks(copy, self.public)

    def package_files(self) -> dict[Path, bytes]:
        """The files of the package that are out of date, with what they should hold."""
        if not self.module or _in_package(self.module) == self.public:
            return {}
        return {self.module: (_GENERATED.format(self.path.stem) + self.public).encode()}

    def run(self, solution: Notebook) -> Notebook:
        """Run the solution on the students' checks, then on the grader's, and return it as run."""
        cells = with_ids(solution["cells"])
        trial = f"__import__('importlib').import_module({__name__!r}).try_hidden"
        last = handouts.code_cell(_TRIAL_CELL, f"{trial}({self.path.name!r}, globals())")
        notebook = handouts.with_checks({"cells": [*cells, last]}, self.public)
        run = outputs.execute(notebook, self.path.parent)
        hidden = [out["evalue"] for out in run["cells"].pop()["outputs"] if "evalue" in out]
        if failures := outputs.faults(run, self.unsolved, stored=False) or hidden:
            raise ValueError("\n  ".join(failures))
        ran = {cell["id"]: cell for cell in run["cells"]}
        run["cells"] = [ran.get(cell["id"], cell) | {"source": cell["source"]} for cell in cells]
        return run


def remarks(notebook: Path) -> list[str]:
    """What the instructor should know about a built hand-out's declarations."""
    if not (public := _in_handout(notebook)):
        return []
    whole = declarations.load(read_text(notebook.with_suffix(".py")))
    return list(agreement.remarks(whole, declarations.load(public)))


def try_hidden(file: str, answers: dict[str, Any]) -> None:
    """In the solution's kernel: probe and judge each answer as grading will."""
    source, seed = read_text(Path(file)), DEFAULT_SEED + 1
    probing = declarations.load(declarations.without_answers(source, hidden=True)).exercises
    for whole, cut in zip(declarations.load(source).exercises, probing, strict=True):
        if not isinstance(whole, logins.PerStudent):
            verdict = whole.judge(cut.probe(answers[whole.name], seed), seed)
            if not verdict.passed:
                raise ValueError(
                    f"the solution of {whole.name} fails as grading would check it. "
                    f"{verdict.message}"
                )


def _in_package(module: Path) -> str:
    text = read_text(module) if module.exists() else ""
    return text.removeprefix(_GENERATED.format(module.parent.name))


def _in_handout(solution: Path) -> str:
    carried = handouts.carried_by(handouts.built_from(solution))
    return carried.source.removeprefix("\n") if carried else ""
