"""The values of the lab on envelopes, and the facts that it states without showing them."""

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy import integrate, optimize, special, stats

import labkit
from labkit import course
from labkit.course.lab09_envelopes import widget as proposals
from labkit.course.lab09_envelopes.figures import ziggurat_widths

from . import answers


def least_constant(f, g, low, high):
    x = np.linspace(low, high, 20_001)
    return (f(x) / g(x)).max()


def gamma_constant(shape, rate, proposal_rate):
    def f(x):
        return stats.gamma.pdf(x, shape, scale=1 / rate)

    return least_constant(f, lambda x: proposal_rate * np.exp(-proposal_rate * x), 0, 40 / rate)


@pytest.mark.parametrize(("shape", "constant"), [(1, 1), (1.5, 1.2573), (2.5, 1.6587)])
@pytest.mark.parametrize("rate", [1.0, 3.0])
def test_the_tuned_gamma_constant_does_not_depend_on_the_rate(shape, rate, constant):
    assert gamma_constant(shape, rate, rate / shape) == pytest.approx(constant, abs=5e-5)
    assert shape**shape * np.exp(1 - shape) / special.gamma(shape) == pytest.approx(
        constant, abs=5e-5
    )


def test_the_best_exponential_has_the_mean_of_the_target():
    best = optimize.minimize_scalar(lambda r: gamma_constant(2.5, 3.0, r), bounds=(0.3, 2.7))
    assert best.x == pytest.approx(3.0 / 2.5, rel=1e-3)


def test_the_gamma_constant_grows_like_the_root_of_the_shape():
    peak = stats.gamma.pdf(1e4, 1e4) / stats.expon.pdf(1e4, scale=1e4)
    assert peak == pytest.approx(np.e * np.sqrt(1e4 / (2 * np.pi)), rel=1e-4)


@pytest.mark.parametrize("mean", [0.5, 2.0, 20.0])
def test_no_exponential_covers_a_gamma_of_shape_below_one(mean):
    with pytest.raises(ValueError, match="unbounded"):
        labkit.rejection(stats.gamma(0.5).pdf, stats.expon(scale=mean), 10, rng=0)


def test_a_power_of_a_uniform_lowers_a_gammas_shape_by_one():
    cdf = integrate.quad(lambda u: special.gammainc(1.4, 0.3 / u ** (1 / 0.4)), 0, 1)[0]
    assert cdf == pytest.approx(special.gammainc(0.4, 0.3))


def test_the_worked_bound_for_the_quartic_is_the_least():
    least = least_constant(lambda x: np.exp(-(x**4)), stats.norm.pdf, -4, 4)
    assert least == pytest.approx(np.sqrt(2 * np.pi) * np.exp(1 / 16))


def test_the_best_laplace_for_a_normal_has_scale_one():
    def constant(b):
        return least_constant(stats.norm.pdf, lambda x: stats.laplace.pdf(x, scale=b), 0, 5)

    best = optimize.minimize_scalar(constant, bounds=(0.5, 2))
    assert best.x == pytest.approx(1, rel=1e-3)
    assert best.fun == pytest.approx(np.sqrt(2 * np.e / np.pi))
    assert round(best.fun, 4) == 1.3155


@pytest.mark.parametrize("layers", [2, 6, 256])
def test_the_layers_of_a_ziggurat_have_equal_areas(layers):
    widths, area = ziggurat_widths(layers)
    tops = np.exp(-(widths**2) / 2)
    base = integrate.quad(lambda x: min(tops[0], np.exp(-x * x / 2)), 0, 12, points=widths[:1])[0]
    assert [base, *widths[:-1] * np.diff(tops)] == pytest.approx([area] * layers)


def test_a_ziggurat_of_256_layers_seldom_rejects_or_even_tests():
    widths, area = ziggurat_widths(256)
    kept_at_once = widths @ np.diff(np.exp(-(widths**2) / 2), prepend=0)
    assert np.sqrt(np.pi / 2) / (256 * area) > 0.99
    assert kept_at_once / (256 * area) > 0.98


def test_a_hundred_dimensions_keep_one_proposal_in_83_million():
    ratio = stats.norm.pdf(0) / stats.norm.pdf(0, scale=1.2)
    assert round(ratio**100 / 1e6) == 83


def test_the_widget_shows_the_least_constant():
    draw = proposals.explore().draw
    for rate, shape in [(0.8, 1.1), (0.5, 6.0)]:
        draw(figure := Figure(), rate=rate, shape=shape)
        assert f"C = {gamma_constant(shape, 1.0, rate):.2f}," in figure.axes[0].get_title()


def test_an_unnormalised_proposal_keeps_the_ratio_of_the_two_areas():
    x = np.linspace(-6, 6, 24_001)
    target, envelope = np.exp(-(x**4)), np.exp(1 / 16 - x**2 / 2)
    assert (target / envelope).max() == pytest.approx(1)
    assert round(target.sum() / envelope.sum(), 2) == 0.68
    assert round(np.exp(-1 / 16), 2) == 0.94


@pytest.mark.parametrize("power", [2.0, 3.0, 4.6])
def test_the_check_has_plancks_distribution_as_its_series_gives_it(power):
    x, j = np.array([0.05, 1, 4, 15]), np.arange(1, 2001)[:, None]
    beyond = (special.gammaincc(power + 1, j * x) / j ** (power + 1)).sum(axis=0)
    exact = 1 - beyond / special.zeta(power + 1)
    assert course.find("planck").law(power).cdf(x) == pytest.approx(exact, abs=1e-7)


@pytest.mark.parametrize(("power", "share"), [(2, 0.62), (5, 0.39)])
def test_the_model_sampler_of_planck_keeps_the_shares_quoted(power, share):
    proposal = stats.expon(scale=power + 1)
    bound = least_constant(lambda x: x**power / np.expm1(x), proposal.pdf, 0.01, 50)
    assert round(special.gamma(power + 1) * special.zeta(power + 1) / bound, 2) == share


@pytest.mark.parametrize(("end", "passes"), [(20, False), (40, True), (100, True)])
def test_a_box_is_always_pointed_out_and_fails_if_it_loses_enough(end, passes):
    verdict = labkit.assess("planck", answers.planck_from(lambda u: end * u, np.ones_like))
    assert verdict.passed is passes
    assert f"a box of width {end}" in " ".join([verdict.message, *verdict.notes])
    lost = integrate.quad(answers.planck_curve, end, 300, args=(3,))[0] / (np.pi**4 / 15)
    assert passes or f"1 draw in {round(1 / lost, -4):,.0f}" in verdict.message
