"""The picture of rejection: points under an envelope, kept where they are under the target."""

from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from labkit.plots.figures import axes, legend
from labkit.plots.palette import ENVELOPE, KEPT, REJECTED, TARGET
from labkit.plots.window import Floats, Window, as_draws

Curve = Callable[[Floats], ArrayLike]


def envelope(
    target: Curve,
    roof: Curve | float,
    limits: Window,
    *,
    x: ArrayLike = (),
    u: ArrayLike = (),
    label: str = "envelope C·g",
    ax: Axes | None = None,
) -> Axes:
    """Draw a target under its envelope, with the kept and the rejected points.

    Wherever the target rises above the envelope, the uncovered part is hatched.

    Parameters
    ----------
    target : callable
        The density f, for an array.
    roof : callable or float
        The height C·g of the envelope, for an array, or one number for a box.
    limits : (float, float)
        The stretch of the x axis to show.
    x, u : array_like, optional
        Proposals and one uniform for each. A point is drawn at the height ``u * roof(x)``.
    label : str
        What the legend calls the envelope.
    ax : Axes, optional
        Where to draw. By default, on a new figure.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> ax = Figure().subplots()
    >>> _ = envelope(lambda x: 2 * x, 2, (0, 1), x=[0.1, 0.9], u=[0.5, 0.5], ax=ax)
    >>> [text.get_text() for text in ax.get_legend().get_texts()]
    ['target f', 'envelope C·g', 'kept (1)', 'rejected (1)']
    """
    proposals, uniforms = as_draws(x), as_draws(u)
    if proposals.size != uniforms.size:
        raise ValueError(f"Each x needs one u, but got {proposals.size} and {uniforms.size}.")
    ax = axes(ax)
    grid = np.linspace(*limits, 601)
    below, above = _heights(target, grid), _heights(roof, grid)
    ax.plot(grid, below, color=TARGET, lw=2, zorder=4, label="target f")
    ax.plot(grid, above, color=ENVELOPE, lw=2, zorder=3, label=label)

    if proposals.size:
        y = uniforms * _heights(roof, proposals)
        kept = y <= _heights(target, proposals)
        size = float(np.clip(90 / np.sqrt(proposals.size), 1.5, 6))
        for name, chosen, marker, colour in (
            ("kept", kept, "o", KEPT),
            ("rejected", ~kept, "x", REJECTED),
        ):
            style: dict[str, Any] = {"color": colour, "ms": size, "mew": 0.7, "alpha": 0.8}
            ax.plot(proposals[chosen], y[chosen], marker, label=f"{name} ({chosen.sum()})", **style)

    uncovered = below > above * (1 + 1e-9) + 1e-12
    if uncovered.any():
        hatch: dict[str, Any] = {"facecolor": "none", "edgecolor": REJECTED, "hatch": "////"}
        ax.fill_between(grid, above, below, where=uncovered.tolist(), label="not covered", **hatch)

    both = np.fmax(below, above)
    both = both[np.isfinite(both)]
    # An unbounded density must not flatten the rest of the picture.
    top = min(both.max(), 3 * np.quantile(both, 0.98)) if both.size else 0
    ax.set(xlabel="x", ylabel="height", xlim=limits, ylim=(0, 1.4 * top or 1))
    columns = 3 if uncovered.any() else 2
    return legend(ax, "upper center", ncols=columns, columnspacing=1.0, handlelength=1.4)


def _heights(curve: Curve | float, x: Floats) -> Floats:
    with np.errstate(all="ignore"):
        values = curve(x) if callable(curve) else curve
    return np.broadcast_to(np.asarray(values, dtype=float), x.shape)
