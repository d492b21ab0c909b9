"""A function whose logarithm is piecewise linear, and how to draw points from under it."""

import numpy as np
from numpy.typing import ArrayLike

from labkit.samplers.arguments import Floats, Indices
from labkit.samplers.blocks import fill
from labkit.samplers.sources import RngLike, Source, source
from labkit.samplers.staircase import Staircase


class PiecewiseExponential:
    """From ``edges[i]`` to ``edges[i + 1]``, exp(values[i] + slopes[i]·(x - anchors[i])).

    As an envelope, each piece has two layers. The lower one, up to ``sure[i]`` times the height, is
    known to be under the target, so a point in it is accepted without a test. ``doubt`` is the
    share of the area that is in the upper layers.

    Examples
    --------
    >>> laplace = PiecewiseExponential([-np.inf, 0, np.inf], [0, 0], [0, 0], [1, -1])
    >>> print(f"{np.exp(laplace.log_area):.1f}", laplace.upper([-3, 2]))
    2.0 [-3. -2.]
    """

    def __init__(
        self,
        edges: ArrayLike,
        anchors: ArrayLike,
        values: ArrayLike,
        slopes: ArrayLike,
        sure: ArrayLike = 0.0,
    ) -> None:
        self.edges, self.slopes = np.asarray(edges, float), np.asarray(slopes, float)
        self._anchors, self._values = np.asarray(anchors, float), np.asarray(values, float)
        self.sure = np.zeros(self.slopes.size) + np.asarray(sure, float)
        # Each piece is measured from its high end, so that nothing overflows.
        rising = self.slopes > 0
        start = np.where(rising, self.edges[1:], self.edges[:-1])
        with np.errstate(all="ignore"):
            width = np.diff(self.edges)
            # A flat piece is given a tilt too slight for a float to show. One formula then serves.
            steepness = np.maximum(np.abs(self.slopes), 1e-17 / width)
            fall = -np.expm1(-steepness * width)
            top = self._values + self.slopes * (start - self._anchors)
            log_areas = np.where(width > 0, top + np.log(fall / steepness), -np.inf)
            run = np.where(rising, 1, -1) / steepness
        if not np.isfinite(log_areas.max()):
            raise ValueError(
                "the envelope's area is infinite: on an unbounded side it must slope down, "
                f"but its outer slopes are {self.slopes[0]:.3g} and {self.slopes[-1]:.3g}"
            )
        areas = np.exp(log_areas - log_areas.max())
        self.log_area = float(log_areas.max() + np.log(areas.sum()))

        # The steps are all the lower layers, then all the upper ones.
        self._steps = Staircase(np.append(areas * self.sure, areas * (1 - self.sure)))
        self._before = np.append(0, self._steps.cdf[:-1])
        self.doubt = float(1 - self._before[areas.size])
        # The last factor stops rounding from reaching the far end of an infinite piece.
        shares = np.maximum(self._steps.cdf - self._before, 1e-300)
        self._fall = -np.append(fall, fall) / shares * (1 - 2.0**-51)
        self._start, self._run = np.append(start, start), np.append(run, run)

    def __repr__(self) -> str:
        pieces = np.count_nonzero(self.edges[1:] > self.edges[:-1])
        return f"<{pieces} exponential pieces from {self.edges[0]:g} to {self.edges[-1]:g}>"

    def upper(self, x: ArrayLike) -> Floats:
        """Return the logarithm of the function, which is -inf beyond the outer edges."""
        x = np.asarray(x, float)
        inside = (self.edges[0] <= x) & (x <= self.edges[-1])
        return np.where(inside, self._line(x, self.edges[1:-1].searchsorted(x)), -np.inf)

    def sample(self, n: int, *, rng: RngLike = None) -> Floats:
        """Draw from the density that is proportional to this function."""
        uniform = source(rng).random
        return fill(n, lambda size: self.invert(uniform(size))[0])

    def throw(self, size: int, rng: Source) -> tuple[Floats, Indices, Floats]:
        """Throw points under the curve.

        Returns their x, which of them fell in an upper layer, and the log heights of those.
        """
        x, step = self.invert(rng.random(size))
        doubtful = (step >= self.sure.size).nonzero()[0]
        piece = step[doubtful] - self.sure.size
        share = 1 - (1 - self.sure[piece]) * rng.random(piece.size)
        return x, doubtful, self._line(x[doubtful], piece) + np.log(share)

    def _line(self, x: Floats, piece: Indices) -> Floats:
        return self._values[piece] + self.slopes[piece] * (x - self._anchors[piece])

    def invert(self, u: Floats) -> tuple[Floats, Indices]:
        """Turn uniforms into draws, and say on which step each is.

        u picks a step in proportion to its area. What is left of u is again a uniform v, and goes
        through a truncated exponential's quantile function: x = start + run · log(1 - v · fall).
        """
        step = self._steps.invert(u)
        x = u - self._before.take(step)
        x *= self._fall.take(step)
        np.log1p(x, out=x)
        x *= self._run.take(step)
        x += self._start.take(step)
        return x.clip(self.edges[0], self.edges[-1], out=x), step
