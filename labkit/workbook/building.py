"""``labkit build``: keep ``notebooks/`` in step with ``solutions/``."""

from collections.abc import Sequence
from pathlib import Path

from labkit.workbook import outputs
from labkit.workbook.assignments import Assignment
from labkit.workbook.files import Cell, Notebook, dump_notebook, read_notebook, write_atomically
from labkit.workbook.handouts import INSTALL_CELL, built_from, copy_of, with_install
from labkit.workbook.stripping import leaks, student_copy


def find_root(start: Path) -> Path:
    """Return the nearest folder, from `start` upwards, that holds ``solutions/``."""
    for folder in (start, *start.parents):
        if (folder / "solutions").is_dir():
            return folder
    raise ValueError(f"no solutions/ folder in or above {start}; `labkit new DIR` makes one")


def select(root: Path, names: Sequence[str]) -> list[Path]:
    """Return the solutions that `names` stand for, or all of them if there are no names.

    A name is a notebook's path, its stem, or the start of its stem, such as ``04`` or ``hw2``.
    """
    solutions = sorted((root / "solutions").glob("[!.]*.ipynb"))
    chosen = []
    for name in names:
        stem = Path(name).name.removesuffix(".ipynb")
        matches = [path for path in solutions if path.stem == stem]
        matches = matches or [path for path in solutions if path.stem.startswith(stem)]
        if not matches:
            known = ", ".join(path.stem for path in solutions)
            raise ValueError(f"no notebook {name!r} in solutions/, which has: {known}")
        chosen += matches
    return list(dict.fromkeys(chosen)) or solutions


def build(path: Path, *, execute: bool = False, install: Cell | None = None) -> bool:
    """Write the student copy of the solution at `path`, and say whether any file changed.

    An instructor's assignment is run first. With `execute` any solution is, and its outputs are
    stored. `install` becomes the copy's first code cell. A refused notebook raises `ValueError`
    and leaves both notebooks as they were.
    """
    solution = read_notebook(path)
    assignment = Assignment.beside(path, solution)
    copy = _student_copy(solution, assignment, install)
    _refuse(leaks(solution, copy))
    # The run below imports this file.
    wrote = _write(assignment.package_files() if assignment else {})
    files = {copy_of(path): dump_notebook(copy)}
    if execute or (assignment and not assignment.module):
        run = assignment.run(solution) if assignment else outputs.execute(solution, path.parent)
        _refuse(outputs.faults(run, assignment.unsolved if assignment else ()) if execute else [])
        if read_notebook(path) != solution:
            raise ValueError("it was edited while it ran; build it again")
        files |= {path: dump_notebook(run)} if execute else {}
    return _write(files) or wrote


def check(path: Path) -> None:
    """Raise `ValueError` unless the student copy of `path` is current and gives nothing away."""
    solution = read_notebook(path)
    assignment = Assignment.beside(path, solution)
    expected = _student_copy(solution, assignment, install_cell_of(path))
    remedy = f"run `labkit build {path.stem}`"
    if not copy_of(path).exists():
        raise ValueError(f"it has no copy in notebooks/; {remedy}")
    copy = read_notebook(copy_of(path))
    _refuse(leaks(solution, copy))
    if copy != expected:
        raise ValueError(f"its copy in notebooks/ has drifted; {remedy}")
    if assignment and assignment.package_files():
        raise ValueError(f"the package's copy of its declarations has drifted; {remedy}")


def install_cell_of(path: Path) -> Cell | None:
    """The cell that installs labkit in the present student copy of `path`, if it has one."""
    return next(
        (cell for cell in built_from(path)["cells"] if cell.get("id") == INSTALL_CELL), None
    )


def orphans(root: Path) -> list[Path]:
    """Return the notebooks in ``notebooks/`` that no solution generates."""
    copies = sorted((root / "notebooks").glob("[!.]*.ipynb"))
    return [path for path in copies if not (root / "solutions" / path.name).exists()]


def _student_copy(
    solution: Notebook, assignment: Assignment | None, install: Cell | None
) -> Notebook:
    copy = student_copy(solution)
    copy = assignment.handout(copy) if assignment else copy
    return with_install(copy, install) if install else copy


def _write(files: dict[Path, bytes]) -> bool:
    changed = [file for file in files if not file.exists() or file.read_bytes() != files[file]]
    for file in changed:
        file.parent.mkdir(exist_ok=True)
        write_atomically(file, files[file])
    return bool(changed)


def _refuse(problems: list[str]) -> None:
    if problems:
        raise ValueError("\n  ".join(problems))
