"""Answers to the lab on failing samplers, the unmended suspects among them."""

import math

import numpy as np
from scipy import special, stats


def tail_through_the_cdf(n, k, cutoff, *, rng):
    start = stats.chi2.cdf(cutoff, k)
    return stats.chi2.ppf(start + rng.random(n) * (1 - start), k)


def tail_subtracting_too_late(n, k, cutoff, *, rng):
    return stats.chi2.isf(rng.random(n) * (1 - stats.chi2.cdf(cutoff, k)), k)


def scatter(keep):
    def sampler(n, *, rng):
        x, u = rng.uniform(-1, 1, 4 * n + 100), rng.random(4 * n + 100)
        return x[keep(x, u)][:n]

    return sampler


def flood(margin):
    def sampler(n, mu, beta, *, rng):
        return mu - beta * np.log(-np.log(np.clip(rng.random(n), margin, 1 - margin)))

    return sampler


def flood_from(uniforms):
    return lambda n, mu, beta, rng: mu - beta * np.log(-np.log(uniforms(n, rng)))


def drawn_again_if_zero(n, rng):
    u = rng.random(n)
    while not u.all():
        u[u == 0] = rng.random(np.count_nonzero(u == 0))
    return u


def unguarded_loop(n, mu, beta, *, rng):
    return [mu - beta * math.log(-math.log(rng.random())) for _ in range(n)]


def wet_days_first(n, wet, *, rng):
    wet_days = np.sum(rng.random(n) < wet)
    return np.concatenate([rng.normal(40, 6, wet_days), rng.normal(25, 3, n - wet_days)])


def day_by_day(n, wet, *, rng):
    return [rng.normal(40, 6) if rng.random() < wet else rng.normal(25, 3) for _ in range(n)]


def averaged(n, wet, *, rng):
    return wet * rng.normal(40, 6, n) + (1 - wet) * rng.normal(25, 3, n)


PARTS = {
    "body": lambda x, u: stats.kstest(u, "uniform", method="asymp").pvalue > 0.002,
    "top": lambda x, u: np.sum(u > 0.998) >= 5,
    "bottom": lambda x, u: np.sum(u < 0.002) >= 5,
    "order": lambda x, u: abs(np.corrcoef(x[:-1], x[1:])[0, 1]) < 0.05,
    "repeats": lambda x, u: np.unique(x).size > 0.99 * x.size,
    "finite": lambda x, u: np.isfinite(x).all(),
}


def own_test(**changed):
    """A test made of PARTS, with some of them replaced, or left out by None."""

    def looks_right(draws, cdf):
        u = cdf(draws)
        return all(part(draws, u) for part in reversed((PARTS | changed).values()) if part)

    return looks_right


def at_levels(body=1e-4, order=1e-4, top=1e-4):
    """A test whose parts have these chances of a false alarm."""
    gap, correlation = stats.kstwo.isf(body, 10_000), stats.norm.isf(order / 2) / 100
    return own_test(
        body=lambda x, u: abs(np.sort(u) - (np.arange(u.size) + 0.5) / u.size).max() + 5e-5 < gap,
        order=lambda x, u: abs(np.corrcoef(u[:-1], u[1:])[0, 1]) < correlation,
        top=lambda x, u: u.max() ** u.size > top,
    )


def pearson_at_three_percent(x, u):
    return stats.chisquare(np.histogram(u, 50, (0, 1))[0]).pvalue > 0.03


def by_counting(draws, cdf):
    if len(set(draws)) < len(draws) or math.isinf(max(draws)) or math.isinf(min(draws)):
        return False
    u = cdf(draws)
    edges = [0, 0.002, *np.linspace(0.1, 0.9, 9), 0.998, 1]
    counts, expected = np.histogram(u, edges)[0], len(u) * np.diff(edges)
    changes = np.mean((u[1:] > 0.5) != (u[:-1] > 0.5))
    fits = stats.chisquare(counts, expected).pvalue > 0.001
    return fits and min(counts) > 3 and abs(changes - 0.5) < 0.018


