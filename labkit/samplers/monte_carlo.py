"""Monte Carlo integration: an integral is the width of its interval times an average."""

import math
from collections.abc import Callable

import numpy as np

from labkit.samplers.arguments import MAX_DRAWS, Floats, one_of, real, whole
from labkit.samplers.blocks import spans
from labkit.samplers.functions import Function, OnArrays, on_arrays, require_finite
from labkit.samplers.peaks import zoom
from labkit.samplers.results import Estimate
from labkit.samplers.sources import RngLike, open_uniforms, source, uniform_pairs


def integrate(
    f: Function, a: float, b: float, n: int, *, method: str = "mean", rng: RngLike = None
) -> Estimate:
    """Estimate the integral of f from a to b with n random points.

    Parameters
    ----------
    f : callable
        Written for arrays or for one number. It may be negative.
    a, b : float
        Finite limits.
    n : int
        Number of points, at least 2.
    method : {"mean", "hit_or_miss"}
        Average f at uniform points, or count the points of a box that fall under the curve. The
        box is the smallest that holds the curve and the axis, so f must then be bounded.
    rng : Generator, LCG, seed or None

    Returns
    -------
    Estimate
        With ``estimate`` and ``standard_error``.

    Examples
    --------
    >>> result = integrate(lambda x: x**2, 0, 1, 100_000, rng=1)
    >>> print(f"{result.estimate:.2f} ± {result.standard_error:.4f}")
    0.33 ± 0.0009
    """
    one_of("method", method, "mean", "hit_or_miss")
    a, b, n = real("a", a), real("b", b), whole("n", n, 2, MAX_DRAWS)
    function, draws = on_arrays("f", f), source(rng)
    if a == b:
        return Estimate(0.0, 0.0, n)

    def heights(u: Floats) -> Floats:
        x = a + (b - a) * open_uniforms(u)
        return require_finite("f", x, function(x))

    if method == "mean":
        mean, error = _average(n, lambda size: heights(draws.random(size)))
    else:
        bottom, top = -_highest(lambda x: -function(x), a, b), _highest(function, a, b)

        def hits(size: int) -> Floats:
            u, v = uniform_pairs(draws, size)
            curve, y = heights(u), bottom + (top - bottom) * v
            # A point between the axis and the curve counts 1 above the axis, and -1 below it.
            count = 1.0 * ((y >= 0) & (y < curve)) - ((y < 0) & (y >= curve))
            # The last term is 0 unless a narrow peak sticks out of the box. It keeps that area.
            return (top - bottom) * count + (curve - curve.clip(bottom, top))

        mean, error = _average(n, hits)
        if mean == error == 0:  # No hit at all is no proof of no area: one hit would be worth this.
            error = (top - bottom) / n
    return Estimate((b - a) * mean, abs(b - a) * error, n)


def _highest(function: OnArrays, a: float, b: float) -> float:
    """Return the top of the box: the largest value of the function, or 0."""

    def defined(x: Floats) -> Floats:
        return np.fmax(function(x), -np.inf)

    x = np.linspace(min(a, b), max(a, b), 1025)
    x = np.append(x, zoom(defined, x, defined(x)))
    y = defined(x)
    if y.max() == np.inf:
        raise ValueError(
            f"f is infinite at x = {x[y.argmax()]:.6g}, so no box holds it: use method='mean'"
        )
    return max(0.0, float(y.max()))


def _average(n: int, draw: Callable[[int], Floats]) -> tuple[float, float]:
    """Return the mean of n values and its standard error, holding one block at a time."""
    mean = spread = 0.0  # spread is the root of the sum of squared deviations from the mean.
    for done, size in spans(n):
        y = draw(size)
        unit = float(np.abs(y).max()) or 1.0  # Squares of very large or small values do not fit.
        y = y / unit
        shift = unit * float(y.mean()) - mean
        mean += shift * size / (done + size)
        within = unit * math.sqrt(size * y.var())
        spread = math.hypot(spread, within, shift * math.sqrt(done * size / (done + size)))
    return mean, spread / math.sqrt(n * (n - 1))
