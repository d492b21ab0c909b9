"""The tests are conservative on right draws, and powerful against the faults that we name."""

import numpy as np
import pytest
from scipy import special, stats

import labkit
from labkit.checks import battery
from labkit.validation import fit, independence

TESTS = {
    "stretch": lambda u: fit.stretch_test(u).p,
    "gap": fit.gap_test,
    "reach": fit.reach_test,
    "coincidence": lambda u: independence.coincidence_test(np.round(u, 5), 1e-5),
    "correlation": lambda u: independence.correlation_test(u).p,
    "pairs": lambda u: independence.pairs_test(u, 1).p,
    "evenness": independence.evenness_test,
}


def test_the_shares_add_up_to_a_budget_under_one_in_a_million():
    assert sum(battery.SHARES.values()) == pytest.approx(1)
    assert battery.FALSE_ALARM < 1e-6


@pytest.mark.parametrize("name", TESTS)
@pytest.mark.parametrize("n", [5, 1000])
def test_p_values_are_not_too_small_on_uniform_levels(name, n):
    p = np.array([TESTS[name](u) for u in np.random.default_rng(3).random((300, n))])
    for level in (0.01, 0.1, 0.5):
        assert np.sum(p <= level) <= stats.binom.isf(1e-4, p.size, level)


def test_a_slow_sum_gives_the_correlation_that_the_fft_does():
    z = np.random.default_rng(4).standard_normal(5007)
    u = special.ndtr((z[7:] + z[:-7]) / np.sqrt(2))
    link = independence.correlation_test(u)
    assert link.lag == 7
    assert link.correlation == pytest.approx(12 * np.mean((u[7:] - 0.5) * (u[:-7] - 0.5)))


def under_a_low_roof(n, rng):
    x, y = rng.random((2, 2 * n + 200))
    return x[0.93 * 1.5 * y < 6 * x * (1 - x)][:n]


def with_a_cut_tail(n, k, rng):
    t = rng.standard_normal(2 * n + 9) / np.sqrt(rng.chisquare(k, 2 * n + 9) / k)
    return t[t < special.stdtrit(k, 0.999)][:n]


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    ("exercise", "answer", "cause"),
    [
        ("parabola", under_a_low_roof, "envelope too low"),
        ("student_t", with_a_cut_tail, "tail cut off"),
        ("exponential", lambda n, rate, rng: -np.log(rng.random(n)) / rate * 0.999, "wrong scale"),
    ],
)
def test_a_faint_fault_is_named_on_any_seed(exercise, answer, cause, seed):
    assert labkit.assess(exercise, answer, seed=seed).cause == cause
