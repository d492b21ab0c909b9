"""Finding and checking the constant C in f ≤ C·g, by a search that reaches far into the tails.

The proposals themselves cannot be trusted with this: the worst place for an envelope to be too low
is where proposals hardly ever go.
"""

import math

import numpy as np

from labkit.samplers.arguments import Floats
from labkit.samplers.peaks import zoom
from labkit.samplers.proposals import Proposal
from labkit.samplers.ratio import Ratio

# f may exceed C·g by this share: it may be rounding, and no sample could show it.
LEEWAY = 1e-6
QUICK, THOROUGH = 1024, 32_768  # Grid points across the body of the proposal.
# Distances from 1e-300 to 1e300, most closely spaced around 1.
LADDER = np.exp(np.sinh(np.linspace(-7.23, 7.23, 401)))


class BoundError(ValueError):
    """The target exceeds ``bound`` times the proposal density at ``x``."""

    def __init__(self, message: str, x: float = math.nan) -> None:
        super().__init__(message)
        self.x = x


def find_log_bound(ratio: Ratio, *suspects: float) -> tuple[float, float]:
    """Return the largest log(f/g) and where it is, looking with extra care at ``suspects``."""
    x, _, log_ratio = _search(ratio, *suspects)
    return float(log_ratio.max()), float(x[log_ratio.argmax()])


def check_log_bound(ratio: Ratio, log_bound: float) -> None:
    """Raise ``BoundError`` if the bound is seen to fail. A plain case gets only a quick look."""
    _require_density(ratio)
    log_f, log_ratio = ratio.scan(_grid(ratio.proposal, QUICK))
    # A valley means another mode, of which a coarse grid may have seen only the foot.
    ridge = np.minimum(np.maximum.accumulate(log_f), np.maximum.accumulate(log_f[::-1])[::-1])
    if -np.inf < log_ratio.max() <= log_bound + LEEWAY and not (log_f < ridge - 1).any():
        return
    x, shares, log_ratio = _search(ratio)
    # Trouble in less of the target than this is rounding, as in (1 - cos x) / x² next to 0.
    if shares[log_ratio > log_bound + LEEWAY].sum() > 1e-7:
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


def _search(ratio: Ratio, *suspects: float) -> tuple[Floats, Floats, Floats]:
    """Return points that include the tops of f/g, the target's share near each, and log(f/g)."""
    _require_density(ratio)
    x = np.union1d(_grid(ratio.proposal, THOROUGH), suspects)
    log_f, log_ratio = ratio.scan(x)
    if log_ratio.max() == -np.inf:
        raise ValueError(
            f"the target is zero at all {x.size:,} points tried from {ratio.proposal.low:g} to "
            f"{ratio.proposal.high:g}. Does the proposal cover it? If its values underflow, pass "
            "its logarithm with log=True."
        )

    def snap(x: Floats) -> Floats:
        return np.rint(x) if ratio.proposal.discrete else x

    x = np.union1d(x, snap(zoom(lambda t: ratio.scan(snap(t))[1], x, log_ratio)))
    log_f, log_ratio = ratio.scan(x)
    # Where f and g both vanish at an end, a modest rise in their ratio at the last digit is noise.
    g = ratio.proposal
    at_end = np.minimum(x - g.low, g.high - x) < 1e-8 * np.ptp(g.landmarks)
    noisy = at_end & (log_f < log_f.max() - 12)
    if log_ratio.max() < log_ratio[~noisy].max() + 2:
        log_ratio[noisy] = -np.inf
    worst = x[log_ratio.argmax()]
    if log_ratio.max() == np.inf:
        raise _no_bound(ratio.proposal, worst)
    with np.errstate(all="ignore"):
        widths = np.gradient(x) if x.size > 1 else 1
        areas = np.where(log_f < np.inf, log_f, -np.inf) + np.log(widths)
        shares = np.exp(areas - areas.max())
    # A ratio that is still climbing where the target has all but run out has no top.
    if log_ratio.max() > log_ratio[shares > 1e-30].max() + 0.25:
        raise _no_bound(ratio.proposal, worst)
    return x, shares / shares.sum(), log_ratio


def _grid(proposal: Proposal, size: int) -> Floats:
    """Points spread as the proposal's draws are, then out along its tails and up to its ends."""
    marks, low, high = proposal.landmarks, proposal.low, proposal.high
    centre, width = marks[marks.size // 2], (marks[-1] - marks[0]) / 8 or 1.0
    body = np.interp(np.linspace(0, marks.size - 1, size + 1), np.arange(marks.size), marks)
    with np.errstate(all="ignore"):
        steps = width * np.append(np.logspace(-1, 4, size // 2), LADDER)
        ends = [low + width * LADDER[:200:4], high - width * LADDER[:200:4], [low, high]]
        x = np.concatenate([body, centre - steps, centre + steps, *ends])
        x = x[np.isfinite(x) & (low <= x) & (x <= high)]
        if proposal.discrete:  # Not too far out, where a target's factorial would take for ever.
            x = np.unique(np.rint(x))
            return x[proposal.log_density(x) > -700]
    return np.unique(x)


def _require_density(ratio: Ratio) -> None:
    """Refuse a target that is negative or NaN across the proposal's body, however small n is."""
    marks = ratio.proposal.landmarks
    # The odd offset avoids round numbers, such as the 0 at which sin(x) / x is undefined.
    places = (np.arange(256) + 0.618) / 256 * (marks.size - 1)
    x = np.interp(places, np.arange(marks.size), marks)
    ratio.values(np.rint(x) if ratio.proposal.discrete else x)


def _no_bound(proposal: Proposal, x: float) -> BoundError:
    left, right = proposal.landmarks[[0, -1]]
    if x < left and proposal.low == -np.inf or x > right and proposal.high == np.inf:
        return BoundError(
            "no bound exists that could be used: target / proposal density is unbounded, or as "
            f"good as, in the tail beyond x = {left if x < left else right:.4g}. The proposal "
            "needs tails at least as heavy as the target's, and must cover all its modes.",
            x,
        )
    return BoundError(
        f"no bound exists: target / proposal density is unbounded near x = {x:.6g}. The proposal "
        "must be positive wherever the target is, and have a pole where it has one.",
        x,
    )
