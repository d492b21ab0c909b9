"""The facts that lab 12 states without showing them in a cell, and what its widget must show."""

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy import stats

import labkit
from labkit.checks.guard import Watch
from labkit.course.lab12_when_samplers_fail import own_test, unlucky
from labkit.course.lab12_when_samplers_fail import widget as faults

from . import answers


@pytest.fixture(scope="module")
def draw():
    return faults.explore().draw


def test_floats_run_out_where_the_table_says():
    assert 1 - np.nextafter(1, 0) == 2.0**-53
    assert round(np.log(np.nextafter(0, 1)) - np.log(2)) == -745
    assert round(np.log(np.finfo(float).max), 1) == 709.8


@pytest.mark.parametrize(("dtype", "bits"), [(np.float64, 53), (np.float32, 24)])
def test_uniforms_are_multiples_of_a_power_of_two(dtype, bits):
    steps = np.random.default_rng(12).random(1000, dtype=dtype).astype(float) * 2.0**bits
    assert set(steps % 2) == {0, 1}


def test_eight_floats_below_one_are_left_for_the_tail_beyond_80():
    assert (1 - stats.chi2.cdf(80, 5)) * 2**53 == 8


def test_a_poisson_with_a_large_mean_has_ordinary_probabilities_in_a_narrow_range():
    assert round(stats.poisson.pmf(800, 800), 3) == 0.014
    assert stats.poisson.cdf(599, 1000) + stats.poisson.sf(1400, 1000) < 1e-30


def test_the_clipped_flood_stops_at_ten_and_a_half_metres():
    assert round(stats.gumbel_r(5, 0.8).ppf(0.999), 1) == 10.5


def test_the_bands_constants_are_as_stated():
    assert 2 * np.exp(-2 * faults.BAND**2) == pytest.approx(0.01)
    assert (round(faults.BAND, 2), round((2 * faults.BAND) ** 2, 1)) == (1.63, 10.6)


def test_the_chances_of_missing_a_tail_and_of_some_false_alarm_are_as_stated():
    assert stats.binom.pmf(0, 5000, 0.001) < 0.01
    assert round(stats.binom.sf(0, 20, 0.05), 2) == 0.64


def test_an_exponential_loses_one_draw_in_a_hundred_days_at_a_billion_a_second():
    days = 2**53 / 1e9 / 86_400
    assert days == pytest.approx(100, rel=0.05)


def test_the_widgets_faults_are_those_of_a_stretched_and_a_truncated_exponential():
    x = np.linspace(0, 6, 20)
    stretched, cut = (fault(stats.expon.cdf(x), 0.1) for fault in faults.FAULTS.values())
    assert stretched == pytest.approx(stats.expon(scale=1.1).cdf(x))
    assert cut == pytest.approx(stats.truncexpon(stats.expon.isf(0.1)).cdf(x))


@pytest.mark.parametrize(
    ("fault", "percent", "passes", "caught"),
    [
        ("draws too large", 10, 100, 3000),
        ("draws too large", 1, 10_000, 300_000),
        ("draws too large", 0.1, 1_000_000, 30_000_000),
        ("tail cut off", 0.1, 100_000, 3_000_000),
    ],
)
def test_the_widget_catches_each_fault_where_the_lesson_says(draw, fault, percent, passes, caught):
    for n, verdict in [(passes, "passes"), (caught, "caught")]:
        figure = Figure()
        draw(figure, n=n, percent=percent, fault=fault)
        assert figure.axes[0].get_title().endswith(verdict)


def test_expm1_keeps_what_subtracting_one_loses():
    assert np.exp(1e-20) - 1 == 0
    assert np.expm1(1e-20) == 1e-20


def test_a_zero_among_100_million_uniforms_is_as_likely_as_stated():
    assert -np.expm1(-1e8 / 2**53) == pytest.approx(1e-8, rel=0.15)
    assert round(-np.expm1(-1e8 / 2**24), 3) == 0.997


def share_caught(fault, share_of_band):
    """How often the band catches a 3% fault, at the n where δ is that share of ε."""
    p = np.linspace(0, 1, 1001)
    faulty = faults.FAULTS[fault](p, 0.03)
    n = int((share_of_band * faults.BAND / np.abs(faulty - p).max()) ** 2)
    counts = np.random.default_rng(12).multinomial(n, np.diff(faulty), 1000)
    return np.mean(np.abs(counts.cumsum(axis=1) / n - p[1:]).max(axis=1) > faults.BAND / n**0.5)


