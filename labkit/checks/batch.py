"""The draws of one call, beside the law that they should follow."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from labkit.checks.evidence import Outcome
from labkit.checks.phrases import given
from labkit.checks.probe import Call
from labkit.laws import Floats, Law, Table
from labkit.validation import fit


@dataclass(frozen=True, eq=False)
class Batch:
    call: Call
    outcome: Outcome
    law: Law
    seed: int

    @cached_property
    def x(self) -> Floats:
        """The draws; one that misses a table's value only by rounding is moved onto it."""
        x = np.asarray(self.outcome.value, dtype=float).ravel()
        if not isinstance(self.law, Table):
            return x
        values = self.law.values
        nearest = values[np.searchsorted((values[1:] + values[:-1]) / 2, x)]
        return np.where(np.isclose(x, nearest, 1e-7, 1e-12), nearest, x)

    @cached_property
    def u(self) -> Floats:
        """The draws' levels under the right law.

        An angle's level starts opposite the mode, so that peaks line up when batches are pooled.
        """
        u = self.levels(self.x, self.law)
        return u if self.law.turn is None else (u + self.law.turn) % 1

    @property
    def degenerate(self) -> bool:
        """Whether the draws are too broken to be compared with any law like the right one."""
        return not np.isfinite(self.x).all() or (
            np.unique(self.x).size < 3 and not self.law.discrete
        )

    def levels(self, x: Floats, law: Law) -> Floats:
        return fit.levels(x, law, np.random.default_rng([self.seed, self.call.stream, 1]))

    def quantile(self, level: float | Floats) -> Floats:
        """The inverse of `u`."""
        turn = self.law.turn
        return self.law.quantile(level if turn is None else (level - turn) % 1)

    def given(self, sentence: str) -> str:
        return given(self.call.case, sentence)


def pooled(batches: list[Batch]) -> Floats:
    return np.concatenate([batch.u for batch in batches])


def with_role(batches: list[Batch], *roles: str) -> list[Batch]:
    return [batch for batch in batches if batch.call.role in roles]


def merged(batches: list[Batch]) -> list[Batch]:
    """One batch for each law. A call to SciPy costs as much as a thousand draws do."""
    result = []
    for law in dict.fromkeys(batch.law for batch in batches):
        parts = [batch for batch in batches if batch.law is law]
        outcome = Outcome(
            np.concatenate([np.asarray(part.outcome.value, float).ravel() for part in parts]),
            {"all": sum(part.outcome.drawn for part in parts)},
            np.concatenate([part.outcome.numbers for part in parts]),
        )
        result.append(replace(parts[0], outcome=outcome))
    return result
