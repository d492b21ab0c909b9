"""Right samples that look wrong by chance, for counting a test's false alarms.

It takes thousands of samples to tell 1 false alarm in 100 from 3, and a student's test is too slow
for so many. So they are ranked cheaply here, in each way that a test might find them odd, and only
the oddest are tried. The alarms among those are at most the alarms among all.
"""

from collections.abc import Callable
from functools import cache

import numpy as np

from labkit.laws import Curve, Floats

SAMPLES = 4000
_BARS = 1000

#: What may be odd about a sample. `_oddness` measures each in one way or more.
ODDITIES = [
    "an ECDF that strays far from the CDF",
    "uneven counts in a histogram",
    "neighbours that are alike or unlike",
    "a largest or smallest draw in an unusual place",
    "few or many draws in a tail",
]


def uniforms(index: int, n: int) -> Floats:
    """The uniforms of one of the samples."""
    return np.random.default_rng([12, index]).random(n)


def _correlation(x: Floats) -> float:
    centred = x - x.mean()
    # `@` would start threads, which cost more here than they save.
    return abs(np.einsum("i,i", centred[1:], centred[:-1]) / np.einsum("i,i", centred, centred))


def _oddness(u: Floats, quantile: Curve) -> list[list[float]]:
    excess = np.bincount((u * _BARS).astype(int), minlength=_BARS) - u.size / _BARS
    margins, tails = (u.min(), 1 - u.max()), (excess[:2].sum(), excess[-2:].sum())
    high = u > 0.5
    runs = abs(np.count_nonzero(high[1:] != high[:-1]) - u.size / 2)
    return [
        [np.abs(excess.cumsum()).max()],
        [np.square(excess.reshape(bars, -1).sum(axis=1)).sum() for bars in (10, 20, 50, 100)],
        [_correlation(u), _correlation(quantile(u)), runs],
        [max(margins), -min(margins)],
        [-min(tails), max(tails)],
    ]


@cache
def _rankings(n: int, quantiles: tuple[Curve, ...]) -> list[tuple[int, list[int]]]:
    """For each measure, the number of its oddity and the samples from the oddest down."""
    table = [_oddness(uniforms(i, n), quantiles[i % len(quantiles)]) for i in range(SAMPLES)]
    return [
        (oddity, np.argsort(-measure, kind="stable").tolist())
        for oddity in range(len(ODDITIES))
        for measure in np.array([row[oddity] for row in table]).T
    ]


def alarms(passes: Callable[[int], bool], n: int, quantiles: tuple[Curve, ...]) -> list[int]:
    """How many samples fail ``passes(index)``, each counted under its greatest oddity.

    Sample i is made with ``quantiles[i % len(quantiles)]``.
    """
    oddities, rankings = zip(*_rankings(n, quantiles), strict=True)
    verdicts: dict[int, bool] = {}
    for ranking in rankings:
        patience = 10
        for index in ranking[: SAMPLES // 20]:
            if index not in verdicts:
                verdicts[index] = passes(index)
            # Go on for as long as a quarter of them fail.
            patience += -1 if verdicts[index] else 3
            if not patience:
                break
    places = np.argsort(rankings, axis=1)[:, [i for i, passed in verdicts.items() if not passed]]
    greatest = np.array(oddities)[places.argmin(axis=0)]
    return np.bincount(greatest, minlength=len(ODDITIES)).tolist()
