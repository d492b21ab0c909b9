"""A story says what an answer does instead. It is told only if the draws bear it out."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy

from labkit.checks.batch import Batch
from labkit.laws import Floats

BINS = 40


def misfit(u: Floats) -> float:
    """Pearson's χ² of levels over equal bins; NaN levels count against the fit."""
    due = u.size / BINS
    return float(((np.histogram(u, BINS, (0, 1))[0] - due) ** 2).sum() / due)


def plausible(levels: list[Floats], slack: float = 1.0) -> bool:
    """Whether every batch of levels could be uniform."""
    total = sum(misfit(u) for u in levels) / slack
    return bool(scipy.special.chdtrc((BINS - 1) * len(levels), total) > 1e-4)


@dataclass(frozen=True)
class Story:
    """``levels`` are each large batch's under the story: uniform if it is true.

    ``fitted`` counts the numbers per batch that were tuned to the draws, and ``about`` is the
    batch that the text quotes.
    """

    cause: str
    text: str
    levels: list[Floats]
    fitted: int = 0
    about: int = 0

    @cached_property
    def cost(self) -> float:
        """Misfit, plus a price for each tuned number so that simpler stories win."""
        return sum(misfit(u) + 4 * self.fitted for u in self.levels)


def best(stories: Iterable[Story], large: list[Batch]) -> Story | None:
    """The first story to fit with nothing tuned; or else the tuned one that fits best.

    Either way it must fit all the batches, and far better than the right law does.
    """
    to_beat = sum(misfit(batch.u) for batch in large) - 30
    tuned = []
    for story in stories:
        # A tuned story rests on a coarse search, so it is allowed a little more misfit.
        if story.cost < to_beat and plausible(story.levels, 1.2 if story.fitted else 1.0):
            if not story.fitted:
                return story
            tuned.append(story)
    return min(tuned, key=lambda story: story.cost, default=None)
