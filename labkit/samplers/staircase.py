"""The generalised inverse of a step function: the first step whose height F exceeds u."""

import numpy as np

from labkit.samplers.arguments import Floats, Indices


class Staircase:
    """The distribution function of ``weights``, which need not sum to 1."""

    def __init__(self, weights: Floats) -> None:
        cdf = np.cumsum(weights)
        # The top is now exactly 1, so no u < 1 runs off the end, however the sum was rounded.
        self.cdf = cdf / cdf[-1]
        self._guide: Indices | None = None

    def invert(self, u: Floats) -> Indices:
        """Return the first index with ``cdf[index] > u``, which never has weight 0."""
        if u.size < 1_000:
            return self.cdf.searchsorted(u, side="right")
        # A guide table holds the answer at evenly spaced u. That is the answer for most u just
        # above them too, so few need a search. A power of two keeps u * cells exact.
        if self._guide is None:
            cells = 2 ** min(17, self.cdf.size.bit_length() + 5)
            first = np.ceil(self.cdf * cells).astype(np.intp)
            self._guide = np.arange(first.size).repeat(np.diff(first, prepend=0))
        index = self._guide.take((u * self._guide.size).astype(np.intp))
        short = (self.cdf.take(index) <= u).nonzero()[0]
        index[short] = self.cdf.searchsorted(u[short], side="right")
        return index
