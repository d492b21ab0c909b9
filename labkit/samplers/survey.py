"""A first look at a log density h of unknown place and scale: find its top, then walk outwards."""

import numpy as np

from labkit.samplers.arguments import Floats
from labkit.samplers.concavity import FAR, require_concave, require_number, slack
from labkit.samplers.functions import OnArrays

# Distances from the mode, in steps: each stride is 3% longer than the last, and far out 30%.
WALK = np.cumsum(np.cumprod([1.0] + [1.03] * 280 + [1.3] * 30))


def survey(
    h: OnArrays, support: tuple[float, float], hints: Floats, detail: int
) -> tuple[Floats, Floats, tuple[float, float]]:
    """Return sorted points that outline h, its values there, and the support as far as seen.

    ``detail`` more points are spread over the body, to catch a narrow spike or dip. Raises
    ``ValueError`` if what is seen is not a log-concave density.
    """
    mode, step = _zoom(h, support, *_search(h, support, hints))
    with np.errstate(over="ignore"):
        body = np.linspace(-100, 100, detail)
        x = _inside(support, hints, mode + step * np.concatenate([-WALK, [0], WALK, body]))
    y = h(x)
    centre = x.searchsorted(mode)
    for outward in (slice(centre, None), slice(centre, None, -1)):
        # Once the density has faded, NaN and inf are only overflow in its formula.
        faded = np.logical_or.accumulate(y[outward] < y[centre] - FAR)
        y[outward][faded & ~(y[outward] < np.inf)] = -np.inf
    require_number(x, y)
    require_concave(x, y)
    finite = np.isfinite(y).nonzero()[0]
    ends = np.concatenate([support[:1], x, support[1:]])
    return x[finite], y[finite], (float(ends[finite[0]]), float(ends[finite[-1] + 2]))


def starting_points(x: Floats, y: Floats, size: int) -> Floats:
    """Choose up to ``size`` points of a survey's body, and one on each side where h has fallen."""
    area = np.cumsum(np.exp(y - y.max()) * np.gradient(x))
    high = (y > y.max() - 2).nonzero()[0]
    # Shares of the area that crowd towards 0 and 1, as the tails are long for the area they hold.
    shares = np.sin(np.linspace(0, np.pi / 2, size + 2)[1:-1]) ** 2
    body = area.searchsorted(area[-1] * shares)
    return x[np.unique([max(high[0] - 1, 0), *body, min(high[-1] + 1, x.size - 1)])]


def _search(h: OnArrays, support: tuple[float, float], hints: Floats) -> tuple[Floats, Floats]:
    """Look ever further out, until h has been seen to fall on each unbounded side."""
    low, high = support
    origins = [0.0, *(end for end in support if np.isfinite(end))]
    # The last pass is a fine comb for a density that is zero nearly everywhere.
    for decades, size in [(2, 100), (4, 400), (9, 800), (30, 1500), (299, 3000), (15, 40_000)]:
        steps = np.logspace(-decades, decades, size)
        across = np.linspace(low, high, size) if np.isfinite(high - low) else np.empty(0)
        around = (origin + sign * steps for origin in origins for sign in (-1, 1))
        x = _inside(support, hints, [0.0], across, *around)
        raw = h(x)
        y = np.where(raw < np.inf, raw, -np.inf)
        if (top := y.max(initial=-np.inf)) > -np.inf:
            fallen = (y < top - 2 - 1e-12 * abs(top)) & (raw != np.inf)
            left, right = fallen[0] or low > -np.inf, fallen[-1] or high < np.inf
            if left and right:
                return x, y
            if decades == 299:
                raise ValueError(
                    f"the density has no finite area: its logarithm does not fall towards "
                    f"{'+inf' if left else '-inf'}. Pass the log of the density, and its support."
                )
    require_number(x, raw)
    raise ValueError(
        f"the density is zero at all {x.size:,} points tried in {support}. If it is positive only "
        "in a narrow range, or underflows outside one, say where with points= or support=."
    )


def _zoom(h: OnArrays, support: tuple[float, float], x: Floats, y: Floats) -> tuple[float, float]:
    """Return a point near the mode, and a step that is small beside the width of the peak."""
    for attempt in range(600):
        top = y.max()
        near = (y >= top - 1 - 1e-14 * abs(top)).nonzero()[0]
        first, last, best = near[0], near[-1], x[y.argmax()]
        if attempt and last - first >= 8:
            if slack(top, top) > 0.01:
                raise ValueError(
                    f"the log density is {top:.3g} at its top, x = {best:.6g}, which is too large "
                    "for a float to show its shape. Subtract a constant from it."
                )
            return best, (x[last] - x[first]) / 32
        left = x[first - 1] if first else max(support[0], x[0] - (x[-1] - x[0]))
        right = x[last + 1] if last + 1 < x.size else min(support[1], x[-1] + (x[-1] - x[0]))
        x = _inside(support, np.linspace(left, right, 64), [best])
        if x.size < 32:
            break
        y = h(x)
        y = np.where(y < np.inf, y, -np.inf)
    raise ValueError(
        f"the density's peak at x = {float(best)!r} is a pole, which is not log-concave, or is "
        "narrower than floats are spaced there. If so, shift x to put the peak near 0."
    )


def _inside(support: tuple[float, float], *groups: Floats | list[float]) -> Floats:
    x = np.unique(np.concatenate(groups))
    return x[(support[0] < x) & (x < support[1])]
