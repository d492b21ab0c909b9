import math
import re

import numpy as np
import pytest
from samplers.aids import Scripted, Spiked, assert_fits, assert_fits_counts
from scipy import stats

from labkit import LCG, rejection
from labkit.samplers import BoundError


def parabola(x):
    return 6 * x * (1 - x)


def bell(x):
    return np.exp(-x * x / 2)


def mixture(first, second, share=0.5):
    def mix(method):
        return lambda x: (
            share * getattr(first, method)(x) + (1 - share) * getattr(second, method)(x)
        )

    return mix("pdf"), mix("cdf")


BETA, NORMAL = stats.beta(2, 2).cdf, stats.norm.cdf
TWO_MODES = mixture(stats.norm(), stats.norm(20))
TARGETS = {
    "bound given": (parabola, (0, 1), BETA, {"bound": 1.5}),
    "loose bound": (parabola, [0, 1], BETA, {"bound": 4}),
    "bound of 1": (stats.norm.pdf, stats.norm(), NORMAL, {"bound": 1}),
    "log": (lambda x: np.log(parabola(x)), (0, 1), BETA, {"log": True, "bound": 1.5}),
    "log of its own proposal": (lambda x: -x * x / 2, stats.norm, NORMAL, {"log": True}),
    "log far below underflow": (lambda x: -1e6 - x * x / 2, stats.laplace(), NORMAL, {"log": True}),
    "log_bound": (
        lambda x: 5e3 - x * x / 2,
        stats.norm(),
        NORMAL,
        {"log": True, "log_bound": 5001},
    ),
    "far tail": (
        lambda x: -x * x / 2,
        stats.expon(40, 1 / 40),
        stats.truncnorm(40, np.inf).cdf,
        {"log": True},
    ),
    "tiny values": (lambda x: 1e-290 * bell(x), stats.norm(), NORMAL, {}),
    "huge values": (lambda x: 1e300 * parabola(x), (0, 1), BETA, {}),
    "scale 1e-8": (stats.norm(0, 1e-8).pdf, stats.laplace(0, 1e-8), stats.norm(0, 1e-8).cdf, {}),
    "far and wide": (
        stats.norm(1e12, 1e8).pdf,
        stats.cauchy(1e12, 1e8),
        stats.norm(1e12, 1e8).cdf,
        {},
    ),
    "two modes": (TWO_MODES[0], stats.cauchy(10, 10), TWO_MODES[1], {}),
    "equal heavy tails": (stats.cauchy(1).pdf, stats.cauchy(), stats.cauchy(1).cdf, {}),
    "matching poles": (stats.gamma(0.5).pdf, stats.weibull_min(0.5), stats.gamma(0.5).cdf, {}),
    "top at the edge": (lambda x: 2 * x, (0, 1), stats.beta(2, 1).cdf, {}),
    "a jump": (lambda x: x > 0.5, (0, 1), stats.uniform(0.5, 0.5).cdf, {}),
    "cut to the proposal": (bell, stats.expon(), stats.halfnorm.cdf, {}),
    "newer normal": (bell, stats.Normal(mu=0, sigma=2), NORMAL, {}),
    "newer uniform": (parabola, stats.Uniform(a=0, b=1), BETA, {"bound": 1.5}),
    "newer truncated": (bell, stats.truncate(stats.Normal(), 0, np.inf), stats.halfnorm.cdf, {}),
    "newer mixture": (
        TWO_MODES[0],
        stats.Mixture([stats.Normal(mu=0, sigma=2), stats.Normal(mu=20, sigma=2)]),
        TWO_MODES[1],
        {},
    ),
    "scalar": (
        lambda x: 0 if x < 0 else x**1.5 * math.exp(-x),
        stats.laplace(0, 2.5),
        stats.gamma(2.5).cdf,
        {},
    ),
    "scalar log": (lambda x: math.log(parabola(x)), (0, 1), BETA, {"log": True}),
    "constant": (lambda x: 1, (2, 5), stats.uniform(2, 3).cdf, {"bound": 3}),
    "np.vectorize with an int first": (
        np.vectorize(lambda x: 0 if x < 0 else parabola(x)),
        (-1, 1),
        BETA,
        {"bound": 3},
    ),
    "changes its argument": (lambda x: np.multiply(x, 2, out=x), (0, 1), stats.beta(2, 1).cdf, {}),
    "overflows far out": (lambda x: 1 / math.cosh(x), stats.cauchy(), stats.hypsecant.cdf, {}),
    "inf over inf far out": (
        lambda x: np.exp(x) / (1 + np.exp(x)) ** 2,
        stats.cauchy(),
        stats.logistic.cdf,
        {},
    ),
}


