"""Adaptive rejection (Gilks and Wild): each evaluation of the density can tighten its envelope."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from labkit.samplers.arguments import Floats, count, interval
from labkit.samplers.blocks import BLOCK, collect
from labkit.samplers.concavity import (
    FAR,
    NotLogConcaveError,
    require_number,
    require_slopes,
    slack,
)
from labkit.samplers.envelope import Envelope, points_within
from labkit.samplers.functions import Function, OnArrays, on_arrays
from labkit.samplers.results import Accepted
from labkit.samplers.sources import RngLike, source
from labkit.samplers.survey import starting_points, survey

# Refining stops when only this share of proposals needs a test: more points would not repay it.
TOLERATED_DOUBT = 0.005
MAX_REFINEMENTS = 100


@dataclass(frozen=True, eq=False, repr=False)
class AdaptiveResult(Accepted):
    """``samples``, ``proposed`` and ``acceptance_rate``, and how the envelope grew.

    ``history`` holds every envelope in turn. ``evaluations`` counts the values of the log density
    that were needed once the first envelope stood.
    """

    history: tuple[Envelope, ...]
    evaluations: int

    @property
    def envelope(self) -> Envelope:
        """The last envelope."""
        return self.history[-1]


def adaptive_rejection(
    log_density: Function,
    n: int,
    *,
    support: tuple[float, float] = (-math.inf, math.inf),
    derivative: Function | None = None,
    points: ArrayLike | None = None,
    rng: RngLike = None,
) -> AdaptiveResult:
    """Draw from a log-concave density, under an envelope that tightens as it goes.

    Parameters
    ----------
    log_density : callable
        log f up to a constant, written for arrays or for one number.
    n : int
        Number of draws.
    support : (low, high)
        Either end may be infinite. The density is cut to this interval.
    derivative : callable, optional
        The derivative of log f. With it the envelope is made of tangents, and without it of
        extended chords. The draws are exact either way.
    points : sequence of float, optional
        Where the first envelope touches. More are added if these do not make a usable one.
    rng : Generator, LCG, seed or None

    Raises
    ------
    ValueError
        If any value seen shows that f is not a log-concave density.

    Examples
    --------
    >>> result = adaptive_rejection(lambda x: -((x - 100) ** 2) / 2, 100_000, rng=1)
    >>> print(f"{result.samples.mean():.1f}", result.acceptance_rate > 0.99)
    100.0 True
    """
    n, uniforms, h = count(n), source(rng), on_arrays("log_density", log_density)
    slope = None if derivative is None else on_arrays("derivative", derivative)
    support = interval("support", support, finite=False)
    history = [_first_envelope(h, slope, support, [] if points is None else points, n)]
    evaluations = 0

    def counted(x: Floats) -> Floats:
        nonlocal evaluations
        evaluations += x.size
        values = h(x)
        require_number(x, values)
        return values

    def propose(size: int) -> tuple[Floats, NDArray[np.bool_]]:
        envelope = history[-1]
        adapting = envelope.doubt > TOLERATED_DOUBT and len(history) <= MAX_REFINEMENTS
        if adapting:  # A batch that should need about one evaluation for each gap between points.
            size = min(size, int(2 * envelope.points.size / envelope.doubt))
        x, i, height = envelope.throw(size, uniforms)
        keep = np.ones(size, bool)
        keep[i] = squeezed = height <= envelope.lower(x[i])

        # The very ends of the support have no probability, and h may be undefined there.
        ask = ~squeezed & (envelope.support[0] < x[i]) & (x[i] < envelope.support[1])
        if ask.any():
            asked = x[i[ask]]
            values = counted(asked)
            _require_between(envelope, asked, values)
            keep[i[ask]] = height[ask] <= values
            if adapting:
                history.append(_refined(envelope, asked, values, counted, slope))
        return x, keep

    # The tests cost much the same for a few doubtful points as for many, so blocks are long.
    samples, proposed = collect(n, propose, block=2 * BLOCK)
    return AdaptiveResult(samples, proposed, tuple(history), evaluations)


def _first_envelope(
    h: OnArrays, slope: OnArrays | None, support: tuple[float, float], points: ArrayLike, n: int
) -> Envelope:
    hints = points_within(points, support)
    # A longer run can afford a closer look, and a closer envelope to start with.
    x, y, support = survey(h, support, hints, detail=min(n // 64, 2000))
    if slope is not None:
        body = y > y.max() - FAR
        require_slopes(x[body], y[body], slope(x[body]))

    def at(chosen: Floats) -> Envelope:
        return Envelope(
            chosen, y[x.searchsorted(chosen)], slope(chosen) if slope else None, support
        )

    hints = np.intersect1d(hints, x[y > y.max() - 1e6])
    if hints.size >= (1 if slope else 3):
        try:
            envelope = at(hints)
            # Under an envelope that is far too large, every proposal lands in the same few spots.
            if envelope.log_area < np.logaddexp.reduce(y + np.log(np.gradient(x))) + 5:
                return envelope
        except ValueError:  # Its area is infinite, as the points are all on one side of the mode.
            pass
    return at(starting_points(x, y, 3 + min(n // 20_000, 60)))


def _require_between(envelope: Envelope, x: Floats, values: Floats) -> None:
    """Refuse a value above the envelope or below the squeeze."""
    upper, lower, top = envelope.upper(x), envelope.lower(x), envelope.values.max()
    if ((lower <= values) & (values <= upper)).all():
        return
    # An extended chord magnifies the rounding in its two ends, hence the wider margin above.
    above, below = values > upper + 30 * slack(upper, top), values < lower - slack(lower, top)
    if (wrong := above | below).any():
        i = wrong.argmax()
        side, limit = ("above the envelope", upper) if above[i] else ("below the squeeze", lower)
        raise NotLogConcaveError(
            f"at x = {x[i]:.6g} its logarithm is {values[i]:.6g}, {side} at {limit[i]:.6g}"
        )


def _refined(
    envelope: Envelope, x: Floats, values: Floats, h: OnArrays, slope: OnArrays | None
) -> Envelope:
    """Return the envelope with a new point, at or near one of ``x``, in each gap that has any."""
    old, (low, high) = envelope.points, envelope.support
    gap, first = np.unique(old.searchsorted(x), return_index=True)
    # A point that nearly repeats an old one would teach little, and their chord would be mostly
    # rounding. So new points keep their distance, unless the support leaves no room.
    widths = np.diff(old) if old.size > 1 else np.zeros(1)
    outer = np.minimum(widths[[0, -1]], [old[0] - low, high - old[-1]])
    margin = 0.1 * np.concatenate([outer[:1], widths[: old.size - 1], outer[1:]])[gap]
    found, values = x[first], values[first]
    x = found.clip(np.append(-np.inf, old)[gap] + margin, np.append(old, np.inf)[gap] - margin)
    values[x != found] = h(x[x != found])

    # Where the density turns out to be zero, the support is shorter than we knew.
    low = float(x[(values == -np.inf) & (x < old[0])].max(initial=low))
    high = float(x[(values == -np.inf) & (x > old[-1])].min(initial=high))
    new = (low < x) & (x < high)
    points, order = np.unique(np.append(old, x[new]), return_index=True)
    values = np.append(envelope.values, values[new])[order]
    return Envelope(points, values, slope(points) if slope else None, (low, high))
