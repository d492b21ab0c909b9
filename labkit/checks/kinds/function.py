"""Deterministic answers: any function, and formulas compared at random points."""

from collections.abc import Callable, Iterable
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import partial
from typing import Any, ClassVar

import numpy as np

from labkit.checks import figures
from labkit.checks.diagnosis import formulas
from labkit.checks.diagnosis.slips import Slip, slips
from labkit.checks.evidence import Record, as_floats, describe, in_single_precision, plain
from labkit.checks.kinds.base import Exercise, Results, Ruling, Trial
from labkit.checks.phrases import ALSO, given, labelled, number
from labkit.checks.probe import Call, Case
from labkit.checks.verdict import Fault, Picture
from labkit.laws import Floats

# Results in single precision are held to the second tolerance, unless an exercise asks for less
# than the first.
_USUAL, _SINGLE = 1e-8, 1e-5


@dataclass(frozen=True, eq=False)
class _Deterministic(Exercise):
    _: KW_ONLY
    suspects: dict[str, Callable[..., Any]] = field(default_factory=dict)

    def usable(self, call: Call, value: Any) -> bool:
        return _numeric(value)

    def _fault(
        self,
        seen: str,
        results: Results,
        truth: Callable[..., Any] | None,
        tolerance: float,
        misuses: Iterable[Slip] | None = None,
    ) -> Fault:
        """What was ``seen``, with the suspects that fit, or else with what the results show."""
        fitting = [key for key, wrong in self.suspects.items() if _gives(wrong, results, tolerance)]
        if found := dict(map(labelled, fitting[:2])):
            return Fault(next(iter(found)), f"{seen} {ALSO.join(found.values())}")
        cause, question = "wrong value", ""
        if truth:
            cases = [call.case for call, _ in results]
            yours = [_flat(outcome.value) for _, outcome in results]
            right = [_flat(plain(truth(*case.values()))) for case in cases]
            cause, question = formulas.explain(cases, yours, right, truth, tolerance, misuses)
        # The words of `verify` are the exercise's own diagnosis.
        explained = not truth or cause not in formulas.UNEXPLAINED
        return Fault(cause, f"{seen} {question}", explained=explained)


@dataclass(frozen=True, eq=False)
class Function(_Deterministic):
    """``answer(*values)`` returns a number, a bool, an array, or a tuple of them.

    Parameters
    ----------
    truth
        Gives the right result for the same values.
    inputs
        Given a generator, lists the cases to try, each a dict of arguments in order.
    tolerance
        The error allowed, relative to the largest entry of an array. Integers must be exact.
    suspects
        Maps ``"[cause] question"`` to the wrong function that would prompt it.
    verify
        In place of ``truth``, where several results are right: ``verify(result, *values)``
        returns None, or says what is wrong.
    """

    truth: Callable[..., Any] | None = None
    _: KW_ONLY
    inputs: Callable[[np.random.Generator], list[Case]]
    tolerance: float = _USUAL
    verify: Callable[..., str | None] | None = None

    def __post_init__(self) -> None:
        if (self.truth is None) == (self.verify is None):
            raise ValueError(f"{self.name}: give either truth or verify")

    def plan(self, seed: int) -> list[Call]:
        return [Call(case) for case in self.inputs(np.random.default_rng(seed))]

    def trials(self, seed: int) -> list[Trial]:
        return [
            (call, partial(self._is_right, list(call.case.values()))) for call in self.plan(seed)
        ]

    def _is_right(self, arguments: list[Any], value: Any) -> bool:
        return not self._complaint(value, arguments, self.tolerance)

    def rule(self, results: Results, record: Record, seed: int) -> Ruling:
        tolerance = _allowed(self.tolerance, results)
        for call, outcome in results:
            if seen := self._complaint(outcome.value, list(call.case.values()), tolerance):
                # Far from its own inputs, `truth` might never end.
                near = [
                    slip
                    for slip in slips([call.case])
                    for name, value in call.case.items()
                    if isinstance(value, int) and slip.cause == f"{name} off by one"
                ]
                seen = given(call.case, seen)
                return Ruling(self._fault(seen, results, self.truth, tolerance, near))
        return Ruling(praise="Your function gives the right result on every input tried.")

    def showable(self, call: Call, value: Any) -> bool:
        if not self.truth:
            return self._is_right(list(call.case.values()), value)
        right = plain(self.truth(*call.case.values()))
        return super().showable(call, value) and _shape(value) == _shape(right)

    def tidy(self, value: Any, arguments: tuple[Any, ...]) -> Any:
        as_array = plain(value) if isinstance(value, list) else None
        return as_array if isinstance(as_array, np.ndarray) else value

    def _complaint(self, value: Any, arguments: list[Any], tolerance: float) -> str | None:
        if self.truth:
            return _difference(value, plain(self.truth(*arguments)), tolerance)
        assert self.verify
        try:
            return self.verify(value, *arguments)
        except (ArithmeticError, ValueError, TypeError, IndexError, AttributeError):
            return f"your answer gave {describe(value)}, which is not the form asked for."


