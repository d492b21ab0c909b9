import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from samplers.aids import assert_fits, cdf_of
from scipy import integrate, stats

from labkit import adaptive_rejection
from labkit.samplers import Envelope, NotLogConcaveError, PiecewiseExponential

INF = np.inf


def bell(x):
    return -x * x / 2


def steep(v):
    return 600 * v - 550 * np.log(np.exp(v) + 0.5) - 2 * np.sqrt(np.exp(v) + 0.5)


def normal(mu, sigma):
    return lambda x: bell((x - mu) / sigma), stats.norm(mu, sigma).cdf, {}


def on_its_support(law):
    return law.logpdf, law.cdf, {"support": law.support()}


def without_support(law):
    return law.logpdf, law.cdf, {}


TARGETS = {
    "N(100, 1)": normal(100, 1),
    "far": normal(-1e10, 10),
    "narrow": normal(5, 1e-8),
    "wide": normal(0, 1e8),
    "minute": normal(0, 1e-100),
    "vast": normal(3e100, 1e100),
    "cut normal": (bell, stats.truncnorm(10, 11).cdf, {"support": (10, 11)}),
    "far tail": (bell, stats.truncnorm(1000, INF).cdf, {"support": (1000, INF)}),
    "left half line": (bell, stats.truncnorm(-INF, -2).cdf, {"support": (-INF, -2)}),
    "needlessly wide support": (bell, stats.norm.cdf, {"support": (-1e300, 1e300)}),
    "steep": (steep, cdf_of(steep, 6, 10), {}),
    "uniform": (lambda x: 0, stats.uniform(2, 3).cdf, {"support": (2, 5)}),
    "flat tangents": (
        lambda x: 0,
        stats.uniform.cdf,
        {"support": (0, 1), "derivative": lambda x: 0},
    ),
    "exponential": on_its_support(stats.expon()),
    "Laplace": (lambda x: -abs(x - 3), stats.laplace(3).cdf, {}),
    "Laplace tangents": (
        lambda x: -abs(x),
        stats.laplace.cdf,
        {"derivative": lambda x: -np.sign(x)},
    ),
    "flat top": on_its_support(stats.trapezoid(0.2, 0.8)),
    "beta": on_its_support(stats.beta(2, 6)),
    "beta against its end": on_its_support(stats.beta(1e6, 3)),
    "gamma with noisy values": on_its_support(stats.gamma(1e9)),
    "uniform, support unsaid": without_support(stats.uniform(2, 3)),
    "exponential, support unsaid": without_support(stats.expon(scale=1e-6)),
    "cut normal, support unsaid": without_support(stats.truncnorm(10, 11)),
    "cliffs": (lambda x: -(abs(x) ** 1e4), stats.uniform(-1, 2).cdf, {}),
    "lopsided": (lambda x: np.minimum(1e6 * x, -1e-3 * x), stats.expon(scale=1e3).cdf, {}),
    "large constant": (lambda x: 1e10 + bell(x), stats.norm.cdf, {}),
    "single precision": (lambda x: np.float32(bell(x)), stats.norm.cdf, {}),
    "log of an underflow": (lambda x: np.log(stats.norm.pdf(x, 1e4)), stats.norm(1e4).cdf, {}),
    "NaN by overflow": (lambda x: np.log(np.exp(x) / (1 + np.exp(x)) ** 2), stats.logistic.cdf, {}),
    "scalar": (lambda x: math.log(x) - x if x > 0 else -INF, stats.gamma(2).cdf, {}),
    "scalar overflow": (lambda x: x - math.exp(x), stats.gumbel_l.cdf, {}),
    "one point": (bell, stats.norm.cdf, {"points": [0], "derivative": lambda x: -x}),
    "points on one side": (bell, stats.norm.cdf, {"points": [1, 2, 3]}),
    "points far out": (bell, stats.norm.cdf, {"points": [-1e3, 0, 1e3]}),
    "points all but equal": (bell, stats.norm.cdf, {"points": [-1, 0.3, 0.3 + 1e-15, 1]}),
    "found only by a hint": (
        lambda x: np.where(abs(x - 12345.678) < 0.001, 0, -INF),
        stats.uniform(12345.677, 0.002).cdf,
        {"points": [12345.678]},
    ),
}


