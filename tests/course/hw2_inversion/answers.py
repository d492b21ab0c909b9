"""Answers to homework 2 that students might plausibly give."""

import math

import numpy as np
from scipy import stats


def exponentials(n, rng):
    return -np.log(1 - rng.random(n))


def laplace_in_a_loop(n, mu, b, *, rng):
    draws = []
    for _ in range(n):
        u = rng.uniform()
        draws.append(mu + b * math.log(2 * u) if u < 0.5 else mu - b * math.log(2 - 2 * u))
    return draws


def laplace_from_a_centred_uniform(n, mu, b, *, rng):
    u = rng.uniform(-0.5, 0.5, n)
    return mu - b * np.sign(u) * np.log1p(-2 * np.abs(u))


def laplace_with_a_coin(n, mu, b, *, rng):
    return mu + b * np.where(rng.random(n) < 0.5, -1, 1) * exponentials(n, rng)


def laplace_without_the_twos(n, mu, b, *, rng):
    u = rng.random(n)
    return mu + b * np.where(u < 0.5, np.log(u), -np.log(1 - u))


def geometric_by_search(n, p, *, rng):
    return 1 + np.searchsorted(1 - (1 - p) ** np.arange(1, 2000), rng.random(n))


def truncated_from_a_narrow_uniform(n, rate, upper, *, rng):
    return -np.log(rng.uniform(np.exp(-rate * upper), 1, n)) / rate


def truncated_by_discarding(n, rate, upper, *, rng):
    x = exponentials(4 * n + 100, rng) / rate
    return x[x <= upper][:n]


def squares(n, k, rng):
    return sum(rng.normal(size=n) ** 2 for _ in range(k))


def fisher_adding_first(n, k1, k2, *, rng):
    top, bottom = (rng.standard_normal((n, k)).sum(axis=1) ** 2 / k for k in (k1, k2))
    return top / bottom


def fisher_sharing_normals(n, k1, k2, *, rng):
    z = rng.standard_normal((n, max(k1, k2))) ** 2
    return z[:, :k1].mean(axis=1) / z[:, :k2].mean(axis=1)


RIGHT = [
    ("weibull", lambda n, k, s, rng: [s * (-math.log(u)) ** (1 / k) for u in rng.random(n)]),
    ("pareto", lambda n, alpha, m, rng: m * np.exp(exponentials(n, rng) / alpha)),
    (
        "triangular_quantile",
        lambda u, c: np.where(u < c, np.sqrt(u * c), 1 - np.sqrt(1 - c - u + u * c)),
    ),
    ("laplace", laplace_in_a_loop),
    ("laplace", laplace_from_a_centred_uniform),
    ("geometric", geometric_by_search),
    ("geometric", lambda n, p, rng: np.ceil(np.log(rng.random(n)) / np.log1p(-p)).astype(int)),
    ("truncated_exponential", truncated_from_a_narrow_uniform),
    ("fisher_f", lambda n, k1, k2, rng: k2 * squares(n, k1, rng) / (k1 * squares(n, k2, rng))),
]

WRONG = [
    ("triangular_quantile", stats.triang.ppf, "SciPy's `ppf`"),
    ("geometric", lambda n, p, rng: stats.geom(p).ppf(rng.random(n)), "SciPy's `ppf`"),
    ("weibull", lambda n, k, s, rng: s * exponentials(n, rng) ** k, "Which power"),
    ("weibull", lambda n, k, s, rng: s * exponentials(n, rng) ** 1 / k, "brackets"),
    ("weibull", lambda n, k, s, rng: (s * exponentials(n, rng)) ** (1 / k), "inside the root"),
    ("weibull", lambda n, k, s, rng: s * rng.weibull(k, n), "rng.weibull"),
    ("pareto", lambda n, alpha, m, rng: m * rng.random(n) ** (1 / alpha), "minus sign"),
    ("pareto", lambda n, alpha, m, rng: m / rng.random(n) ** (1 / (alpha + 1)), "Integrating"),
    ("pareto", lambda n, alpha, m, rng: rng.random(n) ** (-1 / alpha), "minimum"),
    ("pareto", lambda n, alpha, m, rng: (m / rng.random(n)) ** (1 / alpha), "inside the root"),
    ("pareto", lambda n, a, m, rng: (a * m**a / rng.random(n)) ** (1 / (a + 1)), "f(x) = u"),
    ("triangular_quantile", lambda u, c: math.sqrt(c * u), "second piece"),
    (
        "triangular_quantile",
        lambda u, c: math.sqrt(c * u) if u < 0.5 else 1 - math.sqrt((1 - c) * (1 - u)),
        "u = 1/2",
    ),
    ("laplace", lambda n, mu, b, rng: mu + b * exponentials(n, rng), "Half of the distribution"),
    ("laplace", laplace_without_the_twos, "half the probability"),
    ("laplace", laplace_with_a_coin, "inversion"),
    ("geometric", lambda n, p, rng: np.floor(exponentials(n, rng) / -np.log1p(-p)), "failures"),
    ("geometric", lambda n, p, rng: np.ceil(exponentials(n, rng) / -np.log(p)), "swap"),
    ("geometric", lambda n, p, rng: exponentials(n, rng) / -np.log1p(-p), "whole number"),
    (
        "truncated_exponential",
        lambda n, rate, upper, rng: np.minimum(exponentials(n, rng) / rate, upper),
        "pile",
    ),
    (
        "truncated_exponential",
        lambda n, rate, upper, rng: (exponentials(n, rng) / rate).clip(0, upper - 1e-9),
        "Do you clip",
    ),
    ("truncated_exponential", lambda n, rate, _, rng: exponentials(n, rng) / rate, "`upper` enter"),
    ("truncated_exponential", truncated_by_discarding, "inversion"),
    ("fisher_f", lambda n, k1, k2, rng: squares(n, k1, rng) / squares(n, k2, rng), "degrees"),
    ("fisher_f", fisher_adding_first, "Square each one first"),
    ("fisher_f", fisher_sharing_normals, "of its own"),
    ("fisher_f", lambda n, k1, k2, rng: rng.f(k1, k2, n), "rng.f"),
]
