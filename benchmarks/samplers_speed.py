"""Time each sampler beside its peer at n = 10⁶, set-up included; exit 1 if a ratio misses its goal.

Run with ``python benchmarks/samplers_speed.py``.
"""

import math
import sys
import time
from collections.abc import Callable

import numpy as np
from scipy import stats
from scipy.stats.sampling import TransformedDensityRejection

import labkit

N = 10**6
VALUES, PROBS = np.array([10, 20, 30, 40]), np.array([0.1, 0.2, 0.3, 0.4])
rng = np.random.default_rng(1)


class Parabola:
    """6x(1 - x) in the form that SciPy's sampler asks for."""

    def pdf(self, x: float) -> float:
        return 6 * x * (1 - x)

    def dpdf(self, x: float) -> float:
        return 6 - 12 * x


def tdr(n: int) -> object:
    return TransformedDensityRejection(Parabola(), domain=(0, 1), random_state=rng).rvs(n)


def adaptive(n: int) -> object:
    return labkit.adaptive_rejection(lambda x: np.log(6 * x * (1 - x)), n, support=(0, 1), rng=rng)


# Name, ours, the peer's name, the peer, and the goal for our time over the peer's.
RACES: list[tuple[str, Callable[[int], object], str, Callable[[int], object], float]] = [
    (
        "rayleigh",
        lambda n: labkit.rayleigh(n, 2.0, rng=rng),
        "Generator.rayleigh",
        lambda n: rng.rayleigh(2.0, n),
        1.15,
    ),
    (
        "discrete, 4 values",
        lambda n: labkit.discrete(n, VALUES, PROBS, rng=rng),
        "Generator.choice",
        lambda n: rng.choice(VALUES, n, p=PROBS),
        1.0,
    ),
    (
        "rejection",
        lambda n: labkit.rejection(lambda x: 6 * x * (1 - x), (0, 1), n, bound=1.5, rng=rng),
        "SciPy's TDR",
        tdr,
        1.0,
    ),
    ("adaptive_rejection", adaptive, "SciPy's TDR", tdr, 1.5),
    (
        "von_mises, kappa 5",
        lambda n: labkit.von_mises(n, 2.0, 5.0, rng=rng),
        "Generator.vonmises",
        lambda n: rng.vonmises(2.0, 5.0, n),
        0.4,
    ),
    (
        "chi2 inverse, k 5",
        lambda n: labkit.chi2(n, 5, method="inverse", rng=rng),
        "stats.chi2.ppf",
        lambda n: stats.chi2.ppf(rng.random(n), 5),
        0.07,
    ),
]


def best_times(*jobs: Callable[[int], object], n: int, repeats: int) -> list[float]:
    """Return each job's least CPU time. The jobs take turns, so that a busy spell hits them all."""
    best = [math.inf] * len(jobs)
    for _ in range(repeats):
        for i, job in enumerate(jobs):
            start = time.process_time()
            job(n)
            best[i] = min(best[i], time.process_time() - start)
    return best


def main() -> int:
    print(
        f"{'':20}{'peer':20}{'ours ms':>8}{'peer ms':>9}{'ratio':>7}{'goal':>6}{'10 draws ms':>13}"
    )
    missed = []
    for name, ours, peer_name, peer, goal in RACES:
        mine, theirs = best_times(ours, peer, n=N, repeats=3 if goal < 0.1 else 15)
        (ten,) = best_times(ours, n=10, repeats=30)
        print(
            f"{name:20}{peer_name:20}{1e3 * mine:8.1f}{1e3 * theirs:9.1f}"
            f"{mine / theirs:7.3f}{goal:6.2f}{1e3 * ten:13.3f}"
        )
        if mine / theirs > goal:
            missed.append(name)
    # At this n, rayleigh takes its exponentials from NumPy's ziggurat. A subclass of Generator
    # gets plain inversion, whose speed depends on whether NumPy can vectorise the logarithm.
    inverting = type("Inverting", (np.random.Generator,), {})(rng.bit_generator)
    mine, theirs = best_times(
        lambda n: labkit.rayleigh(n, 2.0, rng=inverting), RACES[0][3], n=N, repeats=15
    )
    print(f"For comparison, rayleigh by plain inversion has the ratio {mine / theirs:.2f}.")
    print(f"Missed: {'; '.join(missed)}" if missed else "Every goal is met.")
    return bool(missed)


if __name__ == "__main__":
    sys.exit(main())
