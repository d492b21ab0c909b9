"""A right, vectorised answer to each core exercise, for the benchmarks of the checks."""

import numpy as np
from scipy import special


def until(n, batch):
    parts = []
    while sum(map(len, parts)) < n:
        parts.append(batch(n))
    return np.concatenate(parts)[:n]


def rejecting(n, rng, propose, chance):
    return until(n, lambda m: (x := propose(m))[rng.random(m) < chance(x)])


def parabola(n, rng, low=0.0):
    return rejecting(n, rng, rng.random, lambda x: 4 * x * (1 - x) / (1 - low))


def gamma_rejection(n, shape, rate, rng, low=0.0):
    def chance(y):
        return (y * np.exp(1 - y)) ** (shape - 1) / (1 - low)

    return shape / rate * rejecting(n, rng, rng.standard_exponential, chance)


def von_mises(n, mu, kappa, rng, low=0.0):
    def chance(x):
        return np.exp(kappa * (np.cos(x - mu) - 1)) / (1 - low)

    return rejecting(n, rng, lambda m: rng.uniform(-np.pi, np.pi, m), chance)


def box_muller(n, mu, sigma, rng):
    u, v = rng.random((2, (n + 1) // 2))
    return mu + sigma * (np.sqrt(-2 * np.log(u)) * np.exp(2j * np.pi * v)).view(float)[:n]


def discrete(n, values, probs, rng):
    return values[np.searchsorted(np.cumsum(probs), rng.random(n))]


RIGHT = {
    "exponential": lambda n, rate, rng: -np.log(rng.random(n)) / rate,
    "rayleigh": lambda n, sigma, rng: sigma * np.sqrt(-2 * np.log(rng.random(n))),
    "discrete": discrete,
    "poisson": lambda n, mean, rng: special.pdtr(np.arange(200), mean).searchsorted(rng.random(n)),
    "box_muller": box_muller,
    "student_t": lambda n, k, rng: rng.standard_normal(n) / np.sqrt(rng.chisquare(k, n) / k),
    "chi2_squares": lambda n, k, rng: (rng.standard_normal((n, k)) ** 2).sum(axis=1),
    "chi2_inverse": lambda n, k, rng: special.chdtri(k, rng.random(n)),
    "parabola": parabola,
    "gamma_rejection": gamma_rejection,
    "von_mises": von_mises,
}
