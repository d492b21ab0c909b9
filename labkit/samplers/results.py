"""What the rejection samplers and the integrator return."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from labkit.samplers.arguments import Floats


@dataclass(frozen=True, eq=False, repr=False)
class Accepted:
    """The draws of a rejection sampler, and how many proposals it took to get them."""

    samples: Floats
    proposed: int

    @property
    def acceptance_rate(self) -> float:
        """The share of proposals that were accepted; NaN if there were none."""
        return self.samples.size / self.proposed if self.proposed else math.nan

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Floats:
        return np.array(self.samples, dtype, copy=copy)

    def __repr__(self) -> str:
        rate = f" ({100 * self.acceptance_rate:.3g}% accepted)" if self.proposed else ""
        return f"{self.samples.size:,} samples from {self.proposed:,} proposals{rate}"


@dataclass(frozen=True)
class Estimate:
    """A Monte Carlo estimate from n points, with its standard error."""

    estimate: float
    standard_error: float
    n: int

    def __repr__(self) -> str:
        return f"{self.estimate:.6g} ± {self.standard_error:.2g} (standard error, n = {self.n:,})"
