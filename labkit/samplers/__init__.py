"""The samplers, one method a file. They need NumPy and SciPy only, and are meant to be read.

Start with ``inversion``, ``tables``, ``transformations`` and ``accept_reject``.
"""

from labkit.samplers.accept_reject import RejectionResult, rejection
from labkit.samplers.adaptive import AdaptiveResult, adaptive_rejection
from labkit.samplers.bounds import BoundError
from labkit.samplers.chi_square import chi2
from labkit.samplers.circular import von_mises, von_mises_envelope
from labkit.samplers.concavity import NotLogConcaveError
from labkit.samplers.envelope import Envelope
from labkit.samplers.inversion import exponential, inverse_transform, rayleigh
from labkit.samplers.lcg import LCG
from labkit.samplers.marsaglia_tsang import gamma
from labkit.samplers.monte_carlo import integrate
from labkit.samplers.piecewise import PiecewiseExponential
from labkit.samplers.results import Estimate
from labkit.samplers.tables import discrete, poisson
from labkit.samplers.transformations import box_muller, student_t

__all__ = [
    "LCG",
    "AdaptiveResult",
    "BoundError",
    "Envelope",
    "Estimate",
    "NotLogConcaveError",
    "PiecewiseExponential",
    "RejectionResult",
    "adaptive_rejection",
    "box_muller",
    "chi2",
    "discrete",
    "exponential",
    "gamma",
    "integrate",
    "inverse_transform",
    "poisson",
    "rayleigh",
    "rejection",
    "student_t",
    "von_mises",
    "von_mises_envelope",
]