@pytest.mark.parametrize("name", TARGETS)
def test_the_draws_fit_the_target(name):
    target, proposal, cdf, options = TARGETS[name]
    assert_fits(rejection(target, proposal, 20_000, rng=1, **options).samples, cdf)


def test_a_discrete_proposal_gives_a_discrete_target():
    def weight(k):
        return 3 ** int(k) / math.factorial(int(k))

    result = rejection(weight, stats.geom(0.25, loc=-1), 20_000, rng=1)
    assert_fits_counts(result.samples, stats.poisson(3))


@pytest.mark.parametrize(
    ("target", "proposal", "best"),
    [
        (parabola, (0, 1), 1.5),
        (lambda x: parabola(x / np.pi) / np.pi, stats.anglit(np.pi / 2, 2), 12 / np.pi**2),
        (stats.norm.pdf, stats.laplace(), math.sqrt(2 * math.e / math.pi)),
        (stats.gamma(2.5).pdf, stats.expon(0, 2.5), 2.5**2.5 * math.exp(-1.5) / math.gamma(2.5)),
        (lambda x: np.exp(-(((x - 0.31234) / 1e-6) ** 2)), (0, 1), 1),
        (lambda x: 1 + 9 * np.exp(-(((x - 0.7) / 2e-5) ** 2)) + x, (0, 1), 10.7),
    ],
)
def test_the_best_bound_is_found(target, proposal, best):
    assert rejection(target, proposal, 0).bound == pytest.approx(best, rel=1e-6)


def test_a_peak_that_the_search_misses_restarts_the_run_once_it_is_hit():
    def spiked(x):
        return np.where(np.abs(x - 0.300001) < 5e-7, 50.0, 1.0)

    assert rejection(spiked, (0, 1), 0).bound == pytest.approx(1)
    assert rejection(spiked, (0, 1), 4, rng=Scripted([0.300001, 0.5])).bound == pytest.approx(50)


def test_proposals_are_counted_up_to_the_last_one_accepted():
    # In pairs of (x, u): rejected, kept, rejected, kept.
    uniforms = Scripted([0.1, 0.9, 0.5, 0.9, 0.9, 0.5, 0.25, 0.7])
    result = rejection(parabola, (0, 1), 3, bound=1.5, rng=uniforms)
    assert result.samples.tolist() == [0.5, 0.25, 0.5]
    assert (result.proposed, result.acceptance_rate) == (6, 0.5)
    assert repr(result) == "3 samples from 6 proposals (50% accepted)"
    assert np.mean(result) == result.samples.mean()


def test_a_uniform_of_zero_does_not_accept_a_point_of_zero_density():
    uniforms = Scripted([0, 0, 0.25, 0, 0.75, 0])
    result = rejection(lambda x: x / x * (x > 0.5), (0, 1), 2, bound=1, rng=uniforms)
    assert result.samples.tolist() == [0.75, 0.75]


@pytest.mark.parametrize("n", [0, 1, 10_000])
def test_a_low_bound_is_told_where_it_breaks_and_what_would_do(n):
    with pytest.raises(BoundError, match="bound = 1 is too low.* x = 0.166667") as error:
        rejection(stats.beta(2, 6).pdf, (0, 1), n, bound=1, rng=1)
    needed = float(re.search(r"Pass bound=(\S+)", str(error.value))[1])
    assert needed == pytest.approx(stats.beta.pdf(1 / 6, 2, 6), rel=1e-5)
    assert rejection(stats.beta(2, 6).pdf, (0, 1), n, bound=needed, rng=1).samples.size == n


