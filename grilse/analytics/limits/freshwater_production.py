"""Adjusted freshwater production (2006/071): eggs = potential smolts / egg-to-smolt survival.

Both are uniform over their ranges. The paper drew 2,000 pairs; the percentiles here are exact.
"""

from scipy.optimize import brentq


def eggs_required(
    smolts: tuple[float, float], survival: tuple[float, float], share: float
) -> float:
    """The number of eggs that is enough with probability `share`."""
    (fewest, most), (worst, best) = smolts, survival
    if worst == best:
        return (fewest + share * (most - fewest)) / best
    if fewest == most:
        return most / (best - share * (best - worst))

    def enough(eggs: float) -> float:
        """P(smolts <= eggs x survival): the smolts' distribution function, averaged."""
        low, high = ((eggs * rate - fewest) / (most - fewest) for rate in survival)
        return (_area(high) - _area(low)) / (high - low)

    return brentq(lambda eggs: enough(eggs) - share, fewest / best, most / worst)


def _area(end: float) -> float:
    """The area up to `end` under the standard uniform distribution function."""
    return min(max(end, 0), 1) ** 2 / 2 + max(end - 1, 0)
