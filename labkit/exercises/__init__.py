"""The exercise declarations, one module a notebook, and how to look them up.

``lab04_inverse_transform.py`` belongs to the notebook ``04_inverse_transform`` and
``hw2_inversion.py`` to ``hw2_inversion``. A module dropped into this folder is found by itself.
"""

import difflib
import pkgutil
from dataclasses import dataclass
from functools import cache
from importlib import import_module

from labkit.checks import Exercise, Written


@dataclass(frozen=True)
class Sheet:
    """All that one notebook asks for."""

    notebook: str
    exercises: tuple[Exercise, ...]
    written: tuple[Written, ...]


@cache
def _modules() -> dict[str, str]:
    names = (module.name for module in pkgutil.iter_modules(__path__))
    return {name.removeprefix("lab"): name for name in names if not name.startswith("_")}


def notebooks() -> list[str]:
    """The stem of every notebook that has exercises, in course order."""
    return sorted(_modules())


def of(notebook: str) -> Sheet:
    """The sheet of a notebook, named by its stem or by the part before the first underscore."""
    wanted = notebook.lower().removesuffix(".ipynb")
    for stem in notebooks():
        if wanted in (stem, stem.split("_")[0]):
            module = import_module(f"{__name__}.{_modules()[stem]}")
            return Sheet(stem, tuple(module.EXERCISES), tuple(getattr(module, "WRITTEN", ())))
    raise ValueError(f"there is no notebook {notebook!r}; choose from {', '.join(notebooks())}")


@cache
def _by_name() -> dict[str, Exercise]:
    found: dict[str, Exercise] = {}
    for stem in notebooks():
        for exercise in of(stem).exercises:
            if found.setdefault(exercise.name, exercise) is not exercise:
                raise ValueError(f"the exercise {exercise.name!r} is declared again for {stem}")
    return found


def find(name: str) -> Exercise:
    """The exercise called ``name``; for a misspelt one, an error that suggests the nearest."""
    known = _by_name()
    if not isinstance(name, str):
        raise ValueError(f'the exercise\'s name comes first, as in ("rayleigh", ...); got {name!r}')
    if name not in known:
        close = difflib.get_close_matches(name.lower(), known, n=3)
        advice = f"Did you mean {' or '.join(map(repr, close))}?" if close else ""
        raise ValueError(
            f"there is no exercise {name!r}. {advice or 'Choose from ' + ', '.join(known)}"
        )
    return known[name]
