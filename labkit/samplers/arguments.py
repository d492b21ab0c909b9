"""Argument checks shared by every sampler. Each error names the argument and its value."""

import math
import numbers
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.intp]

MAX_DRAWS = 10**9
# Parameters stay this far inside the range of a float, so that the draws fit in one too.
TINY, HUGE = 1e-300, 1e300


def _unwrapped(value: Any) -> Any:
    return value.item() if isinstance(value, np.ndarray | np.generic) and not value.ndim else value


def whole(name: str, value: Any, low: int = 0, high: float = math.inf) -> int:
    """Return ``value`` as an int from ``low`` to ``high``; a float such as 1e5 counts as whole."""
    value = _unwrapped(value)
    if isinstance(value, bool) or not isinstance(value, numbers.Real) or value % 1 != 0:
        raise ValueError(f"{name} must be a whole number, got {value!r}")
    result = int(value)  # type: ignore[call-overload]
    if result < low:
        raise ValueError(f"{name} must be at least {low}, got {value!r}")
    if result > high:
        raise ValueError(f"{name} is limited to {high:,}, got {value!r}")
    return result


def count(n: Any) -> int:
    """Return the number of draws asked for."""
    return whole("n", n, 0, MAX_DRAWS)


def real(name: str, value: Any, low: float = -HUGE, high: float = HUGE) -> float:
    """Return ``value`` as a float from ``low`` to ``high``."""
    value = _unwrapped(value)
    if not isinstance(value, numbers.Real):
        raise ValueError(f"{name} must be a single number, got {value!r}")
    if value < low or not value <= high:
        raise ValueError(f"{name} must be a number from {low:g} to {high:g}, got {value!r}")
    return float(value)


def positive(name: str, value: Any) -> float:
    """Return a rate, scale or shape as a float."""
    if isinstance(value, numbers.Real) and value <= 0:
        raise ValueError(f"{name} must be positive, got {value}")
    return real(name, value, TINY)


def interval(name: str, ends: Any, *, finite: bool) -> tuple[float, float]:
    """Return ``(low, high)`` with ``low < high``."""
    try:
        low, high = ends
    except (TypeError, ValueError):
        raise ValueError(f"{name} must be a pair (low, high), got {ends!r}") from None
    limit = HUGE if finite else math.inf
    low, high = (real(f"each end of {name}", end, -limit, limit) for end in (low, high))
    if not low < high:
        raise ValueError(f"{name} must have low < high, got {ends!r}")
    return low, high


def one_of(name: str, value: Any, *options: str) -> None:
    """Refuse a ``value`` that is not among ``options``."""
    if value not in options:
        raise ValueError(f"{name} must be one of {', '.join(map(repr, options))}, got {value!r}")
