"""Where randomness comes from: what ``rng`` may be, and uniforms that avoid 0."""

import random
from collections.abc import Sequence
from typing import Any, Protocol, TypeAlias

import numpy as np

from labkit.samplers.arguments import Floats

# Half the smallest positive value of ``Generator.random``, whose draws are multiples of 2⁻⁵³.
SMALLEST_UNIFORM = 2.0**-54


class Source(Protocol):
    """Anything whose ``random(n)`` gives n uniforms on [0, 1), such as a Generator or an LCG."""

    def random(self, n: int, /) -> Floats: ...


RngLike: TypeAlias = (
    Source | int | Sequence[int] | np.random.SeedSequence | np.random.BitGenerator | None
)


def source(rng: Any) -> Source:
    """Turn ``rng`` into a source of uniforms."""
    # The standard library's generator has a ``random`` too, but it gives one number at a time.
    if hasattr(rng, "random") and not (rng is random or isinstance(rng, random.Random | type)):
        return rng
    try:
        return np.random.default_rng(rng)
    except (TypeError, ValueError):
        raise ValueError(
            f"rng must be a NumPy Generator, an LCG, a whole seed of 0 or more, or None, "
            f"got {rng!r}"
        ) from None


def generator(rng: RngLike, user: str) -> np.random.Generator:
    """Turn ``rng`` into a Generator, for a method that draws more than uniforms."""
    found = source(rng)
    if not isinstance(found, np.random.Generator):
        raise ValueError(
            f"{user} draws more than uniforms, so rng must be a NumPy Generator, a seed or None, "
            f"got {rng!r}"
        )
    return found


def open_uniforms(u: Floats) -> Floats:
    """Move any exact 0 in ``u`` just inside (0, 1), where a logarithm or quantile is finite."""
    return u if u.min(initial=1) > 0 else np.where(u > 0, u, SMALLEST_UNIFORM)


def uniform_pairs(rng: Source, size: int) -> Floats:
    """Return two rows of ``size`` uniforms."""
    u = rng.random(2 * size)
    if isinstance(rng, np.random.Generator):
        return u.reshape(2, size)
    # An LCG is designed so that neighbours look independent. Terms a block apart need not.
    return u.reshape(size, 2).T
