"""Are the p-values of right answers uniform or conservative? Each check has a seed of its own."""

import argparse
from multiprocessing import Pool

import numpy as np
from checks_common import RIGHT
from scipy import stats

import labkit

NAMES = list(RIGHT)


def trial(seed):
    name = NAMES[seed % len(NAMES)]
    verdict = labkit.assess(name, RIGHT[name], seed=seed)
    return verdict.passed, verdict.p_value


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=3300)
    seeds = parser.parse_args().seeds
    with Pool() as pool:
        passed, p = np.array(pool.map(trial, range(seeds), 11), dtype=float).T
    print(f"{seeds - int(passed.sum())} of {seeds} right answers failed; least p {p.min():.2g}")
    too_many = False
    for level in (0.001, 0.01, 0.1, 0.5):
        count = int(np.sum(p <= level))
        too_many |= count > stats.binom.isf(1e-3, seeds, level)
        print(f"p <= {level:<5}: {count / seeds:.4f}")
    return int(too_many or not passed.all())


if __name__ == "__main__":
    raise SystemExit(main())
