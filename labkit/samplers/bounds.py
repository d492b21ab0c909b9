"""Finding and checking the constant C in f ≤ C·g, by a search that reaches far into the tails.

The proposals themselves cannot be trusted with this: the worst place for an envelope to be too low
is where proposals hardly ever go.
"""

import math
from dataclasses import dataclass

import numpy as np

from labkit.samplers.arguments import Floats
from labkit.samplers.functions import OnArrays
from labkit.samplers.peaks import LADDER, zoom
from labkit.samplers.proposals import Proposal

QUICK, THOROUGH = 512, 32_768  # Grid points across the body of the proposal.


class BoundError(ValueError):
    """The target exceeds ``bound`` times the proposal density at ``x``."""

    def __init__(self, message: str, x: float = math.nan) -> None:
        super().__init__(message)
        self.x = x


@dataclass(frozen=True)
class Ratio:
    """The ratio f/g of a target to a proposal density. With ``log``, the target gives log f."""

    target: OnArrays
    proposal: Proposal
    log: bool

    def require_valid(self, x: Floats, f: Floats) -> None:
        """Refuse target values that no density has."""
        valid = f >= (-np.inf if self.log else 0)
        if not valid.all():
            i = valid.argmin()
            fault = "NaN" if np.isnan(f[i]) else f"negative ({f[i]:.4g})"
            advice = "" if np.isnan(f[i]) else " If it is a log density, pass log=True."
            raise ValueError(
                f"the target is {fault} at x = {x[i]:.6g}, which the proposal can reach. Outside "
                f"its support it must return {'-inf' if self.log else 0}.{advice}"
            )

    def logs(self, x: Floats, f: Floats) -> tuple[Floats, Floats]:
        """Return log f and log(f/g), less any part that may be rounding; -inf where undefined."""
        with np.errstate(all="ignore"):
            log_f, log_g = f if self.log else np.log(f), self.proposal.log_density(x)
            rounding = 4e-15 * np.minimum(np.abs(log_f), np.abs(log_g))
            return np.fmax(log_f, -np.inf), np.fmax(log_f - log_g - rounding, -np.inf)

    def scan(self, x: Floats) -> tuple[Floats, Floats]:
        """Return ``logs`` at points of our own choosing, where the target may well misbehave."""
        log_f, log_ratio = self.logs(x, self.target(x))
        with np.errstate(all="ignore"):
            # Next to underflow a float has few digits left, and a proposal's own formula may give
            # up before the target's does.
            unsure = (log_f < -700) & (not self.log or np.isposinf(log_ratio))
            unsure |= log_f < log_f.max(where=log_f < np.inf, initial=-np.inf) - 650
        return log_f, np.where(unsure, -np.inf, log_ratio)


