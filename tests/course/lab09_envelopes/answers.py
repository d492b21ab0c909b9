"""Answers to the lab on envelopes that students might plausibly give."""

import math

import numpy as np
from scipy import optimize, stats


def gamma_ratio(x, shape, rate, proposal_rate):
    return stats.gamma.pdf(x, shape, scale=1 / rate) / stats.expon.pdf(x, scale=1 / proposal_rate)


def bound_at_the_mode(shape, rate, proposal_rate):
    return gamma_ratio((shape - 1) / rate, shape, rate, proposal_rate)


def bound_for_the_tuned_rate(shape, rate, proposal_rate):
    return shape**shape * math.exp(1 - shape) / math.gamma(shape)


def bound_simplified(shape, rate, proposal_rate):
    power = ((shape - 1) / (math.e * (rate - proposal_rate))) ** (shape - 1)
    return rate**shape * power / (math.gamma(shape) * proposal_rate)


def optimiser_alone(log_ratio, low, high):
    return np.exp(-optimize.minimize_scalar(lambda x: -log_ratio(x), bounds=(low, high)).fun)


def log_of_the_constant(log_ratio, low, high):
    return log_ratio(np.linspace(low, high, 100_000)).max()


def polished_in_a_loop(log_ratio, low, high):
    step = (high - low) / 999
    top = max((low + i * step for i in range(1000)), key=log_ratio)
    return optimiser_alone(log_ratio, max(low, top - step), min(high, top + step))


def planck_curve(x, power):
    return x**power / np.expm1(x)


def planck_from_an_exponential(curve=planck_curve, rate=0.3, slack=1.01, divides=True):
    def planck(n, power, *, rng):
        def ratio(x):
            return curve(x, power) * np.exp(rate * x * divides)

        top, kept = slack * ratio(np.linspace(0.01, 12, 500)).max(), []
        while len(kept) < n:
            x = rng.exponential(1 / rate, n)
            kept.extend(x[rng.random(n) * top < ratio(x)])
        return kept[:n]

    return planck


def planck_from_a_power_tail(n, power, *, rng):
    """The proposal 4 / (4 + x)², by inversion, and a test in logarithms."""

    def log_ratio(x):
        return power * np.log(x) - x - np.log(-np.expm1(-x)) + 2 * np.log(4 + x)

    top, kept = np.log(optimiser_alone(log_ratio, 0.1, 20)) + 0.01, []
    while len(kept) < n:
        x = 4 / rng.random(n) - 4
        kept.extend(x[log_ratio(x) - top > -rng.exponential(size=n)])
    return kept[:n]


def planck_from(propose, density, end=np.inf):
    """From any proposal, of which only the values below ``end`` are kept."""

    def planck(n, power, *, rng):
        def ratio(x):
            with np.errstate(all="ignore"):
                return planck_curve(x, power) / density(x) * (x < end)

        top, kept = 1.01 * ratio(np.linspace(0.01, 19, 500)).max(), []
        while len(kept) < n:
            x = propose(rng.random(2 * n))
            kept.extend(x[rng.random(x.size) * top < ratio(x)])
        return kept[:n]

    return planck


def falling(x):
    return np.exp(-x / 4)


def planck_from_a_box_and_a_tail(n, power, *, rng):
    """The tail beyond 30 is proposed less than once in ten million times."""
    top, step = 1.01 * planck_curve(np.linspace(1, 6, 500), power).max(), planck_curve(30, power)
    kept = []
    while len(kept) < n:
        in_tail = rng.random(4 * n) < 2 * step / (2 * step + 30 * top)
        x = np.where(in_tail, 30 + rng.exponential(2, 4 * n), rng.uniform(0, 30, 4 * n))
        envelope = np.where(in_tail, step * np.exp(15 - x / 2), top)
        kept.extend(x[rng.random(4 * n) * envelope < planck_curve(x, power)])
    return kept[:n]


