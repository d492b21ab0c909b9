"""Show that each sampler's time is linear in n, and its memory is the result plus at most 64 MB.

Run with ``python benchmarks/samplers_scale.py [N]``. N is 1e8 unless given, which needs 1 GB.
"""

import sys
import time
import tracemalloc
from collections.abc import Callable

import numpy as np
from scipy import stats

import labkit

SPARE_MB = 64
rng = np.random.default_rng(1)


def parabola(x: np.ndarray) -> np.ndarray:
    return 6 * x * (1 - x)


JOBS: dict[str, Callable[[int], object]] = {
    "LCG.random": lambda n: labkit.LCG(48271, 0, 2**31 - 1, 1).random(n),
    "inverse_transform": lambda n: labkit.inverse_transform(np.sqrt, n, rng=rng),
    "exponential": lambda n: labkit.exponential(n, rng=rng),
    "rayleigh": lambda n: labkit.rayleigh(n, rng=rng),
    "discrete": lambda n: labkit.discrete(n, [10, 20, 30, 40], [0.1, 0.2, 0.3, 0.4], rng=rng),
    "poisson, mean 1000": lambda n: labkit.poisson(n, 1000, rng=rng),
    "poisson, mean 1e9": lambda n: labkit.poisson(n, 1e9, rng=rng),
    "box_muller": lambda n: labkit.box_muller(n, rng=rng),
    "student_t": lambda n: labkit.student_t(n, 5, rng=rng),
    "gamma": lambda n: labkit.gamma(n, 2.5, rng=rng),
    "chi2 builtin": lambda n: labkit.chi2(n, 5, rng=rng),
    "chi2 inverse": lambda n: labkit.chi2(n, 5, method="inverse", rng=rng),
    "chi2 squares, k 2": lambda n: labkit.chi2(n, 2, method="squares", rng=rng),
    "chi2 squares, 2 of k n": lambda n: labkit.chi2(2, n, method="squares", rng=rng),
    "von_mises": lambda n: labkit.von_mises(n, 2, 5, rng=rng),
    "rejection": lambda n: labkit.rejection(parabola, (0, 1), n, bound=1.5, rng=rng).samples,
    "rejection from SciPy": lambda n: (
        labkit.rejection(lambda x: np.exp(-x * x / 2), stats.Normal(sigma=1.2), n, rng=rng).samples
    ),
    "adaptive_rejection": lambda n: labkit.adaptive_rejection(lambda x: -x * x, n, rng=rng).samples,
    "integrate": lambda n: labkit.integrate(parabola, 0, 1, n, rng=rng).estimate,
}


def measure(job: Callable[[int], object], n: int) -> tuple[float, float]:
    """Return CPU nanoseconds for each of n, and the most megabytes held beyond the result."""
    tracemalloc.start()
    start = time.process_time()
    result = job(n)
    seconds = time.process_time() - start
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return 1e9 * seconds / n, (peak - np.asarray(result).nbytes) / 1e6


def main(n: int) -> int:
    print(f"{'':24}{f'ns at {n // 10:.0e}':>13}{f'ns at {n:.0e}':>13}{'ratio':>7}{'extra MB':>10}")
    worst = 0.0
    for name, job in JOBS.items():
        job(2)  # Loads whatever is imported on first use.
        (small, _), (large, extra) = measure(job, n // 10), measure(job, n)
        print(f"{name:24}{small:13.1f}{large:13.1f}{large / small:7.2f}{extra:10.1f}", flush=True)
        worst = max(worst, extra)
    print(f"At most {worst:.1f} MB beyond the result; the goal is {SPARE_MB} MB.")
    return worst > SPARE_MB


if __name__ == "__main__":
    sys.exit(main(int(float(sys.argv[1])) if sys.argv[1:] else 10**8))
