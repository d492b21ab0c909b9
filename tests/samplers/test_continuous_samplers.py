import math

import numpy as np
import pytest
from samplers.aids import LARGEST_BELOW_ONE, Scripted, assert_fits, cdf_of
from scipy import special, stats

import labkit
from labkit.samplers import von_mises_envelope

N = 100_000
GRID = (np.arange(999) + 1) / 1000


@pytest.mark.parametrize("scale", [1e-8, 1, 1e8])
def test_inversion_carries_each_uniform_to_its_quantile(scale):
    x = labkit.exponential(GRID.size, 1 / scale, rng=Scripted(GRID))
    np.testing.assert_allclose(x, stats.expon.ppf(GRID, scale=scale), rtol=1e-12)
    r = labkit.rayleigh(GRID.size, scale, rng=Scripted(GRID))
    np.testing.assert_allclose(r, stats.rayleigh.ppf(GRID, scale=scale), rtol=1e-12)


def test_a_long_rayleigh_run_has_the_same_law():
    assert_fits(labkit.rayleigh(3 * N, 2.5, rng=1), stats.rayleigh(scale=2.5).cdf)


def test_a_quantile_written_for_one_number_works():
    def laplace(u):
        return math.log(2 * u) if u < 0.5 else -math.log(2 - 2 * u)

    x = labkit.inverse_transform(laplace, GRID.size, rng=Scripted(GRID))
    np.testing.assert_allclose(x, stats.laplace.ppf(GRID), atol=1e-12)


def test_a_quantile_that_returns_nan_is_refused():
    with pytest.raises(ValueError, match=r"quantile\(0.25\) is nan"):
        labkit.inverse_transform(lambda u: np.sqrt(u - 0.5), 2, rng=Scripted([0.75, 0.25]))


def test_a_fault_in_the_users_function_is_raised_as_it_is():
    with pytest.raises(AttributeError, match="sqr"):
        labkit.inverse_transform(lambda u: math.sqr(u), 5)


def test_box_muller_turns_a_radius_and_an_angle_into_a_pair():
    x = labkit.box_muller(2, rng=Scripted([1 - math.exp(-2), 1 / 12]))
    assert x == pytest.approx([math.sqrt(3), 1])


def test_box_muller_is_normal():
    assert_fits(labkit.box_muller(N + 1, -3, 0.2, rng=1), stats.norm(-3, 0.2).cdf)


@pytest.mark.parametrize("k", [0.1, 1, 2.5, 1e8])
def test_student_t_fits(k):
    assert_fits(labkit.student_t(N, k, rng=1), stats.t(k).cdf)


@pytest.mark.parametrize("shape", [0.05, 0.5, 0.999, 1, 2.5, 1e6])
def test_gamma_fits(shape):
    assert_fits(labkit.gamma(N, shape, 3, rng=1), stats.gamma(shape, scale=1 / 3).cdf)


def test_gamma_at_a_vast_shape_is_normal():
    assert_fits(labkit.gamma(N, 1e18, rng=1), stats.norm(1e18, 1e9).cdf)


@pytest.mark.parametrize(("shape", "share"), [(0.001, 0.475), (0.01, 0.0006)])
def test_gamma_underflows_only_as_often_as_its_law_says(shape, share):
    exact = math.exp(shape * -1075 * math.log(2)) / math.gamma(shape + 1)
    assert exact == pytest.approx(share, abs=0.001)
    zeros = np.count_nonzero(labkit.gamma(N, shape, rng=1) == 0)
    assert stats.binomtest(zeros, N, exact).pvalue > 1e-4


