"""The highest point of a function that can only be evaluated: scan a grid, then zoom in."""

import numpy as np

from labkit.samplers.arguments import Floats
from labkit.samplers.functions import OnArrays


def zoom(function: OnArrays, x: Floats, y: Floats, *, peaks: int = 12) -> Floats:
    """Return points at the tops of the highest local maxima among ``y = function(x)``.

    ``x`` is sorted. The function may return -inf, but not NaN.
    """
    padded = np.concatenate([[-np.inf], y, [-np.inf]])
    local = ((y > padded[:-2]) & (y >= padded[2:])).nonzero()[0]
    local = local[np.argsort(y[local])[-peaks:]]
    best, rows = x[local], np.arange(local.size)
    left, right = x[np.maximum(local - 1, 0)], x[np.minimum(local + 1, x.size - 1)]
    side = np.linspace(0, 1, 17)[:-1]
    for _ in range(13):  # Each pass is 16 times finer, and 16¹³ exhausts a float.
        # The best point so far stays on the grid, so even the narrowest peak is not lost again.
        grid = np.hstack(
            [
                left[:, None] + np.outer(best - left, side),
                best[:, None],
                right[:, None] - np.outer(right - best, side[::-1]),
            ]
        )
        top = function(grid.ravel()).reshape(grid.shape).argmax(axis=1)
        left, best, right = (grid[rows, np.clip(top + i, 0, 32)] for i in (-1, 0, 1))
    return best