@pytest.mark.parametrize("name", TARGETS)
def test_the_draws_fit_and_nearly_all_are_accepted(name):
    log_density, cdf, options = TARGETS[name]
    result = adaptive_rejection(log_density, 30_000, rng=1, **options)
    assert_fits(result.samples, cdf)
    assert result.acceptance_rate > 0.99


@pytest.mark.parametrize("derivative", [None, lambda x: -x])
def test_draws_are_exact_under_an_envelope_that_is_never_refined(derivative, monkeypatch):
    monkeypatch.setattr("labkit.samplers.adaptive.MAX_REFINEMENTS", 0)
    result = adaptive_rejection(bell, 200_000, points=[-2, 0.5, 1], derivative=derivative, rng=1)
    assert len(result.history) == 1
    assert_fits(result.samples, stats.norm.cdf)
    expected = math.sqrt(2 * math.pi) / math.exp(result.envelope.log_area)
    assert result.acceptance_rate == pytest.approx(expected, abs=0.005)
    assert expected < 0.9


def test_the_envelope_starts_at_the_given_points_and_tightens():
    result = adaptive_rejection(bell, 100_000, points=[1, -1], derivative=lambda x: -x, rng=1)
    assert result.history[0].points.tolist() == [-1, 1]
    assert (np.diff([envelope.log_area for envelope in result.history]) <= 1e-12).all()
    assert math.exp(result.envelope.log_area) == pytest.approx(math.sqrt(2 * math.pi), rel=0.005)
    assert 0 < result.evaluations < 1000


@settings(derandomize=True, deadline=None, database=None, max_examples=60)
@given(
    points=st.sets(st.integers(-40, 40), min_size=3, max_size=12),
    curve=st.floats(0, 3),
    kink=st.floats(0, 3),
    tilt=st.floats(-3, 3),
    tangents=st.booleans(),
)
def test_any_concave_function_lies_between_squeeze_and_envelope(
    points, curve, kink, tilt, tangents
):
    def h(x):
        return tilt * x - curve * x * x - kink * np.abs(x)

    def slope(x):
        return tilt - 2 * curve * x - kink * np.sign(x)

    envelope = Envelope.at(
        h, np.array(list(points)) / 10, support=(-5, 5), derivative=slope if tangents else None
    )
    x = np.linspace(-5, 5, 4001)
    assert (envelope.lower(x) <= h(x) + 1e-9).all()
    assert (h(x) <= envelope.upper(x) + 1e-9).all()
    with np.errstate(divide="ignore"):
        sure = np.log(envelope.sure[envelope.edges[1:-1].searchsorted(x)])
    assert (envelope.upper(x) + sure <= h(x) + 1e-9).all()


def test_a_piecewise_exponential_draws_in_proportion_to_its_height():
    curve = PiecewiseExponential([-INF, 0, 1, 2, INF], [0, 0, 1, 2], [0, 0, 0, 1], [2, 0, 1, -3])
    assert math.exp(curve.log_area) == pytest.approx(1 / 2 + 1 + (math.e - 1) + math.e / 3)
    assert_fits(curve.sample(50_000, rng=1), cdf_of(curve.upper, -10, 10))


def test_the_squeeze_share_is_the_ratio_of_the_two_areas():
    envelope = Envelope.at(bell, [-1, 0, 1], derivative=lambda x: -x)
    squeeze = integrate.quad(lambda x: math.exp(envelope.lower(x)), -1, 1, points=[0])[0]
    assert envelope.squeeze_share == pytest.approx(squeeze / 3)


