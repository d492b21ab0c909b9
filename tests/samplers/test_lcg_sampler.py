import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from labkit import LCG


@pytest.mark.parametrize(("a", "last"), [(16807, 1043618065), (48271, 399268537)])
def test_the_minimal_standard_generators_reach_their_published_states(a, last):
    assert LCG(a, 0, 2**31 - 1, 1).states(10_000)[-1] == last


MODULI = [2, 2**31, 2**32 - 1, 2**32, 2**32 + 1, 2**48, 2**61 - 1, 2**63, 2**64, 2**128, 10**400]


@settings(derandomize=True, deadline=None, database=None, max_examples=150)
@given(
    m=st.sampled_from(MODULI) | st.integers(2, 2**70),
    a=st.integers(0, 2**130),
    c=st.integers(0, 2**130),
    sizes=st.lists(st.integers(0, 70), max_size=3),
)
def test_states_follow_the_recurrence_however_they_are_asked_for(m, a, c, sizes):
    states, uniforms, x = LCG(a, c, m, m - 1), LCG(a, c, m, m - 1), m - 1
    for size in sizes:
        expected = [x := (a * x + c) % m for _ in range(size)]
        assert states.states(size).tolist() == expected
        assert uniforms.random(size) == pytest.approx([s / m for s in expected], rel=1e-15, abs=0)


@pytest.mark.parametrize("m", [2**64, 2**89 - 1])
def test_the_largest_state_stays_below_one(m):
    assert LCG(1, 0, m, m - 1).random() < 1


def test_numpy_integers_do_not_overflow():
    given_as_numpy = LCG(np.int64(2**40 + 1), np.int64(1), np.int64(2**61 - 1), np.int64(2**60))
    assert given_as_numpy.states(1)[0] == ((2**40 + 1) * 2**60 + 1) % (2**61 - 1)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((5, 3, 1, 0), "m must be at least 2, got 1"),
        ((2.5, 3, 16, 0), "a must be a whole number, got 2.5"),
        ((5, 3, 16, -1), "seed must be at least 0"),
        ((5, 0, 16, 16), "every state is 0"),
        ((5, 3, 2.0**64 - 59, 1), "lost digits"),
    ],
)
def test_bad_constants_are_named(arguments, message):
    with pytest.raises(ValueError, match=message):
        LCG(*arguments)
