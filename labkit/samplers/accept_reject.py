"""Rejection: propose x from g, and keep it with probability f(x) / (C·g(x))."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from labkit.samplers.arguments import Floats, count, positive, real
from labkit.samplers.blocks import collect
from labkit.samplers.bounds import LEEWAY, BoundError, check_log_bound, find_log_bound, too_low
from labkit.samplers.functions import Function, on_arrays
from labkit.samplers.proposals import UniformProposal, as_proposal
from labkit.samplers.ratio import Ratio
from labkit.samplers.results import Accepted
from labkit.samplers.sources import RngLike, Source, source

MAX_RESTARTS = 10


@dataclass(frozen=True, eq=False, repr=False)
class RejectionResult(Accepted):
    """``samples``, ``proposed`` and ``acceptance_rate``, with the constant C that was used."""

    log_bound: float

    @property
    def bound(self) -> float:
        """C itself; 0 or inf if only its logarithm fits in a float."""
        return math.exp(self.log_bound) if self.log_bound < 709 else math.inf


def rejection(
    target: Function,
    proposal: Any,
    n: int,
    *,
    bound: float | None = None,
    log: bool = False,
    log_bound: float | None = None,
    rng: RngLike = None,
) -> RejectionResult:
    """Draw from the density f by rejection, given that f ≤ C·g.

    Parameters
    ----------
    target : callable
        f, written for arrays or for one number. It need not integrate to 1.
    proposal : SciPy distribution or (low, high)
        g; a pair means uniform. The target is cut to the support of g.
    n : int
        Number of draws.
    bound : float, optional
        C. It is checked if given, and found by a search if not.
    log : bool
        Whether ``target`` returns log f. This does not change the meaning of ``bound``.
    log_bound : float, optional
        log C, in place of ``bound``.
    rng : Generator, LCG, seed or None

    Raises
    ------
    ValueError
        If the bound is too low or none exists, if the target is not a density, or if too few
        proposals are accepted to finish.

    Examples
    --------
    >>> result = rejection(lambda x: 6 * x * (1 - x), (0, 1), 100_000, rng=1)
    >>> print(f"C = {result.bound:.2f}, accepted {result.acceptance_rate:.2f}")
    C = 1.50, accepted 0.67
    """
    n, draws = count(n), source(rng)
    ratio = Ratio(on_arrays("target", target), as_proposal(proposal), bool(log))
    if bound is not None and log_bound is not None:
        raise ValueError(f"pass bound or log_bound, not both: got {bound} and {log_bound}")
    if bound is not None:
        log_bound = math.log(positive("bound (log C goes in log_bound)" if log else "bound", bound))
    if log_bound is not None:
        log_bound = real("log_bound", log_bound)
        check_log_bound(ratio, log_bound)
        return _sample(ratio, log_bound, n, draws)

    missed: list[float] = []
    while True:
        log_bound = find_log_bound(ratio, *missed)[0]
        try:
            return _sample(ratio, log_bound, n, draws)
        except BoundError as error:
            # A proposal hit a peak that the search missed. The draws so far are wrong, so restart.
            missed.append(error.x)
            if len(missed) > MAX_RESTARTS:
                raise


def _sample(ratio: Ratio, log_bound: float, n: int, rng: Source) -> RejectionResult:
    g = ratio.proposal
    # Under a uniform proposal C·g is one number, which saves a logarithm and an exponential.
    log_roof = log_bound + g.log_height if isinstance(g, UniformProposal) else math.inf
    flat = not ratio.log and abs(log_roof) < 600

    def propose(size: int) -> tuple[Floats, NDArray[np.bool_]]:
        x, u = g.draw(rng, size)
        f = ratio.values(x)
        if flat:
            roof = math.exp(log_roof)
        else:  # Measure f in units of C·g, by way of logarithms so that nothing underflows.
            roof, f = 1.0, np.exp(np.minimum(ratio.log_ratio(x, f) - log_bound, 700))
        if f.max() > roof * (1 + LEEWAY):
            raise too_low(ratio, log_bound, x[f.argmax()])
        return x, u * roof < f

    return RejectionResult(*collect(n, propose), log_bound)
