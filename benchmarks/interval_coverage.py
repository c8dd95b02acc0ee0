"""How often 95% mark-recapture intervals hold the true abundance.

    python benchmarks/interval_coverage.py

Coverage is exact: every possible number of recaptures is weighted by its hypergeometric chance,
among the experiments that give an estimate.
"""

from collections.abc import Callable

import numpy as np
from scipy.stats import hypergeom

from grilse.analytics.tagging.two_sample import Abundance, bayes, chapman

EXPERIMENTS = (
    (2000, 60, 100),
    (2000, 100, 120),
    (3000, 150, 200),
    (5000, 143, 535),
    (9000, 500, 900),
    (2400, 948, 421),
    (70_000, 5000, 14_000),
    (1000, 500, 500),
)


def coverage(estimator: Callable[..., Abundance], n: int, m: int, c: int, fewest: int) -> float:
    recaptures = np.arange(fewest, min(m, c) + 1)
    chance = hypergeom.pmf(recaptures, n, m, c)
    found = (estimator(m, c, int(r)) for r in recaptures[chance > 1e-7])
    return np.average([e.lower <= n <= e.upper for e in found], weights=chance[chance > 1e-7])


if __name__ == "__main__":
    print("| N | M | C | Expected R | Petersen, Chapman | Bayes |\n|--:|--:|--:|--:|--:|--:|")
    for n, m, c in EXPERIMENTS:
        covered = f"{coverage(chapman, n, m, c, 1):.1%} | {coverage(bayes, n, m, c, 2):.1%}"
        print(f"| {n:,} | {m:,} | {c:,} | {m * c / n:,.0f} | {covered} |")
