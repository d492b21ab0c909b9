"""Time several ways of doing one job, fairly.

Every contender is warmed up first, a quick call is looped until the clock can resolve it, and
the contenders take turns, so that a busy moment on the machine hits all of them alike.
"""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import partial
from time import perf_counter
from typing import Any

import numpy as np
from numpy.typing import NDArray

# Seconds: long enough for any clock, and short enough that most runs escape interruption.
SHORTEST_RUN = 0.0005


@dataclass(frozen=True)
class Timings:
    """Seconds for one call: ``seconds[name]`` has a row for each value, a column for each repeat.

    `values` is None, and there is one row, if nothing was varied.
    """

    seconds: Mapping[str, NDArray[np.float64]]
    values: tuple[float, ...] | None = None
    parameter: str = "n"

    def best(self, name: str) -> Any:
        """Return the least time of `name`: one number, or an array with one for each value."""
        least = self.seconds[name].min(axis=1)
        return float(least[0]) if self.values is None else least

    def __repr__(self) -> str:
        heads = ["best time"] if self.values is None else [f"{v:,.10g}" for v in self.values]
        rows = [["" if self.values is None else self.parameter, *heads]]
        rows += [[name, *map(duration, runs.min(axis=1))] for name, runs in self.seconds.items()]
        first = max(len(row[0]) for row in rows)
        return "\n".join(
            row[0].ljust(first) + "".join(cell.rjust(11) for cell in row[1:]) for row in rows
        )


def compare(
    contenders: Mapping[str, Callable[..., object]],
    values: Iterable[float] | None = None,
    *,
    parameter: str = "n",
    repeats: int = 5,
    patience: float = math.inf,
) -> Timings:
    """Time each of `contenders`, `repeats` times over.

    Parameters
    ----------
    contenders : mapping of str to callable
        Each is called with one of `values`, or with nothing if there are none.
    values : iterable of numbers, optional
        The sizes, or other settings, to time at.
    parameter : str
        What the values are, for the table and the x axis.
    repeats : int
        How many measurements to take of each.
    patience : float
        A contender that twice takes longer than this many seconds is not called again: it keeps
        the time measured, and gets NaN for the later values.

    Returns
    -------
    Timings
        Prints as a table; `labkit.plots.timings` draws it.

    Notes
    -----
    The number of calls depends on the machine, and so does the state in which a generator used
    by a contender is left. Seed afresh for anything that must be repeatable afterwards.

    Examples
    --------
    >>> result = compare({"zeros": np.zeros, "ones": np.ones}, [10, 1000], repeats=3)
    >>> result.seconds["ones"].shape
    (2, 3)
    """
    settings = None if values is None else tuple(values)
    if repeats < 1:
        raise ValueError(f"repeats must be at least 1, not {repeats}.")
    if not contenders or settings == ():
        raise ValueError("There is nothing to time: give at least one contender and one value.")
    arguments = [()] if settings is None else [(value,) for value in settings]
    seconds = {name: np.full((len(arguments), repeats), np.nan) for name in contenders}
    running = dict(contenders)
    for row, argument in enumerate(arguments):
        calls = {name: partial(function, *argument) for name, function in running.items()}
        loops = {}
        for name, call in calls.items():
            once = _warm_up(call, patience)
            if once > patience:
                seconds[name][row] = once
                del running[name]
            else:
                loops[name] = math.ceil(SHORTEST_RUN / max(once, 1e-7))
        for repeat in range(repeats):
            for name, count in loops.items():
                seconds[name][row, repeat] = _time(calls[name], count)
    return Timings(seconds, settings, parameter)


def duration(seconds: float) -> str:
    """Write a time to three figures, in the unit that suits it.

    Examples
    --------
    >>> duration(0.01234), duration(2.5e-7)
    ('12.3 ms', '250 ns')
    """
    if math.isnan(seconds):
        return "not timed"
    for unit, size in (("s", 1), ("ms", 1e-3), ("µs", 1e-6)):
        if seconds >= 0.9995 * size:
            return f"{seconds / size:.3g} {unit}"
    return f"{seconds / 1e-9:.3g} ns"


def _warm_up(call: Callable[[], object], patience: float) -> float:
    """Run `call` off the record, and return roughly how long it takes."""
    once = _time(call, 1)
    if once < 0.02 or once > patience:
        # The first call may have paid for an import or a cold cache.
        once = min(once, _time(call, 1))
    return once


def _time(call: Callable[[], object], loops: int) -> float:
    start = perf_counter()
    for _ in range(loops):
        call()
    return (perf_counter() - start) / loops
