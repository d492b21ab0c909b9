"""An estimator gets the same verdict whatever the size of the quantity that it estimates."""

import numpy as np
import pytest

from labkit.checks import Estimator


def mean(n, rng):
    u = rng.random(n)
    return np.array([u.mean(), u.std(ddof=1) / np.sqrt(n)])


def judged(answer, unit=1.0):
    exercise = Estimator("mean", lambda: unit / 2)
    return exercise.judge(exercise.probe(lambda n, rng: unit * answer(n, rng), 1), 1)


@pytest.mark.parametrize("unit", [1e-20, 1e-9, 1.0, 1e12])
@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        (mean, ""),
        (lambda n, rng: mean(n, rng) * [1.1, 1], "biased"),
        (lambda n, rng: mean(n, rng)[::-1], "results swapped"),
        (lambda n, rng: mean(n, rng) * [1, 2], "wrong standard error"),
        (lambda n, rng: np.r_[mean(n, rng)[0], (12 * n) ** -0.5], "error not from the sample"),
    ],
)
def test_the_unit_does_not_matter(answer, cause, unit):
    verdict = judged(answer, unit)
    assert verdict.cause == cause
    assert "hits" not in verdict.message


def test_a_spread_too_large_to_compute_excuses_nothing():
    verdict = judged(lambda n, rng: 1e200 * mean(n, rng))
    assert (verdict.cause, verdict.score) == ("biased", 0)
