"""The von Mises distribution, by rejection under a piecewise exponential envelope.

About its mean, the log density is h(x) = κ·(cos x - 1). That is concave for |x| < π/2, where
tangents lie above it, and convex beyond, where chords do.
"""

import math

import numpy as np
from numpy.typing import NDArray

from labkit.samplers.arguments import Floats, count, real, whole
from labkit.samplers.blocks import collect
from labkit.samplers.piecewise import PiecewiseExponential
from labkit.samplers.sources import RngLike, source


def von_mises(n: int, mu: float, kappa: float, *, rng: RngLike = None) -> Floats:
    """Draw angles in [-π, π] whose density is proportional to exp(κ·cos(x - μ)).

    Parameters
    ----------
    n : int
        Number of draws.
    mu : float
        The mean direction, in radians.
    kappa : float
        The concentration κ: 0 is uniform, and a large κ is nearly normal with variance 1/κ.
    rng : Generator, LCG, seed or None

    Examples
    --------
    >>> print(f"{np.median(von_mises(100_000, mu=2, kappa=50, rng=1)):.2f}")
    2.00
    """
    n, uniforms = count(n), source(rng)
    mu, kappa = math.remainder(real("mu", mu), math.tau), real("kappa", kappa, 0)
    envelope = von_mises_envelope(kappa, pieces=48)

    def propose(size: int) -> tuple[Floats, NDArray[np.bool_]]:
        x, doubtful, height = envelope.throw(size, uniforms)
        keep = np.ones(size, bool)
        keep[doubtful] = height <= _log_density(x[doubtful], kappa)
        if mu:
            x += mu
            x -= math.copysign(math.tau, mu) * (np.abs(x) > math.pi)
        return x, keep

    return collect(n, propose)[0]


def von_mises_envelope(kappa: float, pieces: int = 4) -> PiecewiseExponential:
    """Return an envelope of exp(κ·(cos x - 1)), with ``pieces`` lines to each quarter circle.

    At large κ the tangents crowd into the peak, and one more on each side covers the tail.

    Examples
    --------
    >>> von_mises_envelope(kappa=5, pieces=2)
    <8 exponential pieces from -3.14159 to 3.14159>
    """
    kappa, pieces = real("kappa", kappa, 0), whole("pieces", pieces, 1, 10_000)
    sd, even = 1 / math.sqrt(kappa) if kappa else math.inf, np.arange(pieces + 1) / pieces
    concave = np.unique(np.append(min(8 * sd, math.pi / 2) * even, math.pi / 2))
    touch = concave[:-1] + np.minimum(np.diff(concave) / 2, 4 * sd)
    convex = math.pi / 2 * (1 + even)

    edges, anchors = np.append(concave, convex[1:]), np.append(touch, convex[:-1])
    chords = np.diff(_log_density(convex, kappa)) / np.diff(convex)
    slopes = np.append(-kappa * np.sin(touch), chords)
    # The left half is the mirror image of the right.
    anchors, slopes = np.append(-anchors[::-1], anchors), np.append(-slopes[::-1], slopes)
    edges = np.append(-edges[:0:-1], edges)
    # As |h''| ≤ κ, a chord or central tangent is within κ·w²/8 of h on a piece of width w. A piece
    # whose tangent is off centre is so wide that it gets no sure layer.
    gap = kappa * np.diff(edges) ** 2 / 8
    sure = np.where(gap < 1, np.exp(-gap), 0)
    return PiecewiseExponential(edges, anchors, _log_density(anchors, kappa), slopes, sure)


def _log_density(x: Floats, kappa: float) -> Floats:
    # cos x - 1 = -2·sin²(x/2), and the right side keeps its digits when x is tiny.
    return -2 * kappa * np.sin(x / 2) ** 2
