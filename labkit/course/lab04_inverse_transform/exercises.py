"""Exercises of the lab on inverse transform sampling."""

import numpy as np
import scipy

from labkit.checks import EXPONENTIALS, UNIFORMS, Choice, Formula, Function, Inversion, Sampler
from labkit.course.lab04_inverse_transform import impostors
from labkit.course.validator import Validator
from labkit.laws import stats


def _logistic_cdf(x: float) -> float:
    return (1 + np.tanh((x - 7) / 2)) / 2


def _cubic_cdf(x: float) -> float:
    return np.clip(x - 2, 0, 1) ** 3


EXERCISES = [
    Sampler(
        "exponential",
        law=lambda rate: stats.expon(scale=1 / rate),
        cases=[{"rate": 2.5}, {"rate": 1.0}, {"rate": 0.3}, {"rate": 12.0}],
        own_quantile=True,
        method=Inversion(),
        hint="If you put your formula for x back into F, do you get u again?",
    ),
    Choice(
        "same_law",
        correct="be",
        reasons={
            "a": "it reflects the output, not the input. If Q(U) is a long wait, 1 − Q(U) is "
            "negative.",
            "b": "Which option did the lesson just show to be Q of a uniform?",
            "c": "F turns values into probabilities, so F(U) never leaves [0, 1].",
            "d": "the average of two uniforms piles up near 1/2, so the tails would be too thin.",
            "e": "Stretch a uniform over (−1, 1) and fold it in half. Is it still flat?",
        },
    ),
    Formula(
        "rayleigh_cdf",
        truth=lambda r, sigma: stats.rayleigh.cdf(r, scale=sigma),
        ranges={"r": (0.1, 4.0), "sigma": (0.6, 3.0)},
        bars=["scipy.stats"],
        suspects={
            "[density for CDF] That is the density. Have you integrated it?": (
                lambda r, sigma: stats.rayleigh.pdf(r, scale=sigma)
            ),
            "[upper tail for CDF] That is P(R > r). Should a CDF be 0 or 1 at r = 0?": (
                lambda r, sigma: stats.rayleigh.sf(r, scale=sigma)
            ),
            "[brackets missing] σ is multiplying where it should divide. Does the denominator "
            "need brackets?": (lambda r, sigma: stats.rayleigh.cdf(r, scale=1 / sigma)),
            "[σ not squared] Did you square r but not σ?": (
                lambda r, sigma: stats.rayleigh.cdf(r, scale=np.sqrt(sigma))
            ),
        },
        hint="If you differentiate your formula, do you get the density back?",
    ),
    Sampler(
        "rayleigh",
        law=lambda sigma: stats.rayleigh(scale=sigma),
        cases=[{"sigma": 2.5}, {"sigma": 1.0}, {"sigma": 0.3}, {"sigma": 12.0}],
        own_quantile=True,
        method=Inversion(),
        hint="If you put your formula for r back into F, do you get u again?",
    ),
    Validator(
        "validate_rayleigh",
        tests={
            "mean": "Is the true mean σ√(π/2), and is the standard error sd/√n, not sd/n?",
            "variance": "Is the true variance σ²(2 − π/2), and do you compare it with a variance, "
            "not with a standard deviation?",
            "histogram": "Is a bar's expected count n times its probability, F(right edge) − "
            "F(left edge)? Does every bar expect enough draws, and is the CDF's σ the one given?",
        },
        sample="draws",
        right=impostors.right,
        flaws=list(impostors.FLAWS.values()),
        # So far from 1, a limit with a wrong power of σ is far too tight at one end.
        cases=[{"sigma": 100.0}, {"sigma": 1.0}, {"sigma": 0.01}],
        # Enough to notice a limit of 3 standard errors on ten bars, which fails 1 sample in 40.
        right_samples=750,
        # And a limit as wide as the fault itself, which misses it half the time.
        wrong_samples=24,
    ),
    Sampler(
        "gamma_sum",
        law=lambda shape, rate: stats.gamma(shape, scale=1 / rate),
        cases=[{"shape": 3, "rate": 2.0}, {"shape": 1, "rate": 0.4}, {"shape": 7, "rate": 5.0}],
        draws=[UNIFORMS, EXPONENTIALS],
        own_quantile=True,
        suspects={
            "[one wait multiplied] Did you multiply one wait by `shape`, instead of adding "
            "different waits?": (lambda shape, rate: stats.expon(scale=shape / rate)),
            "[waits averaged] Did you average the waits instead of adding them?": (
                lambda shape, rate: stats.gamma(shape, scale=1 / (shape * rate))
            ),
        },
        hint="Is each draw the total of `shape` exponential waits of its own?",
    ),
    Function(
        "bisect_quantile",
        bars=["scipy.optimize"],
        truth=lambda cdf, u, low, high: scipy.optimize.brentq(lambda x: cdf(x) - u, low, high),
        inputs=lambda rng: [
            {"cdf": cdf, "u": round(u, 3), "low": low, "high": high}
            for cdf, low, high in [(_logistic_cdf, -20.0, 30.0), (_cubic_cdf, 2.0, 3.0)]
            for u in [*rng.uniform(0.01, 0.45, 3).tolist(), *rng.uniform(0.55, 0.99, 3).tolist()]
        ],
        suspects={
            "[returns u] That is `u` itself. Are you returning x, or the CDF at x?": (
                lambda cdf, u, low, high: u
            ),
            "[wrong half kept] The search ran to an end of the interval. Are you keeping the "
            "wrong half?": (lambda cdf, u, low, high: low if cdf((low + high) / 2) < u else high),
            "[middle not updated] That is the first middle. Is it worked out anew in every "
            "pass, with `return` after the loop?": lambda cdf, u, low, high: (low + high) / 2,
        },
        hint="Does each of the 50 steps compare `cdf(middle)` with `u`, and keep the half that "
        "holds the answer?",
    ),
]