def test_the_dashed_line_is_no_sharp_border():
    assert 0.4 < share_caught("draws too large", 0.8) < 0.65
    assert 0.4 < share_caught("tail cut off", 0.9) < 0.65
    assert all(share_caught(fault, 0.2) < 0.04 for fault in faults.FAULTS)
    assert all(share_caught(fault, 2) > 0.99 for fault in faults.FAULTS)


def test_the_false_alarms_of_the_model_test_are_as_stated():
    parts = [2 * np.exp(-8), 2 * 0.999**10_000, 2 * stats.norm.sf(4)]
    assert parts == pytest.approx([0.0007, 0.0001, 0.00006], rel=0.1)
    assert sum(parts) < 0.001


def test_draws_one_percent_too_large_move_the_cdf_by_0_004():
    p = np.linspace(0, 1, 1001)
    assert round(np.abs(faults.FAULTS["draws too large"](p, 0.01) - p).max(), 3) == 0.004


def test_a_test_that_just_meets_the_task_is_refused_less_than_once_in_a_million():
    alarms = stats.binom.sf(own_test.MOST_ALARMS, own_test.RIGHT_RUNS, 0.01)
    misses = stats.binom.sf(own_test.MOST_MISSES, own_test.FAULTY_RUNS, 0.01)
    # At worst, all of the test's false alarms fall on the samples that are tried.
    among_many = stats.binom.sf(own_test.MOST_UNLUCKY, unlucky.SAMPLES, 0.01)
    assert alarms + among_many + len(own_test.FAULTS) * misses < 1e-6


@pytest.mark.parametrize(("level", "remarks"), [(lambda u: u, 1), (lambda u: 1 - u, 0)])
def test_a_tail_that_is_infinite_for_a_zero_uniform_passes_with_a_remark(level, remarks):
    def chi2_tail(n, k, cutoff, *, rng):
        return stats.chi2.isf(level(rng.random(n)) * stats.chi2.sf(cutoff, k), k)

    verdict = labkit.assess("chi2_tail", chi2_tail)
    assert (verdict.passed, verdict.score) == (True, 1)
    assert ["exactly 0" in note for note in verdict.notes] == [True] * remarks


@pytest.mark.parametrize(
    ("answer", "said"),
    [
        (answers.flood(0), "exactly 0, and then your function gives an infinite"),
        (answers.unguarded_loop, "exactly 0, and then your function raises ValueError"),
        (answers.flood_from(lambda n, rng: 1 - rng.random(n)), "exactly 0"),
        (answers.flood_from(lambda n, rng: rng.random(n) + 2.0**-53), "the largest value"),
        (answers.flood(1e-16), None),
        (answers.flood_from(answers.drawn_again_if_zero), None),
    ],
)
def test_a_flood_with_no_guard_passes_with_a_remark(answer, said):
    verdict = labkit.assess("mended_flood", answer)
    assert (verdict.passed, verdict.score) == (True, 1)
    assert [said in note for note in verdict.notes] == ([True] if said else [])


def test_a_students_test_has_a_minute_for_its_hundreds_of_samples(monkeypatch):
    allowed, allow = [], Watch.allow
    monkeypatch.setattr(Watch, "allow", lambda self, s: (allowed.append(s), allow(self, s)))
    assert labkit.assess("looks_right", answers.own_test()).passed
    assert max(allowed) >= 60


def test_a_test_that_fails_right_samples_is_not_tried_on_the_rest():
    calls = []

    def looks_right(draws, cdf):
        calls.append(draws.size)
        return False

    exercise = own_test.LOOKS_RIGHT
    assert "failed all 40" in exercise.judge(exercise.probe(looks_right, 1), 1).message
    assert len(calls) == own_test.RIGHT_RUNS


def test_a_slow_answer_is_told_of_smaller_calls_only_if_there_were_some():
    def looks_right(draws, cdf):
        while True:
            pass

    def mended_flood(n, mu, beta, *, rng):
        while n > 1000:
            pass
        return answers.flood(1e-16)(n, mu, beta, rng=rng)

    for answer, smaller in [(looks_right, False), (mended_flood, True)]:
        verdict = labkit.assess(answer.__name__, answer, time_limit=1)
        assert verdict.cause == "too slow"
        assert ("smaller calls finished" in verdict.message) is smaller
