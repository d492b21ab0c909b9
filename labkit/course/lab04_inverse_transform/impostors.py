"""The samples on which a student's validation of a Rayleigh sampler is tried."""

from math import gamma, pi, sqrt

from numpy.random import Generator

from labkit.course.validator import Flaw, Make
from labkit.laws import Floats

SIZE = 10_000
_MEAN, _VARIANCE = sqrt(pi / 2), 2 - pi / 2
_LOOSE = "Is your limit too wide, or the standard error too large? It shrinks like 1/√n."
_BOTH_SIDES = "A gap can be negative. Do you compare its absolute value with your limit?"


def right(rng: Generator, sigma: float) -> Floats:
    """Draws from the Rayleigh distribution."""
    return rng.rayleigh(sigma, SIZE)


def _stretched(factor: float) -> Make:
    return lambda rng, sigma: factor * right(rng, sigma)


def _weibull(shape: float) -> Make:
    """The Rayleigh is the Weibull of shape 2. Another shape, scaled to the same mean."""
    return lambda rng, sigma: sigma * _MEAN / gamma(1 + 1 / shape) * rng.weibull(shape, SIZE)


FLAWS = {
    "6% too large": Flaw("whose draws are 6% too large", _stretched(1.06), "mean", _LOOSE),
    "6% too small": Flaw("whose draws are 6% too small", _stretched(0.94), "mean", _BOTH_SIDES),
    "too spread out": Flaw(
        "with the right mean and a variance 20% too large",
        _weibull(1.81),
        "variance",
        _LOOSE,
        unseen_by=["mean"],
    ),
    "too bunched": Flaw(
        "with the right mean and a variance 20% too small",
        _weibull(2.265),
        "variance",
        _BOTH_SIDES,
        unseen_by=["mean"],
    ),
    "a normal": Flaw(
        "from a normal distribution with the right mean and variance",
        lambda rng, sigma: sigma * rng.normal(_MEAN, sqrt(_VARIANCE), SIZE),
        "histogram",
        "Does one bad bar fail the sample, and do you compare counts with expected counts?",
        unseen_by=["mean", "variance"],
    ),
    "a Gamma": Flaw(
        "from a Gamma distribution with the right mean and variance",
        lambda rng, sigma: sigma * rng.gamma(_MEAN**2 / _VARIANCE, _VARIANCE / _MEAN, SIZE),
        "histogram",
        "Its shape is only a little wrong. Have you enough bars, and is your limit too wide?",
        unseen_by=["mean"],
    ),
}
