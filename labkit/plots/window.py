"""Choose the stretch of the x axis worth looking at, however wild the sample or the law."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Window = tuple[float, float]

_LEVELS = np.array([0.001, 0.25, 0.75, 0.999])
# Beyond this, the arithmetic that Matplotlib does on an axis overflows.
LARGEST = 1e150


def as_draws(samples: ArrayLike) -> Floats:
    """Return `samples` as a flat array of floats, with huge finite values clipped.

    Examples
    --------
    >>> as_draws([[1, 2], [1e300, np.inf]]).tolist()
    [1.0, 2.0, 1e+150, inf]
    """
    draws = np.asarray(samples, dtype=float).ravel()
    return np.where(np.isfinite(draws), np.clip(draws, -LARGEST, LARGEST), draws)


def window(draws: Floats, law: Any) -> Window:
    """Return an interval that holds the bulk both of `draws` and of `law`, which may be None.

    Examples
    --------
    >>> low, high = window(np.append(np.linspace(0, 1, 5000), 1e9), None)
    >>> round(low, 1), round(high, 1)
    (0.0, 1.0)
    """
    finite = draws[np.isfinite(draws)]
    ends: list[float] = []
    if finite.size:
        ends += _bulk(np.quantile(finite, _LEVELS, method="inverted_cdf"))
    if law is not None:
        ends += _bulk(as_draws(law.quantile(_LEVELS)))
    low, high = min(ends, default=0.0), max(ends, default=1.0)
    if law is not None:
        # An edge of the support that is nearly in view belongs in the picture.
        first, last = law.support
        reach = 0.15 * (high - low)
        low = first if 0 < low - first < reach else low
        high = last if 0 < last - high < reach else high
    if high - low <= max(1e-9 * abs(high), 1 / LARGEST):
        pad = max(0.5, 0.05 * abs(high))
        low, high = low - pad, high + pad
    return float(low), float(high)


def _bulk(quantiles: Floats) -> list[float]:
    """Cut a heavy tail a few interquartile ranges out, where it would squash all the rest."""
    low, left, right, high = quantiles
    if right > left:
        low, high = max(low, left - 5 * (right - left)), min(high, right + 5 * (right - left))
    return [end for end in (low, high) if np.isfinite(end)]


def atoms(law: Any, limits: Window) -> Floats:
    """Return the values between `limits` at which the CDF of `law` jumps.

    Examples
    --------
    >>> from scipy import stats
    >>> from labkit.laws import as_law
    >>> atoms(as_law(stats.randint(1, 7)), (2, 4)).tolist()
    [2.0, 3.0, 4.0]
    """
    levels = (np.arange(400) + 0.5) / 400
    tails = np.geomspace(1e-6, 1e-3, 15)
    values = np.unique(as_draws(law.quantile(np.concatenate([tails, levels, 1 - tails]))))
    values = values[(values >= limits[0]) & (values <= limits[1])]
    return values[law.cdf(values) - law.below(values) > 1e-9]
