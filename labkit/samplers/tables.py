"""Discrete inversion: list the probabilities, add them up, and see on which step u lands."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from labkit.samplers.arguments import Floats, real
from labkit.samplers.blocks import fill
from labkit.samplers.sources import RngLike, open_uniforms, source
from labkit.samplers.staircase import Staircase

MAX_MEAN = 1e18  # Counts must fit in 64 bits.
LONG_TABLE = 1e6


def discrete(n: int, values: ArrayLike, probs: ArrayLike, *, rng: RngLike = None) -> NDArray[Any]:
    """Draw ``values[i]`` with probability ``probs[i]``.

    Parameters
    ----------
    n : int
        Number of draws.
    values : sequence
        Numbers, strings or any other objects, in any order.
    probs : sequence of float
        One for each value. They may be 0, and must sum to 1 within 10⁻⁶.
    rng : Generator, LCG, seed or None

    Examples
    --------
    >>> discrete(4, ["heads", "tails"], [0.5, 0.5], rng=1).tolist()
    ['tails', 'tails', 'heads', 'tails']
    """
    table, uniform = _table(values), source(rng).random
    steps = Staircase(_probabilities(probs, len(table)))
    return fill(n, lambda size: table.take(steps.invert(uniform(size)), axis=0), like=table)


def poisson(n: int, mean: float, *, rng: RngLike = None) -> NDArray[np.int64]:
    """Draw from the Poisson distribution by inversion.

    Parameters
    ----------
    n : int
        Number of draws.
    mean : float
        From 0 to 10¹⁸.
    rng : Generator, LCG, seed or None

    Examples
    --------
    >>> print(f"{poisson(100_000, mean=1000, rng=1).mean():.0f}")
    1000
    """
    mean, uniform = real("mean", mean, 0, MAX_MEAN), source(rng).random
    quantile = _poisson_table(mean) if mean <= LONG_TABLE else _poisson_series(mean)
    return fill(n, lambda size: quantile(open_uniforms(uniform(size))), like=np.empty(0, np.int64))


def _poisson_table(mean: float) -> Callable[[Floats], NDArray[Any]]:
    # Counts further out have less probability in all than the gap between two uniforms.
    reach = 9 * math.sqrt(mean) + 20
    first, last = max(0, int(mean - reach)), int(mean + reach)
    # p(k) = p(k - 1) · mean / k. The textbook starts from p(0) = exp(-mean), which is 0 as a float
    # beyond mean = 745. Any start will do, because the staircase rescales its top to 1.
    steps = Staircase(np.cumprod(np.append(1.0, mean / np.arange(first + 1, last + 1))))
    return lambda u: first + steps.invert(u)


def _poisson_series(mean: float) -> Callable[[Floats], NDArray[Any]]:
    """Where a table would be long, correct the normal quantile z by a series in 1 / √mean."""
    from scipy.special import ndtri  # Imported here because it is slow to load.

    sd, base = math.sqrt(mean), int(mean)

    def quantile(u: Floats) -> NDArray[Any]:
        z = ndtri(u)
        s = z * z
        x = sd * z + (s + 2) / 6 - z * (s + 2) / (72 * sd) + ((3 * s + 7) * s - 16) / (810 * mean)
        return base + np.floor(x + (mean - base)).astype(np.int64)

    return quantile


def _table(values: Any) -> NDArray[Any]:
    """Put ``values`` in an array without changing any of them."""
    if isinstance(values, np.ndarray) and values.ndim:
        return values
    if isinstance(values, set | frozenset) or not np.iterable(values):
        raise ValueError(f"values must be a sequence, in the order of probs, got {values!r}")
    items = list(values)
    try:
        table = np.array(items)
        # NumPy would turn [1, "a"] into ["1", "a"].
        if table.dtype.kind not in "US" or table.tolist() == items:
            return table
    except ValueError:  # Entries of different lengths.
        pass
    return np.fromiter(items, object, len(items))


def _probabilities(probs: Any, size: int) -> Floats:
    try:
        p = np.array(probs if isinstance(probs, np.ndarray) else list(probs), float)
    except (TypeError, ValueError):
        raise ValueError(f"probs must be a sequence of numbers, got {probs!r}") from None
    if p.shape != (size,):
        raise ValueError(
            f"probs must have one entry for each of {size} values, got shape {p.shape}"
        )
    if not (p >= 0).all():
        i = (p >= 0).argmin()
        raise ValueError(f"probs cannot be negative or NaN, but probs[{i}] is {p[i]}")
    if abs(p.sum() - 1) > 1e-6:
        raise ValueError(f"probs must sum to 1, got {p.sum():.10g}. Divide weights by their sum.")
    return p
