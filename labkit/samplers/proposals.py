"""One face for every kind of proposal: an interval, or a classic or newer SciPy distribution."""

import math
from contextlib import suppress
from typing import Any

import numpy as np

from labkit.samplers.arguments import Floats, interval
from labkit.samplers.sources import Source, open_uniforms, uniform_pairs

# Probabilities at which a proposal's quantiles outline where it puts its draws.
LEVELS = np.array([1e-4, 1e-3, 0.01, 0.05, *np.arange(1, 8) / 8, 0.95, 0.99, 0.999, 0.9999])


class UniformProposal:
    """The uniform distribution on ``(low, high)``."""

    discrete = False

    def __init__(self, ends: Any) -> None:
        self.low, self.high = interval("proposal", ends, finite=True)
        self.landmarks = np.array([self.low, self.high])
        self.log_height = -math.log(self.high - self.low)

    def draw(self, rng: Source, size: int) -> tuple[Floats, Floats]:
        """Return proposals, and a uniform for the acceptance test of each."""
        v, u = uniform_pairs(rng, size)
        x = (self.high - self.low) * v
        x += self.low
        return x, u

    def log_density(self, x: Floats) -> Any:
        """Return log g, which is one number for all x."""
        return self.log_height


class SciPyProposal:
    """A distribution such as ``stats.norm(0, 2)`` or ``stats.Normal(mu=0, sigma=2)``."""

    def __init__(self, law: Any) -> None:
        self._law, self._classic = law, hasattr(law, "ppf")
        try:
            self._quantile = law.ppf if self._classic else law.icdf
            self.low, self.high = (float(np.reshape(end, ())) for end in law.support())
            self.landmarks = np.asarray(self._quantile(LEVELS), float)
        except (AttributeError, TypeError, ValueError) as error:
            raise ValueError(
                "proposal must be (low, high), or one SciPy distribution with its parameters, "
                f"such as stats.expon(scale=2), got {law!r}"
            ) from error
        if not np.isfinite(self.landmarks).all():
            given = (getattr(law, "args", law), getattr(law, "kwds", ""))
            raise ValueError(f"the proposal's parameters are not valid: {given[0]} {given[1]}")
        if getattr(getattr(law, "dist", None), "name", "") == "vonmises":
            raise ValueError(
                "the density of stats.vonmises repeats along the whole line, so it cannot be a "
                "proposal: use stats.vonmises_line"
            )
        # Newer distributions have a pmf whichever kind they are; a discrete one's pdf is infinite.
        self.discrete = not hasattr(law, "pdf") or (
            not self._classic and bool(np.isinf(law.pdf(self.landmarks)).all())
        )

    def log_density(self, x: Floats) -> Floats:
        """Return log g; NaN where it is 0 only because SciPy leaves out an end of the support."""
        if self.discrete:
            return self._law.logpmf(x)
        log_g = self._law.logpdf(x)
        if (log_g == -np.inf).any():
            reach = 1e-12 * np.abs(self.landmarks).max()
            at_end = (x <= self.low + reach) | (x >= self.high - reach)
            log_g = np.where(at_end & (log_g == -np.inf), np.nan, log_g)
        return log_g

    def draw(self, rng: Source, size: int) -> tuple[Floats, Floats]:
        """Return proposals, and a uniform for the acceptance test of each."""
        if isinstance(rng, np.random.Generator):
            law = self._law
            # Given a uniform of exactly 0, SciPy's own sampler may warn, or raise.
            with np.errstate(all="ignore"), suppress(OverflowError):
                x = (
                    law.rvs(size=size, random_state=rng)
                    if self._classic
                    else law.sample(size, rng=rng)
                )
                return np.asarray(x, float), rng.random(size)
        v, u = uniform_pairs(rng, size)
        return np.asarray(self._quantile(open_uniforms(v)), float), u


Proposal = UniformProposal | SciPyProposal


def as_proposal(proposal: Any) -> Proposal:
    """Wrap what the user passed as ``proposal``."""
    is_pair = isinstance(proposal, tuple | list | np.ndarray)
    return UniformProposal(proposal) if is_pair else SciPyProposal(proposal)