@dataclass(frozen=True, eq=False)
class Formula(_Deterministic):
    """``answer(*scalars)`` is compared with ``truth`` at random points.

    Parameters
    ----------
    truth
        Gives the right number.
    ranges
        The ends of each argument, in order; integer ends give integers. With no arguments the
        answer may be a plain number.
    tolerance
        The relative error allowed.
    suspects
        Maps ``"[cause] question"`` to the wrong formula that would prompt it.
    """

    truth: Callable[..., Any]
    ranges: dict[str, tuple[float, float]] = field(default_factory=dict)
    tolerance: float = 1e-6

    elementwise: ClassVar[bool] = True

    def plan(self, seed: int) -> list[Call]:
        rng = np.random.default_rng(seed)
        points = 40 if self.ranges else 1
        columns = {}
        for name, (low, high) in self.ranges.items():
            # One point in each fortieth of the range, so that no branch of a formula goes untried.
            u = (rng.permutation(points) + rng.random(points)) / points
            whole = isinstance(low, int) and isinstance(high, int)
            x = (low + u * (high - low + 1)) // 1 if whole else low + u * (high - low)
            columns[name] = x.astype(int if whole else float).tolist()
        return [Call({name: x[i] for name, x in columns.items()}) for i in range(points)]

    def usable(self, call: Call, value: Any) -> bool:
        return (x := as_floats(value)) is not None and x.size == 1

    def misshapen(self, results: Results) -> Fault:
        fault = super().misshapen(results)
        return Fault(fault.cause, fault.message.replace("for numbers", "for one real number"))

    def trials(self, seed: int) -> list[Trial]:
        def trial(call: Call) -> Trial:
            right = float(self.truth(*call.case.values()))
            return call, lambda value: np.allclose(value, right, self.tolerance, 1e-12)

        # A single number is too easy to hit, and a hand-out does not know it.
        return [trial(call) for call in self.plan(seed)] if self.ranges else []

    def rule(self, results: Results, record: Record, seed: int) -> Ruling:
        tolerance = _allowed(self.tolerance, results)
        cases = [call.case for call, _ in results]
        yours = np.array([np.asarray(outcome.value, float).item() for _, outcome in results])
        right = np.array([float(self.truth(*case.values())) for case in cases])
        wrong = ~formulas.close(yours, right, tolerance)
        if not wrong.any():
            where = " at every point tried" if self.ranges else ""
            return Ruling(praise=f"Your answer has the right value{where}.")
        first = int(np.argmax(wrong))
        near = abs(yours[first] - right[first]) < 1e-3 * abs(right[first])
        digits = 9 if near else 4
        seen = f"your answer is {number(yours[first], digits)}"
        # With a single number to find, the right value would be the solution itself.
        if self.ranges:
            seen += f", but it should be {number(right[first], digits)}."
        else:
            size = "too large" if yours[0] > right[0] else "too small"
            seen += f", which is {'close, but ' if near else ''}{size}." if yours == yours else "."
        picture = Picture(
            "Your formula's values against the right ones",
            lambda figure: figures.values(figure, cases, yours, right),
        )
        fault = self._fault(given(cases[first], seen), results, self.truth, tolerance)
        return Ruling(replace(fault, picture=picture if self.ranges else None))


def _allowed(tolerance: float, results: Results) -> float:
    x = np.concatenate([_flat(outcome.value) for _, outcome in results])
    single = in_single_precision(x) and (x % 1).any()
    return max(tolerance, _SINGLE) if single and tolerance >= _USUAL else tolerance


def _gives(suspect: Callable[..., Any], results: Results, tolerance: float) -> bool:
    """Whether a wrong function gives just what the answer gave, on every input."""
    try:
        return not any(
            _difference(outcome.value, plain(suspect(*call.case.values())), tolerance)
            for call, outcome in results
        )
    except (ArithmeticError, ValueError, IndexError):
        return False


def _flat(value: Any) -> Floats:
    x = as_floats(value)
    return np.concatenate([_flat(item) for item in value]) if x is None else x.ravel()


def _numeric(value: Any) -> bool:
    if isinstance(value, list):
        return all(_numeric(item) for item in value)
    return isinstance(value, np.ndarray | int | float)


def _shape(value: Any) -> Any:
    x = as_floats(value)
    return [_shape(item) for item in value] if x is None else x.shape


def _difference(yours: Any, right: Any, tolerance: float) -> str | None:
    """The first way in which two plain results differ, in words."""
    mine, theirs = as_floats(yours), as_floats(right)
    if theirs is None:
        if not (isinstance(yours, list) or np.ndim(yours)) or len(yours) != len(right):
            return f"your answer gave {describe(yours)}, but should give {len(right)} results."
        for index, (part, right_part) in enumerate(zip(yours, right, strict=True), start=1):
            if seen := _difference(plain(part), right_part, tolerance):
                return f"in result {index} of {len(right)}, {seen}"
        return None
    # A column is as good as a flat array.
    shapes = [theirs.shape, (*theirs.shape, 1)]
    if mine is None or (mine.shape not in shapes and not mine.size == theirs.size == 1):
        return f"your answer gave {describe(yours)}, but should give {describe(right)}."
    # As Python objects, so that integers beyond 2⁵³ keep every digit.
    a, b = (np.array(value, dtype=object).reshape(theirs.shape) for value in (yours, right))
    whole = all(isinstance(item, int) for item in b.flat)
    scale = np.abs(theirs[np.isfinite(theirs)]).max(initial=0) or 1e-4
    near = np.isclose(mine.reshape(b.shape), theirs, 0, tolerance * scale, equal_nan=True)
    wrong = np.asarray(a != b if whole else ~near, dtype=bool)
    if not wrong.any():
        return None
    at = tuple(int(i) for i in np.argwhere(wrong)[0])
    digits = 12 if np.isclose(float(a[at]), float(b[at]), 1e-3, 0) else 4
    place = f"entry {list(at)} of your result" if b.size > 1 else "your result"
    seen = f"{place} is {number(a[at], digits)}, but it should be {number(b[at], digits)}."
    if whole and 1 < abs(a[at] - b[at]) < 1e-5 * abs(b[at]):
        seen += " Only the last digits differ. A float drops them: is a large integer kept in one?"
    return seen
