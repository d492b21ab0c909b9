"""The χ² distribution three ways: NumPy's own, a sum of squared normals, and inversion."""

import numpy as np

from labkit.samplers.arguments import Floats, count, one_of, positive, whole
from labkit.samplers.blocks import BLOCK, fill
from labkit.samplers.sources import RngLike, generator, open_uniforms, source

MAX_SQUARES = 10**8
MAX_NORMALS = 10**11


def chi2(n: int, k: float, *, method: str = "builtin", rng: RngLike = None) -> Floats:
    """Draw from the χ² distribution with k degrees of freedom.

    Parameters
    ----------
    n : int
        Number of draws.
    k : float
        Positive. ``"squares"`` needs a whole number.
    method : {"builtin", "squares", "inverse"}
        ``Generator.chisquare``; the sum of k squared normals; or F⁻¹(U).
    rng : Generator, seed or None
        ``"inverse"`` also takes an LCG.

    Examples
    --------
    >>> for method in ("builtin", "squares", "inverse"):
    ...     print(method, f"{chi2(100_000, k=5, method=method, rng=1).mean():.1f}")
    builtin 5.0
    squares 5.0
    inverse 5.0
    """
    one_of("method", method, "builtin", "squares", "inverse")
    n, k = count(n), positive("k", k)
    if method == "inverse":
        # Imported here because scipy.special takes longer to load than most samplers take to run.
        from labkit.samplers.chi_square_quantile import quantile_function

        quantile, uniform = quantile_function(k, n), source(rng).random
        return fill(n, lambda size: quantile(open_uniforms(uniform(size))))
    draws = generator(rng, f"chi2 with method={method!r}")
    if method == "squares":
        return _sums_of_squares(n, whole("with method='squares', k", k, 1, MAX_SQUARES), draws)
    return fill(n, lambda size: draws.chisquare(k, size))


def _sums_of_squares(n: int, k: int, rng: np.random.Generator) -> Floats:
    whole("with method='squares', n·k", n * k, 0, MAX_NORMALS)

    def draw(size: int) -> Floats:
        total = np.zeros(size)
        for done in range(0, k, BLOCK):  # More than one pass only if a single sum exceeds a block.
            z = rng.standard_normal((size, min(BLOCK, k - done)))
            total += np.einsum("ij,ij->i", z, z)
        return total

    return fill(n, draw, block=max(1, BLOCK // k))
