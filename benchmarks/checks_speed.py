"""How long does a right answer take to judge, and how much of the time limit does a loop use?"""

import math
import time

from checks_common import RIGHT
from scipy import stats

import labkit
from labkit.checks.probe import TIME_LIMIT


def plain_loop(n, mu, kappa, rng):
    out = []
    while len(out) < n:
        x = rng.uniform(-math.pi, math.pi)
        if rng.random() < math.exp(kappa * (math.cos(x - mu) - 1)):
            out.append(x)
    return out


def scipy_in_the_loop(n, shape, rate, rng):
    f, g, out = stats.gamma(shape, scale=1 / rate), stats.expon(scale=shape / rate), []
    c = f.pdf(shape / rate) / g.pdf(shape / rate)
    while len(out) < n:
        x = rng.exponential(shape / rate)
        if rng.random() * c * g.pdf(x) < f.pdf(x):
            out.append(x)
    return out


def seconds(name, answer):
    start = time.perf_counter()
    verdict = labkit.assess(name, answer)
    if not verdict.passed:
        raise SystemExit(verdict.text())
    return time.perf_counter() - start


def main():
    rows = [(name, "vectorised", answer, 3) for name, answer in RIGHT.items()]
    rows += [("von_mises", "plain loop", plain_loop, 1)]
    rows += [("gamma_rejection", "scipy.stats in the loop", scipy_in_the_loop, 1)]
    for name, style, answer, repeats in rows:
        best = min(seconds(name, answer) for _ in range(repeats))
        print(f"{name:16} {style:24} {best:6.2f} s  {best / TIME_LIMIT:6.1%} of the limit")


if __name__ == "__main__":
    main()
