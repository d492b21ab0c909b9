"""``labkit build``: keep ``notebooks/`` in step with ``solutions/``."""

from collections.abc import Sequence
from pathlib import Path

from labkit.workbook import outputs
from labkit.workbook.files import dump_notebook, read_notebook, write_atomically
from labkit.workbook.stripping import leaks, student_copy


def find_root(start: Path) -> Path:
    """Return the nearest folder, from `start` upwards, that holds ``solutions/``."""
    for folder in (start, *start.parents):
        if (folder / "solutions").is_dir():
            return folder
    raise ValueError(f"no solutions/ folder in or above {start}; run this in a labkit checkout")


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


def build(path: Path, *, execute: bool = False) -> bool:
    """Write the student copy of the solution at `path`, and say whether any file changed.

    With `execute`, first run the solution and store its outputs. A refused notebook raises
    `ValueError` and leaves both files as they were.
    """
    solution = read_notebook(path)
    copy = student_copy(solution)
    _refuse(leaks(solution, copy))
    files = {_copy_of(path): dump_notebook(copy)}
    if execute:
        executed = outputs.execute(solution, path.parent)
        _refuse(outputs.faults(executed))
        if read_notebook(path) != solution:
            raise ValueError("it was edited while it ran; build it again")
        files[path] = dump_notebook(executed)
    changed = [file for file in files if not file.exists() or file.read_bytes() != files[file]]
    for file in changed:
        file.parent.mkdir(exist_ok=True)
        write_atomically(file, files[file])
    return bool(changed)


def check(path: Path) -> None:
    """Raise `ValueError` unless the student copy of `path` is current and gives nothing away."""
    solution = read_notebook(path)
    expected = student_copy(solution)
    remedy = f"run `labkit build {path.stem}`"
    if not _copy_of(path).exists():
        raise ValueError(f"it has no copy in notebooks/; {remedy}")
    copy = read_notebook(_copy_of(path))
    _refuse(leaks(solution, copy))
    if copy != expected:
        raise ValueError(f"its copy in notebooks/ has drifted; {remedy}")


def orphans(root: Path) -> list[Path]:
    """Return the notebooks in ``notebooks/`` that no solution generates."""
    copies = sorted((root / "notebooks").glob("[!.]*.ipynb"))
    return [path for path in copies if not (root / "solutions" / path.name).exists()]


def _copy_of(solution: Path) -> Path:
    return solution.parent.parent / "notebooks" / solution.name


def _refuse(problems: list[str]) -> None:
    if problems:
        raise ValueError("\n  ".join(problems))
