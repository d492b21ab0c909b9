"""A function whose logarithm is piecewise linear, and how to draw from it by inversion."""

import numpy as np
from numpy.typing import ArrayLike

from labkit.samplers.arguments import Floats, Indices
from labkit.samplers.blocks import fill
from labkit.samplers.sources import RngLike, source
from labkit.samplers.staircase import Staircase


class PiecewiseExponential:
    """From ``edges[i]`` to ``edges[i + 1]``, exp(values[i] + slopes[i]·(x - anchors[i])).

    Examples
    --------
    >>> laplace = PiecewiseExponential([-np.inf, 0, np.inf], [0, 0], [0, 0], [1, -1])
    >>> print(f"{np.exp(laplace.log_area):.1f}", laplace.upper([-3, 2]))
    2.0 [-3. -2.]
    """

    def __init__(
        self, edges: ArrayLike, anchors: ArrayLike, values: ArrayLike, slopes: ArrayLike
    ) -> None:
        self.edges, self.slopes = np.asarray(edges, float), np.asarray(slopes, float)
        self._anchors, self._values = np.asarray(anchors, float), np.asarray(values, float)
        # Each piece is measured from its high end, so that nothing overflows.
        rising = self.slopes > 0
        self._start = np.where(rising, self.edges[1:], self.edges[:-1])
        with np.errstate(all="ignore"):
            width = np.diff(self.edges)
            # A flat piece is given a tilt too slight for a float to show. One formula then serves.
            steepness = np.maximum(np.abs(self.slopes), 1e-17 / width)
            fall = -np.expm1(-steepness * width)
            top = self._values + self.slopes * (self._start - self._anchors)
            log_areas = np.where(width > 0, top + np.log(fall / steepness), -np.inf)
            if not np.isfinite(log_areas.max()):
                raise ValueError(
                    "the envelope's area is infinite: on an unbounded side it must slope down, "
                    f"but its outer slopes are {self.slopes[0]:.3g} and {self.slopes[-1]:.3g}"
                )
            self.log_area = float(np.logaddexp.reduce(log_areas))
            self._steps = Staircase(np.exp(log_areas - log_areas.max()))
            self._before = np.append(0, self._steps.cdf[:-1])
            self.shares = self._steps.cdf - self._before
            # The last factor stops rounding from reaching the far end of an infinite piece.
            self._fall = -fall / np.maximum(self.shares, 1e-300) * (1 - 2.0**-51)
            self._run = np.where(rising, 1, -1) / steepness

    def __repr__(self) -> str:
        pieces = np.count_nonzero(self.edges[1:] > self.edges[:-1])
        return f"<{pieces} exponential pieces from {self.edges[0]:g} to {self.edges[-1]:g}>"

    def upper(self, x: ArrayLike) -> Floats:
        """Return the logarithm of the function, which is -inf beyond the outer edges."""
        x = np.asarray(x, float)
        piece = self.edges[1:-1].searchsorted(x)
        inside = (self.edges[0] <= x) & (x <= self.edges[-1])
        return np.where(inside, self.line(x, piece), -np.inf)

    def line(self, x: Floats, piece: Indices) -> Floats:
        """Return ``upper(x)`` where the piece of each x is already known."""
        return self._values[piece] + self.slopes[piece] * (x - self._anchors[piece])

    def invert(self, u: Floats) -> tuple[Floats, Indices]:
        """Turn uniforms into draws, and say which piece each is in.

        u picks a piece in proportion to its area. What is left of u is again uniform, and is put
        through the quantile function of a truncated exponential.
        """
        piece = self._steps.invert(u)
        x = u - self._before.take(piece)
        x *= self._fall.take(piece)
        np.log1p(x, out=x)
        x *= self._run.take(piece)
        x += self._start.take(piece)
        return x.clip(self.edges[0], self.edges[-1], out=x), piece

    def sample(self, n: int, *, rng: RngLike = None) -> Floats:
        """Draw from the density that is proportional to this function."""
        uniform = source(rng).random
        return fill(n, lambda size: self.invert(uniform(size))[0])