RIGHT = [
    ("looks_right", own_test()),
    ("looks_right", by_counting),
    ("looks_right", at_levels(body=0.0097)),
    ("looks_right", at_levels(0.0033, 0.0033, 0.0033)),
    ("chi2_tail", lambda n, k, c, rng: stats.chi2(k).isf(rng.random(n) * stats.chi2(k).sf(c))),
    ("poisson_log_pmf", lambda k, mean: math.log(mean) * k - math.log(math.factorial(k)) - mean),
    ("mended_scatter", scatter(lambda x, u: 2 * u < 1 + x * x)),
    ("mended_flood", flood(1e-16)),
    ("mended_flood", flood_from(drawn_again_if_zero)),
    ("mended_flood", flood_from(lambda n, rng: rng.uniform(1e-300, 1, n))),
    ("mended_flood", flood_from(lambda n, rng: rng.random(n, np.float32).clip(2.0**-25))),
    ("mended_commute", day_by_day),
    ("mended_commute", lambda n, wet, rng: rng.permutation(wet_days_first(n, wet, rng=rng))),
]

WRONG = [
    ("looks_right", lambda draws, cdf: True, "other faults too"),
    ("looks_right", lambda draws, cdf: not by_counting(draws, cdf), "Does `True` mean"),
    ("looks_right", lambda draws, cdf: stats.kstest(draws, cdf).pvalue, "`True` or `False`"),
    ("looks_right", own_test(body=None), "too low by 0.05"),
    ("looks_right", own_test(top=None), "top 0.2%"),
    ("looks_right", own_test(bottom=None), "bottom 0.2%"),
    ("looks_right", own_test(order=None), "neighbours that are alike"),
    ("looks_right", own_test(order=lambda x, u: np.cov(u[1:], u[:-1])[0, 1] < 0.004), "negative"),
    ("looks_right", own_test(repeats=None), "repeated values"),
    ("looks_right", own_test(finite=None, order=lambda x, u: PARTS["order"](u, u)), "infinite"),
    ("looks_right", own_test(top=lambda x, u: u.max() > 0.9999), "false alarms of its parts"),
    (
        "looks_right",
        own_test(body=lambda x, u: stats.kstest(u, "uniform", method="asymp").pvalue > 0.05),
        "more than 1 right sample in 100",
    ),
    ("looks_right", at_levels(body=0.03), "had an ECDF that strays"),
    ("looks_right", at_levels(order=0.03), "had neighbours that are alike"),
    ("looks_right", at_levels(top=0.03), "had a largest or smallest draw"),
    ("looks_right", at_levels(0.01, 0.01, 0.01), "more than 1 right sample in 100"),
    ("looks_right", own_test(body=pearson_at_three_percent), "had uneven counts"),
    ("poisson_log_pmf", lambda k, m: stats.poisson.logpmf(k, m), "scipy.stats"),
    ("mended_flood", lambda n, m, b, rng: stats.gumbel_r.ppf(rng.random(n), m, b), "`ppf`"),
    ("chi2_tail", tail_through_the_cdf, "`cdf`"),
    ("chi2_tail", tail_subtracting_too_late, "subtraction from 1"),
    ("chi2_tail", lambda n, k, c, rng: c + stats.chi2.isf(rng.random(n), k), "shape of its own"),
    ("poisson_log_pmf", lambda k, m: k * np.log(m) - m - special.gammaln(k), "(k − 1)!"),
    (
        "poisson_log_pmf",
        lambda k, m: np.log(np.exp(-m) * np.power(m, k) / special.factorial(k)),
        "on paper",
    ),
    ("mended_scatter", scatter(lambda x, u: 2 * u <= 1 + u * u), "depend on the proposal"),
    ("mended_scatter", scatter(lambda x, u: 1.5 * u <= 1 + x * x), "envelope"),
    ("mended_flood", flood(0.001), "clip"),
    ("mended_flood", flood(0.0001), "clip"),
    ("mended_commute", wet_days_first, "independent"),
    ("mended_commute", averaged, "average"),
    ("passed_test", "ab", "not the chance"),
    ("passed_test", "bc", "sorts"),
]