@pytest.mark.parametrize(
    ("points", "message"), [([1, 2, 3], "area is infinite"), ([-1, 1], "needs 3 points")]
)
def test_points_that_make_no_envelope_are_refused(points, message):
    with pytest.raises(ValueError, match=message):
        Envelope.at(bell, points)


def two_modes(distance):
    return lambda x: np.logaddexp(bell(x), bell(x - distance))


NOT_LOG_CONCAVE = {
    "modes 20 apart": (two_modes(20), {}),
    "the same with hints at one": (two_modes(20), {"points": [-1, 0, 1]}),
    "the same as a log of a sum": (lambda x: np.log(stats.norm.pdf([x, x - 20]).sum(axis=0)), {}),
    "modes barely apart": (two_modes(2.3), {}),
    "modes 100,000 apart": (two_modes(1e5), {}),
    "zero between the modes": (lambda x: np.log(np.exp(two_modes(1000)(x))), {}),
    "Cauchy": (stats.cauchy.logpdf, {}),
    "t with 30 degrees": (stats.t(30).logpdf, {}),
    "log-normal": (stats.lognorm(1).logpdf, {"support": (0, INF)}),
    "mild pole": (stats.gamma(0.95).logpdf, {"support": (0, INF)}),
    "pole": (stats.gamma(0.5).logpdf, {"support": (0, INF)}),
    "von Mises": (np.cos, {"support": (-np.pi, np.pi)}),
}


@pytest.mark.parametrize("name", NOT_LOG_CONCAVE)
def test_a_density_that_is_not_log_concave_is_refused_even_for_one_draw(name):
    log_density, options = NOT_LOG_CONCAVE[name]
    with pytest.raises(ValueError, match="not log-concave"):
        adaptive_rejection(log_density, 1, rng=1, **options)


@pytest.mark.parametrize("change", [1, -1, -INF])
def test_a_narrow_spike_or_dip_is_caught_in_a_run_long_enough_to_show_it(change):
    with pytest.raises(NotLogConcaveError):
        adaptive_rejection(
            lambda x: bell(x) + np.where(abs(x - 0.5) < 0.005, change, 0), 10**5, rng=1
        )


@pytest.mark.parametrize(
    ("change", "message"), [(2, "above the envelope"), (-2, "below the squeeze")]
)
def test_a_fault_that_the_survey_missed_is_caught_when_a_proposal_meets_it(change, message):
    surveyed = []

    def shifty(x):
        return bell(x) + change * bool(surveyed)

    def slope(x):
        surveyed.append(True)
        return -x

    with pytest.raises(NotLogConcaveError, match=message):
        adaptive_rejection(shifty, 1000, derivative=slope, rng=1)


@pytest.mark.parametrize(
    ("log_density", "options", "message"),
    [
        (lambda x: np.log(0 * x), {}, "zero at all"),
        (lambda x: np.nan * x, {}, "NaN"),
        (lambda x: np.log(-1 - x * x), {"support": (0, 1)}, "NaN.*negative"),
        (lambda x: np.where(x > 1, np.nan, bell(x)), {}, "NaN at x = 1"),
        (lambda x: np.log(x) - x, {}, "support="),
        (lambda x: 0 * x, {}, "no finite area"),
        (lambda x: x, {"support": (0, INF)}, r"towards \+inf"),
        (lambda x: x * x, {}, "no finite area"),
        (stats.norm.pdf, {}, "Pass the log"),
        (normal(1e8, 1e-9)[0], {}, "narrower than floats"),
        (lambda x: 1e17 + bell(x), {}, "Subtract a constant"),
        (bell, {"derivative": lambda x: -2 * x}, "derivative of the log density"),
        (bell, {"support": (1, 1)}, "low < high"),
        (bell, {"support": (0, 1), "points": [0.5, 2]}, "in the support"),
    ],
)
def test_a_fault_is_named(log_density, options, message):
    with pytest.raises(ValueError, match=message):
        adaptive_rejection(log_density, 10, rng=1, **options)
