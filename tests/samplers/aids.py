"""Scripted uniforms and goodness-of-fit assertions for the samplers' tests."""

import numpy as np
from scipy import stats

LARGEST_BELOW_ONE = 1 - 2.0**-53
# Seeds are fixed, so this only says how unlucky a seed may be when NumPy's streams change.
ALPHA = 1e-5


class Scripted:
    """A source that repeats the given uniforms for ever."""

    def __init__(self, uniforms):
        self.uniforms = np.asarray(uniforms, float)
        self.used = 0

    def random(self, n):
        self.used += n
        return self.uniforms[np.arange(self.used - n, self.used) % self.uniforms.size]


class Spiked(np.random.Generator):
    """A Generator that gives ``value`` in place of a third of its uniforms."""

    def __init__(self, value):
        super().__init__(np.random.PCG64(1))
        self.value = value

    def random(self, size=None):
        return np.where(super().random(size) < 1 / 3, self.value, super().random(size))

    def uniform(self, low=0.0, high=1.0, size=None):
        return low + (high - low) * self.random(size)


def assert_fits(samples, cdf):
    """Assert that F(X) looks uniform overall and in each tail, with independent neighbours."""
    u = cdf(np.asarray(samples))
    edges = np.array([0, 0.002, 0.01, *np.linspace(0.05, 0.95, 19), 0.99, 0.998, 1])
    counts = np.histogram(u, edges)[0]
    assert counts.sum() == u.size
    assert stats.kstest(u, "uniform", method="asymp").pvalue > ALPHA
    assert stats.chisquare(counts, u.size * np.diff(edges)).pvalue > ALPHA
    assert abs(np.corrcoef(u[:-1], u[1:])[0, 1]) < 4.5 / np.sqrt(u.size)


def assert_fits_counts(samples, law):
    """Assert the same of integers, each spread evenly over its own step of F."""
    v = np.random.default_rng(0).random(len(samples))
    assert_fits(samples, lambda k: v * law.cdf(k) + (1 - v) * law.cdf(k - 1))


def cdf_of(log_density, low, high):
    """Return the distribution function of an unnormalised density, by the trapezoid rule."""
    x = np.linspace(low, high, 100_001)
    h = log_density(x)
    f = np.exp(h - h.max())
    area = np.append(0, np.cumsum(f[1:] + f[:-1]))
    return lambda t: np.interp(t, x, area / area[-1])
