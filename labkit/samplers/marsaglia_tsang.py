"""Gamma variates by Marsaglia and Tsang's method: rejection from the cube of a normal."""

import math

import numpy as np
from numpy.typing import NDArray

from labkit.samplers.arguments import Floats, positive, real
from labkit.samplers.blocks import collect
from labkit.samplers.sources import RngLike, generator, open_uniforms


def gamma(n: int, shape: float, rate: float = 1.0, *, rng: RngLike = None) -> Floats:
    """Draw from the Gamma distribution, whose density is proportional to x^(shape-1)·e^(-rate·x).

    Parameters
    ----------
    n : int
        Number of draws.
    shape, rate : float
        Positive; the mean is shape / rate. At tiny shapes some draws are below the smallest float
        and come back as 0: about 47% of them at shape 0.001, and 0.06% at shape 0.01.
    rng : Generator, seed or None

    Examples
    --------
    >>> print(f"{gamma(100_000, shape=3, rate=2, rng=1).mean():.1f}")
    1.5
    """
    shape, rate = positive("shape", shape), positive("rate", rate)
    real("the mean, shape / rate,", shape / rate)
    draws = generator(rng, "gamma")
    # The method needs a shape of 1 or more. Below it, Gamma(s) = Gamma(s + 1) · U^(1/s).
    d = (shape if shape >= 1 else shape + 1) - 1 / 3

    def propose(size: int) -> tuple[Floats, NDArray[np.bool_]]:
        z = draws.standard_normal(size)
        t = z / (3 * math.sqrt(d))
        x = d / rate * (1 + t) * (1 + t) * (1 + t)
        # log(f/g) = z²/2 + d·(1 - v + log v) with v = (1 + t)³, arranged so that a large d does
        # not magnify rounding. Where t ≤ -1 it is NaN or -inf, and the proposal is rejected.
        with np.errstate(invalid="ignore", divide="ignore"):
            log_ratio = z * z / 2 + d * (3 * np.log1p(t) - t * (3 + t * (3 + t)))
        keep = np.log(open_uniforms(draws.random(size))) < log_ratio
        if shape < 1:
            half = open_uniforms(draws.random(size)) ** (0.5 / shape)
            x = x * half * half  # In two steps, as U^(1/s) can underflow where x does not.
        return x, keep

    return collect(n, propose)[0]
