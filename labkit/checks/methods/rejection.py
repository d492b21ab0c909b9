"""Rejection: is anything ever rejected, and what do the usual slips do to the law?"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from labkit.checks.batch import Batch, with_role
from labkit.checks.diagnosis.story import BINS, Story
from labkit.checks.methods.base import Method
from labkit.checks.phrases import number
from labkit.checks.probe import Call
from labkit.checks.verdict import OTHER_ROUTE, Fault
from labkit.laws import Floats

_CELLS = 10 * BINS
_LEVELS = np.linspace(0, 1, _CELLS + 1)


def _one_in_ten(u: Floats, rng: np.random.Generator) -> Floats:
    return np.where(rng.random(u.shape) < 0.1, rng.random(u.shape), u)


class Rejection(Method):
    """Proposals are kept or thrown away, under any valid envelope."""

    # An envelope 7% too low moves less than 2% of the mass.
    size = 170_000

    def extra_calls(self, cases: list[dict[str, Any]], stream: int) -> list[Call]:
        return [
            Call(cases[0], 2000, stream, "before"),
            Call(cases[0], 2000, stream, "after", twist=_one_in_ten),
        ]

    def test(self, batches: list[Batch]) -> Fault | None:
        """A direct transformation uses the same few numbers for each draw, whatever they are.

        Rejection with a fixed surplus of proposals does too, but there a change to some of the
        uniforms moves later draws to other places.
        """
        rates = {batch.outcome.drawn / batch.x.size for batch in batches}
        before, after = (batch.x for batch in with_role(batches, "before", "after"))
        moved = np.isin(after[after != before], before).any()
        if len(rates) > 1 or max(rates) > 16 or moved:
            return None
        seen = (
            "Your draws have the right distribution, but nothing is ever rejected: each is "
            f"computed from exactly {number(max(rates))} of the generator's numbers. That is "
            "inversion or a transformation; this exercise is about proposing, then accepting."
        )
        return Fault("another method", seen, score=OTHER_ROUTE)

    def stories(self, large: list[Batch]) -> Iterator[Story]:
        cells = [_Cells(batch) for batch in large]
        yield from _proposals_unfiltered(large)
        for cause, seen, shape in (
            (
                "envelope too low",
                "the peak is flattened: too few draws fall where the target is highest against "
                "the proposal, and the rest follow the target. That is what an envelope that is "
                "too low does. Is your bound C large enough to keep the acceptance ratio at most 1 "
                "everywhere?",
                lambda f, g, c: np.minimum(f, c * g),
            ),
            (
                "keeps the rejected",
                "your draws are scarcest where the target is highest: they fill the gap between "
                "target and envelope. Is the inequality flipped, so that you keep the proposals "
                "that should be rejected?",
                lambda f, g, c: np.maximum(c * g - f, 0),
            ),
        ):
            weights = [cell.best(shape) for cell in cells]
            running = [np.concatenate([[0], np.cumsum(w)]) for w in weights]
            levels = [np.interp(b.u, _LEVELS, r) for b, r in zip(large, running, strict=True)]
            yield Story(cause, seen, levels, fitted=1)


def _proposals_unfiltered(large: list[Batch]) -> Iterator[Story]:
    question = (
        "so acceptance does not depend on the proposal as it should. Do you evaluate the density "
        "at the proposal, not at the uniform, and draw both afresh for every trial?"
    )
    flat = [(batch.x - batch.x.min()) / (np.ptp(batch.x) or 1) for batch in large]
    low, high = large[0].x.min(), large[0].x.max()
    seen = f"your draws are spread evenly from {low:.2f} to {high:.2f}, like raw proposals,"
    yield Story("proposals not filtered", f"{seen} {question}", flat, fitted=1)
    falling = [-np.expm1(-np.abs(batch.x / batch.x.mean())) for batch in large]
    seen = "your draws are exponential, like raw proposals,"
    yield Story("proposals not filtered", f"{seen} {question}", falling, fitted=1)


class _Cells:
    """A batch's levels in fine cells, with the mass that likely proposals give each cell."""

    def __init__(self, batch: Batch) -> None:
        self.seen = np.histogram(batch.u, BINS, (0, 1))[0]
        edges = batch.quantile(_LEVELS.clip(1e-9, 1 - 1e-9))
        low, high = batch.law.support
        if batch.law.turn is not None:
            self.proposals = [np.diff(edges) % (2 * np.pi)]
        elif np.isfinite(low) and not np.isfinite(high):
            means = (batch.x.mean() - low) * np.geomspace(0.25, 4, 57)
            self.proposals = [np.diff(edges), *(-np.diff(np.exp((low - edges) / m)) for m in means)]
        else:
            self.proposals = [np.diff(edges)]

    def best(self, shape: Any) -> Floats:
        """The cell weights ``shape(f, g, c)`` that fit best, over proposals g and constants c."""
        f = np.full(_CELLS, 1 / _CELLS)
        fits = []
        for g in self.proposals:
            ratios = f / np.maximum(g, 1e-300)
            # From far too low to far too high, and finely just under the ratio's peak.
            peak = np.quantile(ratios, 0.98)
            scales = np.concatenate([np.geomspace(1e-4, 30, 150), np.linspace(0.5, 1.5, 201)])
            weights = shape(f, g, peak * scales[:, None]) + 1e-300
            weights /= weights.sum(axis=1, keepdims=True)
            due = self.seen.sum() * weights.reshape(-1, BINS, _CELLS // BINS).sum(axis=2)
            misfit = ((self.seen - due) ** 2 / (due + 1)).sum(axis=1)
            fits.append((misfit.min(), weights[np.argmin(misfit)]))
        return min(fits, key=lambda fit: fit[0])[1]
