"""Inversion: if U is uniform on (0, 1), then F⁻¹(U) has the distribution function F."""

import numpy as np

from labkit.samplers.arguments import Floats, positive
from labkit.samplers.blocks import fill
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
    return fill(n, lambda size: np.log1p(-uniform(size)) * (-1 / rate))


def rayleigh(n: int, sigma: float = 1.0, *, rng: RngLike = None) -> Floats:
    """Draw from the Rayleigh distribution by inverting F(r) = 1 - exp(-r² / 2σ²).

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
    sigma, uniform = positive("sigma", sigma), source(rng).random
    return fill(n, lambda size: sigma * np.sqrt(-2 * np.log1p(-uniform(size))))
