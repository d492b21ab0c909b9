"""The envelope and squeeze of a concave log density h, built from its values at a few points.

A concave function lies below its tangents and above its chords. Beyond its own two ends a chord
lies above the function, so extended chords can stand in for tangents when there is no derivative.
"""

import math
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from labkit.samplers.arguments import Floats, interval
from labkit.samplers.concavity import require_concave, require_slopes
from labkit.samplers.functions import Function, on_arrays, require_finite
from labkit.samplers.piecewise import PiecewiseExponential


class Envelope(PiecewiseExponential):
    """Bounds on a concave log density h: ``lower(x)`` ≤ h(x) ≤ ``upper(x)``.

    Attributes
    ----------
    points, values, derivatives
        Where h is known, h there, and h' there or None.
    support
        ``(low, high)``.
    edges
        The ends of the pieces: the support, the points, and the crossings between them.
    log_area
        The logarithm of the area under exp(upper).

    Examples
    --------
    >>> tent = Envelope.at(lambda x: -x * x / 2, [-1, 1], derivative=lambda x: -x)
    >>> print(tent.upper([0, 2]), tent.lower([0, 2]))
    [ 0.5 -1.5] [-0.5 -inf]
    """

    def __init__(
        self,
        points: Floats,
        values: Floats,
        derivatives: Floats | None,
        support: tuple[float, float],
    ) -> None:
        self.points, self.values, self.derivatives = points, values, derivatives
        self.support = support
        require_concave(points, values)
        chords = np.diff(values) / np.diff(points)
        if derivatives is None:
            # Going left from a point we extend the chord on its right, and the other way round.
            leftward, rightward = np.append(chords, chords[-1]), np.append(chords[0], chords)
        else:
            require_slopes(points, values, derivatives)
            leftward = rightward = derivatives

        # How far along each gap the lines from its two ends cross. Both lines are above h, so any
        # choice is safe, as when they are parallel. Rounding keeps a very steep line at its point.
        with np.errstate(all="ignore"):
            share = (chords - leftward[1:]) / (rightward[:-1] - leftward[1:])
        share = np.fmin(np.fmax(share, 0), 1).round(6)
        if derivatives is None:
            share[0], share[-1] = 0, 1  # The outer gaps have an extended chord from one side only.
        crossings = np.where(share < 1, points[:-1] + share * np.diff(points), points[1:])

        ends = np.concatenate([support[:1], crossings, support[1:]])
        edges = np.append(np.column_stack([ends[:-1], points]), ends[-1])
        slopes = np.column_stack([leftward, rightward]).ravel()
        # In each piece the squeeze is furthest below the envelope at the crossing.
        gap = np.abs(slopes[1:-1] - chords.repeat(2)) * np.diff(edges[1:-1])
        sure = np.concatenate([[0], np.exp(-gap), [0]])
        super().__init__(edges, points.repeat(2), values.repeat(2), slopes, sure)

    @classmethod
    def at(
        cls,
        log_density: Function,
        points: ArrayLike,
        *,
        support: tuple[float, float] = (-math.inf, math.inf),
        derivative: Function | None = None,
    ) -> Self:
        """Build the envelope that touches ``log_density`` at ``points``."""
        support = interval("support", support, finite=False)
        x = points_within(points, support)
        if x.size < (3 if derivative is None else 1):
            raise ValueError(f"an envelope needs 3 points, or 1 and a derivative, got {points!r}")
        h = require_finite("log_density", x, on_arrays("log_density", log_density)(x))
        slopes = None if derivative is None else on_arrays("derivative", derivative)(x)
        return cls(x, h, slopes, support)

    def lower(self, x: ArrayLike) -> Floats:
        """Return the logarithm of the squeeze: the chords, and -inf beyond the outer points."""
        return np.interp(np.asarray(x, float), self.points, self.values, -np.inf, -np.inf)

    @property
    def squeeze_share(self) -> float:
        """The squeeze's area over the envelope's: the chance of accepting without evaluating h."""
        x, h = self.points, self.values
        if x.size < 2:
            return 0.0
        squeeze = PiecewiseExponential(x, x[:-1], h[:-1], np.diff(h) / np.diff(x))
        return math.exp(squeeze.log_area - self.log_area)


def points_within(points: ArrayLike, support: tuple[float, float]) -> Floats:
    """Return the user's points, sorted and without repeats."""
    try:
        x = np.unique(np.asarray(points, float))
    except (TypeError, ValueError):
        raise ValueError(f"points must be a sequence of numbers, got {points!r}") from None
    if not (np.isfinite(x) & (support[0] <= x) & (x <= support[1])).all():
        raise ValueError(f"points must be finite and in the support {support}, got {points!r}")
    # The chord between two points that are all but equal would be mostly rounding.
    return x[np.diff(x, prepend=-np.inf) > 1e-9 * (x[-1:] - x[:1])]