def planck_choosing_its_tail_near_a_half(n, power, *, rng):
    top, step = 1.01 * planck_curve(np.linspace(1, 6, 500), power).max(), planck_curve(22, power)
    kept = []
    while len(kept) < n:
        in_tail = abs(2 * rng.random(4 * n) - 1) < 2 * step / (2 * step + 22 * top)
        u = rng.random(4 * n)
        x = np.where(in_tail, 22 - 2 * np.log1p(-u), 22 * u)
        envelope = np.where(in_tail, step * (1 - u), top)
        kept.extend(x[rng.random(4 * n) * envelope < planck_curve(x, power)])
    return kept[:n]


def planck_that_overflows_far_out(n, power, *, rng):
    """Right, though extreme uniforms make it raise an error."""

    def propose(u):
        x = -25 * np.log1p(-u)
        if x.max() > 700:
            raise OverflowError("math range error")
        return x

    return planck_from(propose, lambda x: np.exp(-x / 25))(n, power, rng=rng)


def gamma_from_a_box(n, shape, rate, *, rng):
    kept = []
    while len(kept) < n:
        x = rng.uniform(0, 24, 4 * n)
        kept.extend(x[rng.random(4 * n) < (x * np.e / (shape - 1)) ** (shape - 1) * np.exp(-x)])
    return np.array(kept[:n]) / rate


WRONG = [
    ("planck", planck_from(lambda u: 20 * u, np.ones_like), "a box of width 20, which cuts off"),
    ("planck", planck_from(lambda u: 25 - 24.99 * u, np.ones_like), "a box of width 24.99"),
    ("planck", planck_from(lambda u: -4 * np.log(u), falling, end=20), "stop at about 20"),
    ("planck", planck_from(lambda u: 24 - 24 * u**0.5, lambda x: 24 - x), "stop at about 24"),
    ("gamma_rejection", gamma_from_a_box, "cuts off the tail"),
    ("planck", planck_from_an_exponential(slack=0.7), "too low"),
    ("planck", planck_from_an_exponential(lambda x, k: x**k / np.exp(x - 1)), "outside the exp"),
    ("planck", planck_from_an_exponential(divides=False), "divide by"),
    ("planck", planck_from_an_exponential(rate=1.0, slack=0.01), "too low"),
    ("covering_proposals", "bce", "What is left"),
    ("covering_proposals", "abe", "beyond 100"),
    ("covering_proposals", "b", "heaviest tail"),
    ("gamma_bound", bound_at_the_mode, "f/g where f is largest"),
    ("gamma_bound", bound_for_the_tuned_rate, "never uses `rate` or `proposal_rate`"),
    ("best_constant", optimiser_alone, "lower hill"),
    ("best_constant", log_of_the_constant, "top of the log ratio"),
    ("laplace_bound", lambda b: np.sqrt(2 * np.e / np.pi), "`b` ignored"),
    ("laplace_bound", lambda b: b * np.exp(0.5 / b**2) / np.sqrt(2 * np.pi), "That factor is 1/2"),
    ("acceptance_in_dimension", lambda d, sigma: sigma**d, "That is C"),
    ("acceptance_in_dimension", lambda d, sigma: 1 / (d * sigma), "add, or multiply"),
]

RIGHT = [
    ("planck", planck_from_an_exponential()),
    ("planck", planck_from_a_power_tail),
    ("planck", planck_from_a_box_and_a_tail),
    ("planck", planck_choosing_its_tail_near_a_half),
    ("planck", planck_that_overflows_far_out),
    # These two make their tails from uniforms near 1/2.
    ("planck", planck_from(lambda u: -4 * np.log(abs(2 * u - 1)), falling)),
    ("planck", planck_from(lambda u: 4 * abs(np.tan(np.pi * u)), lambda x: 1 / (16 + x * x))),
    ("gamma_bound", bound_simplified),
    ("best_constant", polished_in_a_loop),
    ("laplace_bound", lambda b: stats.norm.pdf(1 / b) / stats.laplace.pdf(1 / b, scale=b)),
    ("acceptance_in_dimension", lambda d, sigma: math.exp(-d * math.log(sigma))),
]
