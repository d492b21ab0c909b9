from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from samplers.aids import LARGEST_BELOW_ONE, Scripted, assert_fits_counts
from scipy import stats

import labkit
from labkit.samplers.staircase import Staircase


def evenly(n):
    return Scripted((np.arange(n) + 0.5) / n)


def test_an_even_grid_of_uniforms_gives_each_value_its_exact_share():
    x = labkit.discrete(10_000, [30, 10, 40, 20], [0.3, 0.1, 0.4, 0.2], rng=evenly(10_000))
    assert [np.sum(x == value) for value in (10, 20, 30, 40)] == [1000, 2000, 3000, 4000]


def test_1533_equal_probabilities_reach_every_value_equally():
    probs = np.full(1533, 1 / 1533)
    x = labkit.discrete(15_330, range(1533), probs, rng=evenly(15_330))
    assert (np.bincount(x) == 10).all()
    assert labkit.discrete(1, range(1533), probs, rng=Scripted([LARGEST_BELOW_ONE])) == [1532]


@pytest.mark.parametrize("n", [3, 3000])
def test_a_value_of_probability_zero_never_comes_up(n):
    x = labkit.discrete(n, "abcde", [0, 0.5, 0, 0.5, 0], rng=Scripted([0, 0.5, LARGEST_BELOW_ONE]))
    assert x.tolist() == ["b", "d", "d"] * (n // 3)


@pytest.mark.parametrize(
    "probs", [[0.1] * 10, np.full(10, 0.1, np.float32), [Fraction(1, 10)] * 10, [0.09999999] * 10]
)
def test_a_sum_that_is_one_only_to_rounding_still_ends_at_the_last_value(probs):
    assert labkit.discrete(1, range(10), probs, rng=Scripted([LARGEST_BELOW_ONE])) == [9]


@pytest.mark.parametrize(
    "values", [["no", "yes"], [1, "1"], [None, {}], [[1], [2, 3]], [[0, 1], [1, 0]], [0, 10**30]]
)
def test_values_come_back_as_they_went_in(values):
    assert labkit.discrete(2, values, [0.5, 0.5], rng=evenly(2)).tolist() == values


def test_the_keys_and_values_of_a_dict_will_do():
    law = {"rain": 0.5, "sun": 0.5}
    assert labkit.discrete(2, law.keys(), law.values(), rng=evenly(2)).tolist() == list(law)


@pytest.mark.parametrize(
    ("values", "probs", "message"),
    [
        ([1, 2], [1, 2], "sum to 1, got 3"),
        ([1, 2], [1.5, -0.5], r"probs\[1\] is -0.5"),
        ([1, 2], [np.nan, 1], r"probs\[0\] is nan"),
        ([1, 2, 3], [0.5, 0.5], "each of 3 values"),
        ([], [], "sum to 1, got 0"),
        ({1, 2}, [0.5, 0.5], "in the order of probs"),
        ([1, 2], ["a", "b"], "sequence of numbers"),
    ],
)
def test_a_bad_table_is_refused(values, probs, message):
    with pytest.raises(ValueError, match=message):
        labkit.discrete(5, values, probs)


@settings(derandomize=True, deadline=None, database=None)
@given(st.lists(st.sampled_from([0, 1e-20, 1, 2]) | st.floats(0, 1), max_size=40).filter(any))
def test_the_guide_table_agrees_with_a_search_on_and_beside_every_step(weights):
    steps = Staircase(np.array(weights, float))
    u = np.concatenate([np.arange(2048) / 2048, steps.cdf, np.nextafter(steps.cdf, 0)])
    u = u[u < 1]
    assert np.array_equal(steps.invert(u), (steps.cdf <= u[:, None]).sum(axis=1))


@pytest.mark.parametrize("mean", [1e-3, 0.5, 30, 746, 1000, 1e6, 1e6 + 0.5, 1e9])
def test_poisson_carries_each_uniform_to_its_quantile(mean):
    u = np.append((np.arange(2000) + 0.5) / 2000, [1e-15, 1e-9])
    k = labkit.poisson(u.size, mean, rng=Scripted(u))
    assert k.dtype == np.int64
    assert ((stats.poisson.cdf(k - 1, mean) <= u) & (u < stats.poisson.cdf(k, mean))).all()


def test_the_poisson_series_takes_over_from_the_table_without_a_seam():
    u = np.append(np.random.default_rng(1).random(200_000), [1e-12, 1 - 1e-9])
    table, series = (labkit.poisson(u.size, m, rng=Scripted(u)) for m in (1e6, 1e6 + 2e-10))
    assert np.array_equal(table, series)


@pytest.mark.parametrize("mean", [1000, 1e9])
def test_poisson_fits(mean):
    assert_fits_counts(labkit.poisson(50_000, mean, rng=1), stats.poisson(mean))


def test_poisson_at_mean_zero_is_always_zero():
    assert not labkit.poisson(3, 0, rng=Scripted([0, 0.5, LARGEST_BELOW_ONE])).any()


def test_poisson_keeps_its_last_digits_at_the_largest_mean():
    k = labkit.poisson(20_000, 1e18, rng=1) - 10**18
    assert stats.kstest(k, stats.norm(0, 1e9).cdf).pvalue > 1e-4
    assert stats.chisquare(np.bincount(k % 8)).pvalue > 1e-4