FAULTS = {
    "Cauchy from normal": (stats.cauchy.pdf, stats.norm(), {}, "no bound.*tails"),
    "the same in logs": (stats.cauchy.logpdf, stats.Normal(), {"log": True}, "no bound.*tails"),
    "the same with a bound": (stats.cauchy.pdf, stats.norm(), {"bound": 1000}, "no bound.*tails"),
    "slightly wider normal": (stats.norm(0, 1.05).pdf, stats.norm(), {}, "no bound.*tails"),
    "slowly growing ratio": (stats.gamma(2).pdf, stats.expon(), {}, "no bound.*tails"),
    "uncovered mode": (TWO_MODES[0], stats.norm(), {"bound": 2}, "cover all its modes"),
    "distant mode": (
        mixture(stats.norm(), stats.norm(1000))[0],
        stats.cauchy(),
        {"bound": 2},
        "too low.* x = 1000",
    ),
    "pole": (stats.gamma(0.5).pdf, stats.expon(), {}, "unbounded near x = 0"),
    "inner pole": (lambda x: abs(x - 0.3) ** -0.5, (0, 1), {}, "unbounded near x = 0.3"),
    "hole in the proposal": (
        parabola,
        stats.rv_histogram(([1, 0, 1], [0, 0.3, 0.7, 1]), density=True),
        {},
        "positive wherever",
    ),
    "zero": (lambda x: 0 * x, (0, 1), {}, "zero at all"),
    "zero with a bound": (lambda x: 0 * x, stats.norm(), {"bound": 1}, "zero at all"),
    "underflow": (bell, stats.expon(40), {}, "underflow.*log=True"),
    "negative": (np.sin, (0, 4), {"bound": 4}, r"negative .* x = 3\.1"),
    "log without log=True": (stats.norm.logpdf, stats.norm(), {}, "pass log=True"),
    "NaN": (np.sqrt, (-1, 1), {}, "NaN.* x = -0.99"),
    "scalar domain error": (math.sqrt, stats.norm(), {}, "NaN or undefined"),
    "NaN in a tail": (lambda x: np.where(x > 2, np.nan, bell(x)), stats.norm(), {}, "NaN"),
    "no return": (lambda x: None, (0, 1), {}, "is None"),
    "not a function": (stats.norm(), (0, 1), {}, r"\.pdf method"),
    "hopeless bound": (parabola, (0, 1), {"bound": 1e12}, "acceptance rate is too low"),
    "log C as bound": (stats.norm.logpdf, (0, 1), {"log": True, "bound": -0.9}, "log_bound"),
    "two bounds": (parabola, (0, 1), {"bound": 2, "log_bound": 1}, "not both"),
    "reversed interval": (parabola, (1, 0), {}, "low < high"),
    "infinite interval": (bell, (0, np.inf), {}, "inf"),
    "shape missing": (bell, stats.gamma, {}, "with its parameters"),
    "negative scale": (bell, stats.norm(0, -1), {}, "not valid"),
    "several proposals": (bell, stats.norm([0, 1]), {}, "one SciPy distribution"),
    "periodic proposal": (bell, stats.vonmises(1), {}, "vonmises_line"),
}


@pytest.mark.parametrize("name", FAULTS)
def test_a_fault_is_named_even_for_a_few_draws(name):
    target, proposal, options, message = FAULTS[name]
    with pytest.raises(ValueError, match=message):
        rejection(target, proposal, 5, rng=1, **options)


def test_a_rate_that_would_do_for_few_draws_is_refused_for_many():
    assert rejection(parabola, (0, 1), 10, bound=1e4, rng=1).samples.size == 10
    with pytest.raises(ValueError, match="too low to finish"):
        rejection(parabola, (0, 1), 10**7, bound=1e4, rng=1)


def test_a_generator_stuck_on_a_rejected_point_does_not_hang():
    with pytest.raises(ValueError, match="too low to finish"):
        rejection(parabola, (0, 1), 10**5, bound=1.5, rng=LCG(1, 0, 16, 15))


@pytest.mark.parametrize("proposal", [stats.cauchy(), stats.gumbel_r(0, 9)])
def test_a_proposal_that_scipy_cannot_make_from_a_zero_is_survived(proposal):
    assert np.isfinite(rejection(bell, proposal, 100, rng=Spiked(0.0)).samples).all()


def test_an_interval_as_wide_as_floats_allow_works():
    result = rejection(lambda x: bell(x / 1e299), (-1e300, 1e300), 5000, rng=1)
    assert_fits(result.samples / 1e299, NORMAL)
