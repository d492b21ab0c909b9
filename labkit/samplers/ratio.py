"""The ratio f/g of a target to a proposal density, kept sound where floats run out."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from labkit.samplers.arguments import Floats
from labkit.samplers.functions import OnArrays
from labkit.samplers.proposals import Proposal


@dataclass(frozen=True)
class Ratio:
    """A target and its proposal. With ``log``, the target gives log f."""

    target: OnArrays
    proposal: Proposal
    log: bool

    def values(self, x: Floats) -> Floats:
        """Return the target at proposals ``x``, refusing values that no density has."""
        f, zero = self.target(x), -np.inf if self.log else 0.0
        if f.min(initial=np.inf) >= zero:
            return f
        # A uniform of exactly 0 proposes the very end of the support, where f may be undefined.
        excused = ((x <= self.proposal.low) | (x >= self.proposal.high)) & ~(f >= zero)
        f = np.where(excused & (not self.proposal.discrete) | self._overflowed(x, f), zero, f)
        if not (f >= zero).all():
            i = (f >= zero).argmin()
            fault = "NaN or undefined" if np.isnan(f[i]) else f"negative ({f[i]:.4g})"
            advice = "" if np.isnan(f[i]) else " If it is a log density, pass log=True."
            raise ValueError(
                f"the target is {fault} at x = {x[i]:.6g}, which the proposal can reach. Outside "
                f"its support it must return {zero:g}.{advice}"
            )
        return f

    def log_ratio(self, x: Floats, f: Floats) -> Floats:
        """Return log(f/g), less any part that may be rounding; -inf where it is undefined."""
        log_f = self._logged(f)
        with np.errstate(all="ignore"):
            log_g = self.proposal.log_density(x)
            rounding = 4e-15 * np.minimum(np.abs(log_f), np.abs(log_g))
            return np.fmax(log_f - log_g - rounding, -np.inf)

    def scan(self, x: Floats) -> tuple[Floats, Floats]:
        """Return log f and log(f/g) at points of our own choosing, however far out they are."""
        f = self.target(x)
        log_f, log_ratio = self._logged(f), self.log_ratio(x, f)
        # Next to underflow a float has few digits left, and the proposal's formula may have none.
        floor = log_f.max(where=log_f < np.inf, initial=-np.inf) - 650
        faint = log_f < (floor if self.log else max(floor, -700))
        return log_f, np.where(faint, -np.inf, log_ratio)

    def _logged(self, f: Floats) -> Floats:
        with np.errstate(all="ignore"):
            return np.fmax(f if self.log else np.log(f), -np.inf)

    def _overflowed(self, x: Floats, f: Floats) -> NDArray[np.bool_]:
        """Mark NaNs that come after the target has faded away, as in eˣ / (1 + eˣ)² at x = 800."""
        centre, top = np.median(self.proposal.landmarks), self._logged(f).max()
        marked = np.zeros(x.shape, bool)
        for side in (np.isnan(f) & (x < centre), np.isnan(f) & (x > centre)):
            if side.any():
                nearest = x[side][np.abs(x[side] - centre).argmin()]
                inward = self.target(centre + (nearest - centre) * 0.5 ** np.arange(1, 40))
                defined = self._logged(inward[~np.isnan(inward)])
                marked |= side & bool(defined.size and defined[0] < top - 100)
        return marked
