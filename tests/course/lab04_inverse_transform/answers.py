import math

import numpy as np
from scipy import optimize, stats


def waits(rng, *shape):
    return -np.log(1 - rng.random(shape))


def wrong_half(cdf, u, low, high):
    for _ in range(50):
        middle = (low + high) / 2
        low, high = (middle, high) if cdf(middle) > u else (low, middle)
    return middle


def stale_middle(cdf, u, low, high):
    middle = (low + high) / 2
    for _ in range(50):
        low, high = (middle, high) if cdf(middle) < u else (low, middle)
    return middle


def until_narrow(cdf, u, low, high):
    while high - low > 1e-10:
        middle = (low + high) / 2
        low, high = (low, middle) if cdf(middle) >= u else (middle, high)
    return high


def log_of_a_product(n, shape, rate, rng):
    return -np.log(rng.random((shape, n)).prod(axis=0)) / rate


WRONG = [
    ("same_law", "b", "fold it"),
    ("same_law", "bde", "piles up"),
    ("rayleigh_cdf", lambda r, sigma: 1 - np.exp(-(r**2) / 2 * sigma**2), "brackets"),
    ("rayleigh_cdf", lambda r, sigma: np.exp(-(r**2) / (2 * sigma**2)), "P(R > r)"),
    ("rayleigh_cdf", lambda r, sigma: 1 - np.exp(-(r**2) / (2 * sigma)), "not σ"),
    ("gamma_sum", lambda n, shape, rate, rng: shape * waits(rng, n) / rate, "one wait"),
    ("gamma_sum", lambda n, shape, rate, rng: waits(rng, n, shape).mean(1) / rate, "average"),
    ("gamma_sum", lambda n, shape, rate, rng: waits(rng, n, shape).sum(0) / rate, "axis"),
    ("bisect_quantile", wrong_half, "wrong half"),
    ("bisect_quantile", stale_middle, "first middle"),
]

RIGHT = [
    ("same_law", ["e", "b"]),
    ("rayleigh_cdf", lambda r, sigma: -math.expm1(-0.5 * (r / sigma) ** 2)),
    ("gamma_sum", log_of_a_product),
    ("bisect_quantile", until_narrow),
]


def validation(limit=4, gap=abs, power=2, root=0.5, bars=12, expected=np.diff, verdict=np.all):
    def validate_rayleigh(draws, sigma):
        n, edges = len(draws), np.linspace(0, 3 * sigma, bars + 1)
        mean, variance = sigma * np.sqrt(np.pi / 2), sigma**power * (2 - np.pi / 2)
        due = n * expected(1 - np.exp(-((edges / sigma) ** 2) / 2))
        return (
            gap(draws.mean() - mean) < limit * draws.std() / n**root,
            gap(draws.var() - variance) < limit * np.std((draws - mean) ** 2) / np.sqrt(n),
            verdict(abs(np.histogram(draws, edges)[0] - due) < limit * np.sqrt(due)),
        )

    return validate_rayleigh


def by_percentages(draws, sigma):
    x = draws / sigma
    shares = np.histogram(1 - np.exp(-(x**2) / 2), 10, (0, 1))[0] / len(x)
    return [
        abs(x.mean() / 1.2533 - 1) < 0.03,
        0.39 < x.var() < 0.47,
        max(abs(shares - 0.1)) < 0.013,
    ]


def by_pearson(draws, sigma):
    counts = np.histogram(draws, sigma * np.sqrt(-2 * np.log(np.linspace(1, 1e-12, 51))))[0]
    return *validation(3.4)(draws, sigma)[:2], sum((counts - 200) ** 2 / 200) < 86


def with_variance_limit(size, power):
    def validate_rayleigh(draws, sigma):
        mean_ok, _, histogram_ok = by_percentages(draws, sigma)
        gap = draws.var() - sigma**2 * (2 - np.pi / 2)
        return mean_ok, abs(gap) < size * sigma**power, histogram_ok

    return validate_rayleigh


RIGHT += [
    ("validate_rayleigh", with_variance_limit(0.04, 2)),
    ("validate_rayleigh", validation(5, bars=30)),
    ("validate_rayleigh", by_percentages),
    ("validate_rayleigh", by_pearson),
]

WRONG += [
    ("exponential", lambda n, rate, rng: stats.expon.ppf(rng.random(n)) / rate, "`ppf`"),
    ("rayleigh", lambda n, sigma, rng: stats.rayleigh.ppf(rng.random(n), 0, sigma), "`ppf`"),
    ("rayleigh_cdf", lambda r, sigma: stats.rayleigh.cdf(r / sigma), "do without"),
    (
        "bisect_quantile",
        lambda cdf, u, low, high: optimize.brentq(lambda x: cdf(x) - u, low, high),
        "do without",
    ),
    ("validate_rayleigh", validation(2), "too tight"),
    ("validate_rayleigh", validation(3, bars=16), "too tight"),
    ("validate_rayleigh", validation(15), "too wide"),
    ("validate_rayleigh", validation(gap=float), "absolute value"),
    ("validate_rayleigh", validation(power=1), "when `sigma` is 1"),
    ("validate_rayleigh", with_variance_limit(0.04, 0), "as large as 100. Has your limit"),
    ("validate_rayleigh", with_variance_limit(0.06, 1), "the right power of `sigma`"),
    ("validate_rayleigh", with_variance_limit(0.04, 1.5), "the right power of `sigma`"),
    ("validate_rayleigh", with_variance_limit(0.06, 3), "as small as 0.01. Has your limit"),
    ("validate_rayleigh", with_variance_limit(0.2 * (2 - np.pi / 2), 2), "20% too large"),
    ("validate_rayleigh", validation(root=1), "sd/√n"),
    ("validate_rayleigh", validation(expected=lambda cdf: cdf[1:]), "F(right edge)"),
    ("validate_rayleigh", validation(verdict=np.any), "one bad bar"),
    (
        "validate_rayleigh",
        lambda x, sigma: [not ok for ok in by_percentages(x, sigma)],
        "Does `True` mean",
    ),
    ("validate_rayleigh", lambda x, sigma: [all(by_percentages(x, sigma))] * 3, "only at the mean"),
    ("validate_rayleigh", lambda x, sigma: all(by_percentages(x, sigma)), "for each of mean"),
]
