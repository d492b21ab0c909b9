"""The two loops under every sampler. Both work on blocks small enough to stay in the CPU's cache.

That is faster than one pass over a long array, and memory beyond the result does not grow with n.
"""

import math
from collections.abc import Callable, Iterator
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from labkit.samplers.arguments import Floats, count
from labkit.ticker import Ticker

BLOCK = 16_000
MIN_ACCEPTANCE = 1e-6
MAX_PROPOSALS = 2 * 10**9

# Given a size, return at most that many proposals and which of them are accepted.
Propose: TypeAlias = Callable[[int], tuple[Floats, NDArray[np.bool_]]]


def spans(n: int, block: int = BLOCK) -> Iterator[tuple[int, int]]:
    """Cut ``range(n)`` into blocks, as ``(start, size)``, and show progress if they are slow."""
    with Ticker("Sampling") as ticker:
        # A short first block, so that even a slow function gets its progress line early.
        start, size = 0, min(n, block, 2_000)
        while start < n:
            yield start, size
            start += size
            size = min(n - start, block)
            ticker.update(start / n)


def fill(
    n: int, draw: Callable[[int], NDArray[Any]], *, block: int = BLOCK, like: Any = None
) -> NDArray[Any]:
    """Return n values from calls of ``draw(size)``: floats, or entries like those of ``like``."""
    n = count(n)
    out = np.empty(n) if like is None else np.empty((n, *like.shape[1:]), like.dtype)
    for start, size in spans(n, block):
        out[start : start + size] = draw(size)
    return out


def collect(n: int, propose: Propose, *, block: int = BLOCK) -> tuple[Floats, int]:
    """Return the first n accepted proposals, and how many proposals that took."""
    n = count(n)
    out = np.empty(n)
    accepted = proposed = 0
    with Ticker("Sampling") as ticker:
        while accepted < n:
            missing = n - accepted
            rate = (accepted + 1) / (proposed + 1)
            x, keep = propose(min(block, int(1.1 * missing / rate) + 32))
            fresh = min(int(np.count_nonzero(keep)), missing)
            place = out[accepted : accepted + fresh]
            if rate > 0.95:  # A mask is quick at copying long runs, but slow at a scattered choice.
                place[:] = x[keep][:fresh]
            else:
                x.take(keep.nonzero()[0][:fresh], out=place, mode="wrap")
            accepted += fresh
            if accepted < n:
                proposed += x.size
                _require_hope(n, accepted, proposed)
            else:  # Proposals after the last one needed would make the acceptance rate look low.
                proposed += int(keep.nonzero()[0][missing - 1]) + 1
            ticker.update(accepted / n)
    return out, proposed


def _require_hope(n: int, accepted: int, proposed: int) -> None:
    """Give up once even a generous estimate of the acceptance rate is too low."""
    at_best = (accepted + 4 * math.sqrt(accepted) + 8) / proposed
    limit = max(MAX_PROPOSALS, 100 * n)
    if at_best < max(MIN_ACCEPTANCE, n / limit):
        raise ValueError(
            f"the acceptance rate is too low to finish: {accepted:,} of {proposed:,} proposals "
            f"were accepted, and n = {n:,} needs a rate of {max(MIN_ACCEPTANCE, n / limit):.2g} "
            f"or more. Use a proposal closer to the target, or a tighter bound."
        )
