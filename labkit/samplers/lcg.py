"""The linear congruential generator: x ← (a·x + c) mod m."""

from typing import Any, overload

import numpy as np
from numpy.typing import NDArray

from labkit.samplers.arguments import Floats, whole
from labkit.samplers.blocks import fill


class LCG:
    """A linear congruential generator, usable as ``rng`` wherever only uniforms are needed.

    It is here to be studied: poor constants give poor samples, and nothing warns of that.

    Parameters
    ----------
    a, c, m : int
        Multiplier, increment and modulus, of any size.
    seed : int
        The state before the first draw.

    Examples
    --------
    >>> LCG(a=65539, c=0, m=2**31, seed=1).states(4).tolist()
    [65539, 393225, 1769499, 7077969]
    >>> LCG(a=5, c=3, m=16, seed=0).random(3).tolist()
    [0.1875, 0.125, 0.8125]
    """

    def __init__(self, a: int, c: int, m: int, seed: int) -> None:
        for name, value in {"a": a, "c": c, "m": m, "seed": seed}.items():
            if isinstance(value, float) and value > 2**53:
                raise ValueError(f"{name} = {value!r} has lost digits as a float: pass an int")
        self.a, self.c, self.m = whole("a", a), whole("c", c), whole("m", m, 2)
        self.state = whole("seed", seed) % self.m
        if self.state == 0 and self.c % self.m == 0:
            raise ValueError(f"with c = {c} and seed = {seed} every state is 0: change the seed")

    def __repr__(self) -> str:
        return f"LCG(a={self.a}, c={self.c}, m={self.m}, seed={self.state})"

    def states(self, n: int) -> NDArray[Any]:
        """Return the next n states, as integers from 0 to m - 1."""
        return fill(n, self._advance, like=np.empty(0, np.int64 if self.m <= 2**63 else object))

    @overload
    def random(self, n: None = None) -> float: ...
    @overload
    def random(self, n: int) -> Floats: ...
    def random(self, n: int | None = None) -> Floats | float:
        """Return the next n states divided by m, which lie in [0, 1); without n, one float."""
        if n is None:
            return float(self.random(1)[0])
        u = fill(n, lambda size: self._advance(size) / (float(self.m) if self._fits else self.m))
        # Beyond m = 2⁵³, (m - 1) / m rounds to 1.
        return np.minimum(u, 1 - 2.0**-53, out=u)

    @property
    def _fits(self) -> bool:
        """Whether 64 bits will do: a·x + c cannot overflow, or overflows by a multiple of m."""
        return self.m <= 2**32 or 2**64 % self.m == 0

    def _advance(self, size: int) -> NDArray[Any]:
        a, c, m = self.a % self.m, self.c % self.m, self.m
        x = np.array([(a * self.state + c) % m], np.uint64 if self._fits else object)
        while x.size < size:
            # (a, c) jumps x.size steps at once, and two such jumps are a(ax + c) + c.
            ahead = a * x[: size - x.size] + c
            x = np.concatenate([x, ahead & (m - 1) if m.bit_count() == 1 else ahead % m])
            a, c = a * a % m, (a * c + c) % m
        self.state = int(x[-1])
        return x
