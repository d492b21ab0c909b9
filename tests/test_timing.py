from itertools import groupby

import numpy as np
import pytest

from labkit import timing


class Clock:
    """A clock that moves only when a contender says that it has worked."""

    def __init__(self):
        self.now, self.calls = 0.0, []

    def job(self, name, seconds, first=0.0):
        def run(n=1):
            self.now += n * seconds + (0 if name in self.calls else first)
            self.calls.append(name)

        return run


@pytest.fixture
def clock(monkeypatch):
    clock = Clock()
    monkeypatch.setattr(timing, "perf_counter", lambda: clock.now)
    return clock


def test_the_cost_of_a_first_call_is_left_out(clock):
    result = timing.compare({"a": clock.job("a", 0.1, first=5)})
    np.testing.assert_allclose(result.seconds["a"], [[0.1] * 5])


def test_a_quick_call_is_looped_and_reported_for_one_call(clock):
    result = timing.compare({"a": clock.job("a", 1e-5)}, repeats=1)
    assert len(clock.calls) > 50
    assert result.best("a") == pytest.approx(1e-5)


def test_contenders_take_turns(clock):
    timing.compare({name: clock.job(name, 1e-3) for name in "ab"}, repeats=3)
    assert "".join(name for name, _ in groupby(clock.calls)) == "abababab"


def test_the_table_has_a_column_for_each_value(clock):
    result = timing.compare({"loop": clock.job("a", 1e-3)}, [10, 2000])
    assert repr(result).split() == ["n", "10", "2,000", "loop", "10", "ms", "2", "s"]


def test_a_time_that_rounds_up_moves_to_the_next_unit():
    assert timing.duration(0.0009999) == "1 ms"


@pytest.mark.parametrize(
    ("options", "cause"), [({"repeats": 0}, "repeats"), ({"values": []}, "nothing to time")]
)
def test_a_comparison_of_nothing_is_refused(options, cause):
    with pytest.raises(ValueError, match=cause):
        timing.compare({"a": int}, **options)


def test_a_slow_contender_sits_out_the_larger_sizes(clock):
    jobs = {"slow": clock.job("slow", 0.1), "quick": clock.job("quick", 1e-3, first=9)}
    result = timing.compare(jobs, [1, 20, 400], patience=1)
    np.testing.assert_allclose(result.best("slow"), [0.1, 2, np.nan])
    np.testing.assert_allclose(result.best("quick"), [0.001, 0.02, 0.4])
    assert "not timed" in repr(result)
