import math

import numpy as np
import pytest
from samplers.aids import LARGEST_BELOW_ONE, Scripted

from labkit import LCG, integrate

both_methods = pytest.mark.parametrize("method", ["mean", "hit_or_miss"])


@both_methods
@pytest.mark.parametrize(
    ("f", "a", "b", "exact"),
    [
        (lambda x: x * x, 0, 3, 9),
        (lambda x: x * x, 3, 0, -9),
        (np.sin, 0, 5, 1 - math.cos(5)),
        (lambda x: -math.exp(x), 0, 1, 1 - math.e),
        (lambda x: np.sin(x) / x, 0, np.pi, 1.851937),
        (lambda x: 1e200 * x, 0, 2, 2e200),
        (lambda x: 1e-200 * x, 0, 2, 2e-200),
    ],
)
def test_the_estimate_is_within_a_few_of_its_standard_errors(method, f, a, b, exact):
    result = integrate(f, a, b, 40_000, method=method, rng=1)
    assert abs(result.estimate - exact) < 4 * result.standard_error < 0.2 * abs(exact)


@pytest.mark.parametrize(("method", "variance"), [("mean", 4 / 45), ("hit_or_miss", 2 / 9)])
def test_the_standard_error_is_that_of_the_method(method, variance):
    result = integrate(np.square, 0, 1, 1e5, method=method, rng=LCG(48271, 0, 2**31 - 1, 1))
    assert result.standard_error == pytest.approx(math.sqrt(variance / 1e5), rel=0.01)


def test_blocks_combine_to_the_mean_and_error_of_the_whole():
    u = np.linspace(0.01, 0.99, 50_000)
    result = integrate(lambda x: 1e8 + x, 0, 1, u.size, rng=Scripted(u))
    assert result.estimate == pytest.approx(1e8 + 0.5, abs=1e-6)
    assert result.standard_error == pytest.approx(u.std(ddof=1) / math.sqrt(u.size), rel=1e-6)


@both_methods
def test_a_constant_has_no_error_and_an_empty_interval_no_area(method):
    assert repr(integrate(lambda x: 2, 1, 4, 10, method=method)).startswith("6 ± 0 ")
    assert integrate(np.exp, 1, 1, 10, method=method).estimate == 0


def test_no_hit_at_all_is_not_reported_as_certainty():
    result = integrate(lambda x: x**1e6, 0, 1, 100, method="hit_or_miss", rng=1)
    assert (result.estimate, result.standard_error) == (0, 0.01)


def test_an_extreme_uniform_does_not_land_on_a_pole():
    result = integrate(lambda x: x**-0.25, 0, 1, 2, rng=Scripted([0, LARGEST_BELOW_ONE]))
    assert math.isfinite(result.estimate)


@pytest.mark.parametrize(
    ("arguments", "method", "message"),
    [
        ((np.exp, 0, np.inf, 10), "mean", "b must be .* inf"),
        ((np.exp, 0, 1, 1), "mean", "n must be at least 2"),
        ((np.sqrt, -1, 0, 10), "mean", "is nan"),
        ((np.log, 0, 1, 10), "hit_or_miss", "no box holds it"),
        ((np.exp, 0, 1, 10), "simpson", "'simpson'"),
    ],
)
def test_a_fault_is_named(arguments, method, message):
    with pytest.raises(ValueError, match=message):
        integrate(*arguments, method=method)