def find_log_bound(ratio: Ratio, *suspects: float) -> tuple[float, float]:
    """Return the largest log(f/g) and where it is, looking with extra care at ``suspects``."""
    x = np.union1d(_grid(ratio.proposal, THOROUGH), suspects)
    _require_valid_in_body(ratio, x[:: max(1, x.size // 2000)])
    log_f, log_ratio = ratio.scan(x)
    if log_ratio.max() == -np.inf:
        raise ValueError(
            f"the target is zero at all {x.size:,} points tried from {x[0]:.3g} to {x[-1]:.3g}. "
            "Does the proposal cover it? If its values underflow, pass its log with log=True."
        )
    snap = np.rint if ratio.proposal.discrete else np.asarray
    tops = snap(zoom(lambda t: ratio.scan(snap(t))[1], x, log_ratio))
    x = np.union1d(x, tops)
    log_f, log_ratio = ratio.scan(x)
    top = log_ratio.argmax()
    # A ratio that is still climbing where the target has all but run out has no top.
    matters = _log_masses(x, log_f) > -70
    if log_ratio[top] == np.inf or log_ratio[top] > log_ratio[matters].max(initial=-np.inf) + 0.25:
        raise BoundError(_no_bound(ratio, x, log_ratio, matters), x[top])
    return float(log_ratio[top]), float(x[top])


def check_log_bound(ratio: Ratio, log_bound: float) -> None:
    """Look quickly for a place where the bound fails, and raise ``BoundError`` if there is one."""
    x = _grid(ratio.proposal, QUICK)
    _require_valid_in_body(ratio, x)
    log_f, log_ratio = ratio.scan(x)
    over = log_ratio > log_bound + 1e-9
    if over.any() or log_ratio.max() == -np.inf:
        find_log_bound(ratio)  # Raises if the target is zero, or if no bound would do.
        # Less of the target than this is rounding in its formula, as in (1 - cos x) / x² near 0.
        if over.any() and np.exp(_log_masses(x, log_f)[over]).sum() > 1e-7:
            raise too_low(ratio, log_bound, x[log_ratio.argmax()])


def too_low(ratio: Ratio, log_bound: float, x: float) -> BoundError:
    """Describe a bound that fails at ``x``: where it is worst, and what would do."""
    needed, worst = find_log_bound(ratio, x)
    if max(abs(needed), abs(log_bound)) < 690:
        unit = 10.0 ** (math.floor(needed / math.log(10)) - 5)
        # Rounded up, so that the number can be pasted in.
        enough = math.ceil(math.exp(needed) / unit - 1e-6) * unit
        given, remedy = f"bound = {math.exp(log_bound):.10g}", f"bound={enough:.6g}"
    else:
        given, remedy = f"log_bound = {log_bound:.12g}", f"log_bound={needed + 1e-3:.3f}"
    note = " With log=True, bound is still C itself; log_bound takes log C." if ratio.log else ""
    return BoundError(
        f"{given} is too low: the target rises above bound × proposal density, most of all at "
        f"x = {worst:.6g}. Pass {remedy} or more, or bound=None to have it found.{note}",
        worst,
    )


def _grid(proposal: Proposal, size: int) -> Floats:
    """Points spread as the proposal's draws are, then out along its tails and up to its ends."""
    marks, low, high = proposal.landmarks, proposal.low, proposal.high
    centre, width = marks[marks.size // 2], (marks[-1] - marks[0]) / 8 or 1.0
    body = np.interp(np.linspace(0, marks.size - 1, size + 1), np.arange(marks.size), marks)
    with np.errstate(all="ignore"):
        near = width * np.geomspace(1, 1e4, size // 4)
        steps = np.concatenate([near, width * LADDER])
        ends = [low + width * LADDER[:200:4], high - width * LADDER[:200:4], [low, high]]
        x = np.concatenate([body, centre - steps, centre + steps, *ends])
    x = np.rint(x) if proposal.discrete else x
    return np.unique(x[np.isfinite(x) & (low <= x) & (x <= high)])


def _require_valid_in_body(ratio: Ratio, x: Floats) -> None:
    """Refuse a negative or NaN target, except at lone points such as the 0 of sin(x) / x."""
    x = x[(ratio.proposal.landmarks[0] < x) & (x < ratio.proposal.landmarks[-1])]
    if x.size > 1 and not ratio.proposal.discrete:
        x = x[0] + (x[-1] - x[0]) * (np.arange(256) + 0.618) / 256
    ratio.require_valid(x, ratio.target(x))


def _log_masses(x: Floats, log_f: Floats) -> Floats:
    """Roughly, the log of the share of the target's area that lies nearest to each x."""
    with np.errstate(all="ignore"):
        mass = np.where(log_f < np.inf, log_f, -np.inf) + np.log(
            np.gradient(x) if x.size > 1 else 1
        )
        return mass - np.logaddexp.reduce(mass)


def _no_bound(ratio: Ratio, x: Floats, log_ratio: Floats, matters: Floats) -> str:
    marks, worst = ratio.proposal.landmarks, x[log_ratio.argmax()]
    if (
        marks[0] <= worst <= marks[-1]
        or np.isclose(worst, [ratio.proposal.low, ratio.proposal.high]).any()
    ):
        return (
            f"no bound exists: target / proposal density is unbounded near x = {worst:.6g}. "
            "The proposal must be positive wherever the target is, and have a pole where it has one."
        )
    return (
        f"no bound exists that could be used: target / proposal density is unbounded, or as good "
        f"as, in the tail beyond x = {marks[0] if worst < marks[0] else marks[-1]:.4g}. "
        "The proposal needs tails at least as heavy as the target's, and must cover all its modes."
    )
