"""Transformations: X = T(Z), for variables Z that are easy to draw."""

import numpy as np

from labkit.samplers.arguments import Floats, positive, real
from labkit.samplers.blocks import fill
from labkit.samplers.sources import RngLike, generator, source, uniform_pairs


def box_muller(n: int, mu: float = 0.0, sigma: float = 1.0, *, rng: RngLike = None) -> Floats:
    """Draw normals in pairs, as the coordinates of a Rayleigh radius at a uniform angle.

    Parameters
    ----------
    n : int
        Number of draws, odd or even.
    mu, sigma : float
        Mean and standard deviation.
    rng : Generator, LCG, seed or None

    Examples
    --------
    >>> x = box_muller(100_000, mu=3, sigma=2, rng=1)
    >>> print(f"{x.mean():.1f} {x.std():.1f}")
    3.0 2.0
    """
    mu, sigma, uniforms = real("mu", mu), positive("sigma", sigma), source(rng)

    def draw(size: int) -> Floats:
        u, v = uniform_pairs(uniforms, (size + 1) // 2)
        radius, angle = np.sqrt(-2 * np.log(1 - u)), 2 * np.pi * v
        z = np.column_stack([radius * np.cos(angle), radius * np.sin(angle)])
        return mu + sigma * z.ravel()[:size]

    return fill(n, draw)


def student_t(n: int, k: float, *, rng: RngLike = None) -> Floats:
    """Draw from Student's t as Z / √(W / k), with Z normal and W an independent χ².

    Parameters
    ----------
    n : int
        Number of draws.
    k : float
        Degrees of freedom, whole or not. At least 0.1: below that W underflows.
    rng : Generator, seed or None

    Examples
    --------
    >>> print(f"{student_t(1_000_000, k=12, rng=1).var():.1f}")  # k / (k - 2)
    1.2
    """
    k, draws = real("k", k, 0.1), generator(rng, "student_t")

    def draw(size: int) -> Floats:
        z, w = draws.standard_normal(size), draws.chisquare(k, size)
        # W is exactly 0 about once in 10¹⁶ draws.
        return z / np.sqrt(np.maximum(w / k, np.finfo(float).tiny))

    return fill(n, draw)
