"""Inversion: if U is uniform on (0, 1), then F⁻¹(U) has the distribution function F.

A Generator's uniforms are multiples of 2⁻⁵³ below 1, so 1 - u is exact and its logarithm is finite.
"""

import numpy as np

from labkit.samplers.arguments import Floats, count, positive
from labkit.samplers.blocks import BLOCK, fill, spans
from labkit.samplers.functions import Function, on_arrays, require_finite
from labkit.samplers.sources import RngLike, open_uniforms, source


def inverse_transform(quantile: Function, n: int, *, rng: RngLike = None) -> Floats:
    """Draw from any distribution whose quantile function F⁻¹ is known.

    Parameters
    ----------
    quantile : callable
        F⁻¹, written for arrays or for one number. It is never called at 0 or 1.
    n : int
        Number of draws.
    rng : Generator, LCG, seed or None

    Examples
    --------
    >>> x = inverse_transform(np.sqrt, 100_000, rng=1)  # F(x) = x² on [0, 1]
    >>> print(f"{x.mean():.2f}")
    0.67
    """
    inverse, uniform = on_arrays("quantile", quantile), source(rng).random

    def draw(size: int) -> Floats:
        u = open_uniforms(uniform(size))
        return require_finite("quantile", u, inverse(u))

    return fill(n, draw)


def exponential(n: int, rate: float = 1.0, *, rng: RngLike = None) -> Floats:
    """Draw from the exponential distribution by inverting F(x) = 1 - exp(-rate·x).

    Parameters
    ----------
    n : int
        Number of draws.
    rate : float
        Positive; the mean is 1 / rate.
    rng : Generator, LCG, seed or None

    Examples
    --------
    >>> print(f"{exponential(100_000, rate=2, rng=1).mean():.2f}")
    0.50
    """
    rate, uniform = positive("rate", rate), source(rng).random
    return fill(n, lambda size: np.log(1 - uniform(size)) * (-1 / rate))


def rayleigh(n: int, sigma: float = 1.0, *, rng: RngLike = None) -> Floats:
    """Draw from the Rayleigh distribution by inverting F(r) = 1 - exp(-r² / 2σ²).

    The inner -log(1 - U) is an exponential. For more than 100,000 draws from a plain Generator, it
    comes from NumPy's ziggurat instead, which has the same distribution and is quicker.

    Parameters
    ----------
    n : int
        Number of draws.
    sigma : float
        Positive; the mode of the distribution.
    rng : Generator, LCG, seed or None

    Examples
    --------
    >>> print(f"{rayleigh(100_000, rng=1).mean():.2f}")  # √(π/2)
    1.25
    """
    n, sigma, draws = count(n), positive("sigma", sigma), source(rng)
    if n > 100_000 and type(draws) is np.random.Generator:
        return _long_rayleigh(n, sigma, draws)
    return fill(n, lambda size: sigma * np.sqrt(-2 * np.log(1 - draws.random(size))))


def _long_rayleigh(n: int, sigma: float, rng: np.random.Generator) -> Floats:
    """Return σ·√(2E). The logarithm is half the cost of inversion, and a ziggurat avoids it."""
    out, scale = np.empty(n), sigma * np.sqrt(2)
    for start, size in spans(n, 2 * BLOCK):
        block = rng.standard_exponential(out=out[start : start + size])
        np.sqrt(block, out=block)
        block *= scale
    return out
