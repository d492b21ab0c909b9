"""A sample beside the law it should follow: histogram, ECDF and Q-Q plot.

Each figure counts every draw, so draws that are NaN or out of view lower the bars and are
reported in the legend rather than silently dropped.
"""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from labkit.laws import as_law
from labkit.plots.figures import axes, legend
from labkit.plots.palette import GUIDE, KEPT, SAMPLE, TARGET
from labkit.plots.window import Floats, Window, as_draws, atoms, window

MOST_STEMS = 80


def histogram(
    samples: ArrayLike,
    distribution: Any = None,
    *,
    label: str = "draws",
    limits: Window | None = None,
    bins: int | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw a histogram under the density, or stems beside the mass function if it is discrete.

    Parameters
    ----------
    samples : array_like
        The draws.
    distribution : optional
        A SciPy distribution or a law from `labkit.laws`.
    label : str
        What the legend calls the draws.
    limits : (float, float), optional
        The stretch of the x axis to show. By default, the bulk of the sample and of the law.
    bins : int, optional
        The number of bars. By default it grows with the sample, up to 60.
    ax : Axes, optional
        Where to draw. By default, on a new figure.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> from scipy import stats
    >>> histogram([1, 2, 2], stats.poisson(2), ax=Figure().subplots()).get_ylabel()
    'probability'
    """
    ax, draws = axes(ax), as_draws(samples)
    law = None if distribution is None else as_law(distribution)
    low, high = limits or window(draws, law)
    label = _with_hidden(label, draws, (low, high))
    seen = draws[(draws >= low) & (draws <= high)]
    total = max(draws.size, 1)
    ax.set_xlabel("x")
    third = (high - low) / 3
    leans_right = np.sum(seen > high - third) > 1.5 * np.sum(seen < low + third)
    corner = "upper left" if leans_right else "upper right"

    if law is not None and law.discrete:
        values, counts = np.unique(seen, return_counts=True)
        places = np.union1d(values, atoms(law, (low, high)))
        if places.size <= MOST_STEMS:
            _stems(ax, values, counts / total, places, law, label)
            return legend(ax, corner)

    bins = bins or int(np.clip(2 * total ** (1 / 3), 10, 60))
    edges = np.linspace(low, high, bins + 1)
    if law is not None and law.discrete and high - low > bins and np.all(places % 1 == 0):
        # Bars that hold unequal numbers of integers would show a ripple that is not there.
        width = np.ceil((high - low) / bins)
        edges = np.floor(low) - 0.5 + width * np.arange((high - low + 1) // width + 2)
    heights = np.histogram(seen, edges)[0] / total / np.diff(edges)
    ax.stairs(heights, edges, fill=True, color=SAMPLE, alpha=0.8, label=label)
    top = heights.max()
    if law is not None:
        top = max(top, _density(ax, law, edges))
    ax.set(ylabel="density", ylim=(0, 1.3 * top or 1))
    return legend(ax, corner)


def ecdf(
    samples: ArrayLike,
    distribution: Any = None,
    *,
    label: str = "draws",
    limits: Window | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw the empirical CDF with the true one, and a band that holds it 99 times in 100.

    The band is that of the Dvoretzky-Kiefer-Wolfowitz inequality, valid for every law and
    every sample size. The arguments are those of `histogram`.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> from scipy import stats
    >>> ax = ecdf([0.2, 0.6], stats.uniform(), ax=Figure().subplots())
    >>> sorted(set(ax.lines[-1].get_ydata().tolist()))
    [0.0, 0.5, 1.0]
    """
    ax, draws = axes(ax), as_draws(samples)
    law = None if distribution is None else as_law(distribution)
    low, high = limits or window(draws, law)
    pad = 0 if limits else 0.04 * (high - low)
    low, high = low - pad, high + pad
    ordered, total = np.sort(draws), max(draws.size, 1)
    corners = ordered[:: max(1, total // 500)]
    if law is not None:
        corners = np.append(corners, atoms(law, (low, high)))
    corners = corners[(corners > low) & (corners <= high)]
    x = np.union1d(np.linspace(low, high, 300), np.append(corners, np.nextafter(corners, low)))
    if law is not None:
        truth, half = law.cdf(x), np.sqrt(np.log(2 / 0.01) / (2 * total))
        band = np.clip([truth - half, truth + half], 0, 1)
        ax.fill_between(x, band[0], band[1], color=GUIDE, alpha=0.3, lw=0, label="99% band")
        ax.plot(x, truth, color=TARGET, lw=1.2, ls="--", zorder=3, label="target F")
    share = np.searchsorted(ordered, x, side="right") / total
    ax.plot(x, share, color=KEPT, lw=1.8, label=_with_hidden(label, draws))
    ax.set(xlabel="x", ylabel="share at or below x", ylim=(-0.03, 1.03))
    return legend(ax, "lower right")


def qq(
    samples: ArrayLike, distribution: Any, *, label: str = "draws", ax: Axes | None = None
) -> Axes:
    """Draw the sorted sample against the quantiles of the law: a match lies on the diagonal.

    A large sample is thinned in the middle and never in the tails, which this plot is for.
    The arguments are those of `histogram`.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> from scipy import stats
    >>> qq([0.7, 0.2], stats.uniform(), ax=Figure().subplots()).lines[0].get_xydata().tolist()
    [[0.25, 0.2], [0.75, 0.7]]
    """
    ax, draws, law = axes(ax), as_draws(samples), as_law(distribution)
    ordered = np.sort(draws[np.isfinite(draws)])
    n = ordered.size
    ranks = np.arange(n)
    if n > 400:
        tail = np.geomspace(1, n / 2, 120).astype(int) - 1
        ranks = np.unique(np.concatenate([tail, ranks[:: n // 150], n - 1 - tail]))
    expected = as_draws(law.quantile((ranks + 0.5) / n)) if n else ordered
    ax.plot(expected, ordered[ranks], "o", color=KEPT, ms=3, label=_with_hidden(label, draws))
    ends = expected[[0, -1]] if n else expected
    ax.plot(ends, ends, color=TARGET, lw=1.2, ls="--", label="perfect match")
    left, right = law.quantile([0.25, 0.75])
    if n and 0 < 60 * (right - left) < ends[1] - ends[0] and abs(left) < 10 * (right - left):
        # On linear axes, the few largest draws of a heavy tail would be the whole picture.
        linear = 10 ** np.ceil(np.log10(right - left))
        ax.set_xscale("symlog", linthresh=linear)
        ax.set_yscale("symlog", linthresh=linear)
    ax.set(xlabel="quantile of the target", ylabel="quantile of the draws")
    return legend(ax, "upper left")


def _stems(ax: Axes, values: Floats, shares: Floats, places: Floats, law: Any, label: str) -> None:
    masses = np.asarray(law.density(places))
    width = float(np.clip(120 / max(places.size, 1), 1.5, 10))
    ax.vlines(values, 0, shares, color=SAMPLE, lw=width, label=label)
    ax.plot(places[masses > 0], masses[masses > 0], "o", color=TARGET, ms=4, label="target")
    top = max(shares.max(initial=0), masses.max(initial=0))
    ax.set(ylabel="probability", ylim=(0, 1.3 * top or 1))
    if np.all(places % 1 == 0):
        ax.xaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))


def _density(ax: Axes, law: Any, edges: Floats) -> float:
    """Draw the law over the bars, and return a height to show that is finite even if f is not."""
    expected = np.diff(np.append(law.below(edges[:-1]), law.cdf(edges[-1:]))) / np.diff(edges)
    limits = (edges[0], edges[-1])
    if law.discrete or atoms(law, limits).size:
        # An atom has no density, so show the height that each bar should have.
        ax.stairs(expected, edges, color=TARGET, lw=1.5, label="target")
        return float(expected.max())
    # The quantiles keep the curve in the picture when a wrong sample makes the window very wide.
    x = np.union1d(np.linspace(*limits, 400), law.quantile(np.linspace(0.005, 0.995, 60)))
    x = x[(x >= limits[0]) & (x <= limits[1])]
    with np.errstate(all="ignore"):
        heights = np.asarray(law.density(x), dtype=float)
    ax.plot(x, np.minimum(heights, 100 * expected.max()), color=TARGET, lw=1.5, label="target f")
    return float(expected.max())


def _with_hidden(label: str, draws: Floats, limits: Window = (-np.inf, np.inf)) -> str:
    """Add to `label` how many draws the figure cannot show."""
    finite = draws[np.isfinite(draws)]
    outside = np.count_nonzero((finite < limits[0]) | (finite > limits[1]))
    if finite.size < draws.size:
        label += f"\n{draws.size - finite.size:,} NaN or infinite"
    if outside > 0.01 * draws.size:
        label += f"\n{outside / draws.size:.0%} out of view"
    return label
