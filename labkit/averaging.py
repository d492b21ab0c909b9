"""The averages of Labs 2 and 3, which the figures use until a student has written their own."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from labkit.samplers import integrate
from labkit.samplers.arguments import Floats

Curve = Callable[[Floats], Floats]

FACES = np.arange(1, 7)
FAIR = (1 / 6,) * 6


def running_mean(x: ArrayLike) -> Floats:
    """Return the mean of the first value, of the first two, and so on.

    Examples
    --------
    >>> running_mean([2, 6, 1]).tolist()
    [2.0, 4.0, 3.0]
    """
    totals = np.cumsum(x, dtype=float)
    return totals / np.arange(1, totals.size + 1)


def dice_means(n: int, k: int, *, rng: Generator, probs: Sequence[float] = FAIR) -> Floats:
    """Return n means of k dice whose faces have the probabilities `probs`.

    Examples
    --------
    >>> dice_means(2, 50, rng=np.random.default_rng(0), probs=[0, 0, 0, 0, 0, 1]).tolist()
    [6.0, 6.0]
    """
    # Drawing how often each face shows takes about as long for a thousand dice as for ten.
    return rng.multinomial(k, probs, size=n) @ FACES / k


def z_scores(means: Floats, mu: float, sigma: float, k: int) -> Floats:
    """Standardise means of k draws, where one draw has mean `mu` and standard deviation `sigma`.

    Examples
    --------
    >>> z_scores(np.array([4.0]), mu=3, sigma=2, k=16).tolist()
    [2.0]
    """
    return (means - mu) * np.sqrt(k) / sigma


def hit_or_miss(
    n: int, h: Curve, a: float, b: float, height: float, *, rng: Generator
) -> tuple[float, float]:
    """Return the estimate and standard error from n darts at the box [a, b] × [0, height].

    Examples
    --------
    >>> estimate, error = hit_or_miss(10_000, np.sin, 0, np.pi, 1, rng=np.random.default_rng(0))
    >>> print(f"{estimate:.1f} ± {error:.3f}")
    2.0 ± 0.015
    """
    x, y = rng.uniform((a, 0), (b, height), (n, 2)).T
    share, box = float(np.mean(y <= h(x))), (b - a) * height
    return box * share, box * (share * (1 - share) / n) ** 0.5


def dart_pi(n: int, *, rng: Generator) -> tuple[float, float]:
    """Return the estimate of π and its standard error from n darts.

    Examples
    --------
    >>> print("{:.1f} ± {:.3f}".format(*dart_pi(10_000, rng=np.random.default_rng(0))))
    3.1 ± 0.016
    """
    return hit_or_miss(n, lambda x: 4 * np.sqrt(1 - x**2), 0, 1, 4, rng=rng)


def sample_mean(n: int, h: Curve, a: float, b: float, *, rng: Generator) -> tuple[float, float]:
    """Return the estimate and standard error of `labkit.integrate` as a pair.

    Examples
    --------
    >>> sample_mean(10, np.ones_like, 2, 5, rng=np.random.default_rng(0))
    (3.0, 0.0)
    """
    result = integrate(h, a, b, n, rng=rng)
    return result.estimate, result.standard_error


def covers(estimates: Floats, errors: Floats, truth: float) -> np.ndarray:
    """Return whether each 95% interval holds the truth.

    Examples
    --------
    >>> covers(np.array([1.0, 3.0]), np.array([1.0, 1.0]), 0).tolist()
    [True, False]
    """
    return np.abs(estimates - truth) <= 1.96 * errors


def coverage(estimates: Floats, errors: Floats, truth: float) -> float:
    """Return the share of the 95% intervals that hold the truth.

    Examples
    --------
    >>> coverage(np.array([1.0, 3.0]), np.array([1.0, 1.0]), 0)
    0.5
    """
    return float(covers(estimates, errors, truth).mean())


def trapezoid(k: int, h: Curve, a: float, b: float) -> float:
    """Integrate h over [a, b] by the trapezoid rule with k equal strips.

    Examples
    --------
    >>> trapezoid(2, np.square, 0, 1)
    0.375
    """
    edges = np.linspace(a, b, k + 1)
    return float(np.trapezoid(h(edges), edges))
