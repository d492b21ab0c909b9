"""The χ² quantile function, which has no closed form: solved for, or read from a table.

Solving F(x) = u is slow. For many draws it pays to solve once on a grid and interpolate. The grid
is even in s = log(u / (1 - u)), because log x is a gentle curve in s all the way into both tails.
"""

from functools import partial

import numpy as np
from scipy import special

from labkit.samplers.arguments import Floats
from labkit.samplers.functions import OnArrays

CELLS = 3_000
REACH = 37.5  # |s| is less than this for every u from 2⁻⁵⁴ to 1 - 2⁻⁵³.
STEP = 2 * REACH / CELLS


def quantile_function(k: float, n: int) -> OnArrays:
    """Return F⁻¹ in the form that is quicker for n draws."""
    if n <= CELLS or k < 0.2:  # At smaller k the low end of the table would underflow.
        return lambda u: solve(k, u, 1 - u)
    s = -REACH + STEP * np.arange(-2, CELLS + 3)
    y = np.log(solve(k, special.expit(s), special.expit(-s)) / k)
    # In each cell, the cubic that matches y and its slope, a five-point difference, at both ends.
    slope = (y[:-4] - 8 * y[1:-3] + 8 * y[3:-1] - y[4:]) / 12
    y, rise, start, end = y[2:-3], np.diff(y[2:-2]), slope[:-1], slope[1:]
    return partial(_interpolate, k, [start + end - 2 * rise, 3 * rise - 2 * start - end, start, y])


def solve(k: float, below: Floats, above: Floats) -> Floats:
    """Return the x with probability ``below`` to its left and ``above`` to its right."""
    low = below < above  # The smaller of the two is the one known to full precision.
    if k > 1e5:
        # SciPy's solver loses digits in the lower tail at large k; a Cornish-Fisher series gains.
        z = np.where(low, 1, -1) * special.ndtri(np.minimum(below, above))
        terms = [
            (9 * z**5 + 256 * z**3 - 433 * z) / 2430,
            (64 - 28 * z**2 - 12 * z**4) / 405,
            (z**3 - 7 * z) / 9,
            2 * (z**2 - 1) / 3,
        ]
        return k + z * np.sqrt(2 * k) + np.polyval(terms, 1 / np.sqrt(2 * k))
    x = np.empty(below.shape)
    x[low] = special.gammaincinv(k / 2, below[low])
    x[~low] = special.gammainccinv(k / 2, above[~low])
    return 2 * x


def _interpolate(k: float, cubics: list[Floats], u: Floats) -> Floats:
    position = (np.log(u / (1 - u)) + REACH) / STEP
    cell = position.astype(np.intp)
    t = position - cell
    y = cubics[0].take(cell, mode="clip")
    for coefficient in cubics[1:]:
        y *= t
        y += coefficient.take(cell, mode="clip")
    return k * np.exp(y)
