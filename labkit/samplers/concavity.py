"""Telling whether values of a log density h could belong to a concave function."""

import numpy as np

from labkit.samplers.arguments import Floats

# This far below its top, a density has less than 10⁻¹⁰ of its height left.
FAR = 25.0


class NotLogConcaveError(ValueError):
    """The density is not log-concave, so tangents do not bound it."""

    def __init__(self, evidence: str) -> None:
        super().__init__(
            f"the density is not log-concave: {evidence}. If it has several modes, a heavy tail "
            "or a pole, use rejection() with a proposal that covers them."
        )


def slack(h: Floats, top: float) -> Floats:
    """Return how far h may be off by rounding alone. Formulas lose many digits far in a tail."""
    return 1e-4 + 1e-14 * np.abs(h) + np.where(h < top - FAR, 1 + 1e-3 * (top - h), 0)


def require_number(x: Floats, h: Floats) -> None:
    """Refuse a log density that is NaN or +inf."""
    if not (h < np.inf).all():
        i = (h < np.inf).argmin()
        raise ValueError(
            f"the log density is {'NaN' if np.isnan(h[i]) else 'infinite'} at x = {x[i]:.6g}. "
            "If the density is zero or negative there, leave that part out with support=(a, b)."
        )


def require_concave(x: Floats, h: Floats) -> None:
    """Refuse if any point lies below the chord between two others. ``x`` is sorted."""
    finite = np.isfinite(h).nonzero()[0]
    if (gaps := np.diff(finite) > 1).any():
        hole = finite[gaps.argmax()] + 1
        raise NotLogConcaveError(
            f"its logarithm is {h[hole]} at x = {x[hole]:.6g}, but finite on both sides"
        )
    x, h = x[finite], h[finite]
    allowed = slack(h, h.max(initial=-np.inf))
    # Between close neighbours a gentle bend is lost in the slack, so try distant ones too.
    for k in (1, 10, 100):
        if x.size > 2 * k:
            left, middle, right = slice(None, -2 * k), slice(k, -k), slice(2 * k, None)
            share = (x[middle] - x[left]) / (x[right] - x[left])
            dip = (1 - share) * h[left] + share * h[right] - h[middle]
            if (dip > allowed[middle]).any():
                i = (dip / allowed[middle]).argmax()
                raise NotLogConcaveError(
                    f"at x = {x[middle][i]:.6g} its logarithm lies {dip[i]:.3g} below the chord "
                    f"from {x[left][i]:.6g} to {x[right][i]:.6g}"
                )


def require_slopes(x: Floats, h: Floats, slopes: Floats) -> None:
    """Refuse tangents that pass below a neighbouring point, as those of a concave h never do."""
    rise, run = np.diff(h), np.diff(x)
    allowed = slack(np.minimum(h[:-1], h[1:]), h.max())
    wrong = ~np.isfinite(slopes)
    wrong[:-1] |= slopes[:-1] * run < rise - allowed
    wrong[1:] |= slopes[1:] * run > rise + allowed
    if wrong.any():
        i = wrong.argmax()
        nearby = (
            f", but the slope near there is {(rise / run)[i - (i > 0)]:.4g}" if run.size else ""
        )
        raise ValueError(
            f"derivative({x[i]:.6g}) is {slopes[i]:.4g}{nearby}. It must be the derivative of the "
            "log density; or leave it out."
        )