@pytest.mark.parametrize(
    ("method", "k"),
    [("squares", 1), ("squares", 7.0)]
    + [(method, k) for method in ("builtin", "inverse") for k in (0.1, 1, 2.5, 1e6)],
)
def test_chi2_fits(method, k):
    assert_fits(labkit.chi2(N // 2, k, method=method, rng=1), stats.chi2(k).cdf)


def test_a_sum_longer_than_a_block_has_every_square_once():
    z = np.random.default_rng(1).standard_normal((3, 40_001))
    assert labkit.chi2(3, 40_001, method="squares", rng=1) == pytest.approx((z**2).sum(axis=1))


@pytest.mark.parametrize(
    ("k", "accuracy"), [(0.2, 2e-9), (1, 2e-10), (5, 2e-10), (300.5, 2e-10), (2e5, 2e-10)]
)
def test_the_chi2_table_keeps_its_stated_accuracy_out_to_the_last_uniform(k, accuracy):
    u = np.append(special.expit(np.linspace(-36.7, 36, 5003)), [2.0**-53, LARGEST_BELOW_ONE])
    exact = np.where(u < 0.5, stats.chi2.ppf(u, k), stats.chi2.isf(1 - u, k))
    x = labkit.chi2(u.size, k, method="inverse", rng=Scripted(u))
    np.testing.assert_allclose(x, exact, rtol=accuracy)


def test_the_chi2_series_keeps_its_stated_accuracy_where_it_takes_over():
    u = np.array([2.0**-53, 1e-6, 0.3, 0.9, LARGEST_BELOW_ONE])
    x = labkit.chi2(u.size, 100_001, method="inverse", rng=Scripted(u))
    np.testing.assert_allclose(x, stats.chi2.ppf(u, 100_001), rtol=1e-12)


def test_the_chi2_inverse_is_right_in_the_lower_tail_at_large_k():
    k, u = 10**7, 1e-6
    (x,) = labkit.chi2(1, k, method="inverse", rng=Scripted([u]))
    # For even k, F(x) is the chance that a Poisson count of mean x/2 reaches k/2.
    counts = k // 2 + np.arange(10_000)
    assert stats.poisson.pmf(counts, x / 2).sum() == pytest.approx(u, rel=1e-6)


@pytest.mark.parametrize("kappa", [0, 1e-9, 0.5, 5, 30, 1e3, 1e7, 1e15])
def test_von_mises_fits(kappa):
    reach = min(np.pi, 9 / math.sqrt(kappa)) if kappa else np.pi
    cdf = cdf_of(lambda x: stats.vonmises.logpdf(x, kappa), -reach, reach)
    assert_fits(labkit.von_mises(N, 0, kappa, rng=1), cdf)


@pytest.mark.parametrize("mu", [2, -3, np.pi, -np.pi, 100])
def test_von_mises_wraps_around_the_circle(mu):
    x = labkit.von_mises(N, mu, 2, rng=1)
    assert np.abs(x).max() <= np.pi
    assert_fits(x, cdf_of(lambda t: 2 * np.cos(t - mu), -np.pi, np.pi))


@pytest.mark.parametrize("kappa", [0, 1e-9, 0.5, 5, 26, 300, 1e7, 1e15])
@pytest.mark.parametrize("pieces", [1, 4, 48])
def test_the_von_mises_envelope_is_above_the_density_and_its_sure_layer_below(kappa, pieces):
    envelope = von_mises_envelope(kappa, pieces)
    x = np.linspace(envelope.edges[:-1], envelope.edges[1:], 43)[1:-1]
    h = -2 * kappa * np.sin(x / 2) ** 2
    rounding = 1e-12 * (1 + np.abs(h))
    assert (h <= envelope.upper(x) + rounding).all()
    with np.errstate(divide="ignore"):
        assert (envelope.upper(x) + np.log(envelope.sure) <= h + rounding).all()


def test_von_mises_is_exact_even_under_a_coarse_envelope(monkeypatch):
    monkeypatch.setattr(
        "labkit.samplers.circular.von_mises_envelope",
        lambda kappa, pieces: von_mises_envelope(kappa, 1),
    )
    assert_fits(labkit.von_mises(N, 0, 2, rng=1), stats.vonmises(2).cdf)
