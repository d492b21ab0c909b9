"""Lessons show the student's function when they can, and say so when they cannot."""

import math

import numpy as np
import pytest

import labkit
from labkit.checks import Formula


def test_a_wrong_sampler_is_shown_as_it_is(capsys):
    sampler = labkit.yours("rayleigh", lambda n, sigma, rng: [sigma] * n, labkit.rayleigh)
    assert sampler(3, 2.0, rng=None).tolist() == [2, 2, 2]
    assert sampler.label == "your rayleigh"
    assert capsys.readouterr().out == "Showing your rayleigh.\n"


@pytest.mark.parametrize(
    "answer",
    [
        lambda n, sigma, rng: 1 / 0,
        lambda n, sigma, rng: np.full(n, np.nan),
        lambda n, sigma, rng: np.ones(min(n, 500)),
    ],
)
def test_the_reference_steps_in_for_one_that_breaks(answer, capsys):
    sampler = labkit.yours("rayleigh", answer, labkit.rayleigh)
    np.testing.assert_array_equal(sampler(999, 2.0, rng=1), labkit.rayleigh(999, 2.0, rng=1))
    assert sampler.label == "reference rayleigh"
    assert "Showing the reference" in capsys.readouterr().out


def test_a_formula_written_for_scalars_takes_arrays():
    root = labkit.yours(Formula("root", np.sqrt, {"x": (0.0, 1.0)}), math.sqrt, np.sqrt)
    assert root(np.array([4.0, 9.0])).tolist() == [2, 3]
    assert root.is_yours
