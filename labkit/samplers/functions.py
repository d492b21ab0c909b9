"""Calling a user's function on an array, whether it was written for arrays or for one number."""

import math
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np

from labkit.samplers.arguments import Floats
from labkit.ticker import Ticker

Function: TypeAlias = Callable[[Any], Any]
OnArrays: TypeAlias = Callable[[Floats], Floats]


def on_arrays(name: str, function: Function) -> OnArrays:
    """Wrap ``function`` so that it maps an array to an array of floats, without warnings.

    Where the function is undefined the result is NaN, and the caller decides whether that matters.
    """
    if not callable(function):
        raise ValueError(f"{name} must be a function, such as a .pdf method, got {function!r}")
    if isinstance(function, np.vectorize):
        # np.vectorize rounds every result to an int if the first one happens to be ``0``.
        function = function.pyfunc

    def at(x: float) -> float:
        try:
            y = function(x)
        except (ArithmeticError, ValueError):
            # ``math`` raises where NumPy would carry on: log(0) is -inf, and 1 / cosh(800) is 0.
            try:
                y = function(np.float64(x))
            except (ArithmeticError, ValueError):
                return math.nan
        if isinstance(y, complex):
            return math.nan
        if isinstance(y, int | float):
            return float(y)
        if y is None or isinstance(y, str) or np.size(y) != 1:
            raise ValueError(f"{name} must return one number for each x, but {name}({x}) is {y!r}")
        return float(np.asarray(y).item())

    def evaluate(x: Floats) -> Floats:
        with np.errstate(all="ignore"):
            # A lone element would slip through ``math.exp`` or ``if x < 0`` with a warning.
            if x.size > 1:
                try:
                    y = np.asarray(function(x.copy()))
                    if y.shape == x.shape and y.dtype.kind in "fiub":
                        return y.astype(float, copy=False)
                except Exception:  # A real fault in the function is raised again by ``at``.
                    pass
            y = np.empty(x.size)
            with Ticker(f"Evaluating {name}") as ticker:
                for i in range(0, x.size, 100):
                    y[i : i + 100] = [at(one) for one in x[i : i + 100].tolist()]
                    ticker.update(i / x.size)
            return y

    return evaluate


def require_finite(name: str, x: Floats, y: Floats) -> Floats:
    """Return ``y``, the values of a function at ``x``, unless one is infinite or NaN."""
    if not np.isfinite(y).all():
        i = np.isfinite(y).argmin()
        raise ValueError(f"{name} must be finite, but {name}({float(x[i])!r}) is {y[i]}")
    return y
