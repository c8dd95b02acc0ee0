"""The lognormal likelihood of a stock-recruit curve, profiled over its scale.

With ln(R / S) = ln a + ln f(S / scale) + error, the best ln a at any scale is a mean. That leaves
one dimension, which is searched from end to end, so no starting value is needed.
"""

from functools import cached_property

import numpy as np
from scipy.special import fdtri

from grilse.analytics.arrays import Floats
from grilse.analytics.stock_recruit.curves import HOCKEY_STICK, RICKER, Curve

REACH = 25.0
"""This far beyond the data on the log scale, a curve cannot be told from its limit."""
ROUNDING = 1e-12
CLOSER_LOOKS = 8
SPAN = np.linspace(0, 1, 33)
"""Each closer look divides a bracket in 32. SciPy's solvers take longer than that to import."""


class Profile:
    """The sum of squared log residuals as a function of ln(scale)."""

    def __init__(self, curve: Curve, spawners: Floats, recruits: Floats) -> None:
        self.curve = curve
        self.n = len(spawners)
        self.log_spawners = np.log(spawners)
        self.log_ratio = np.log(recruits / spawners)
        self.flat = float(self.log_spawners.min() - REACH)
        """The end at which recruits do not depend on spawners."""
        self.straight = float(self.log_spawners.max() + REACH)
        """The end at which recruits are proportional to spawners."""

    def at(self, log_scales: Floats) -> tuple[Floats, Floats]:
        """The best ln a at each scale, and its sum of squares."""
        crowding = self.curve.log_survival(np.exp(self.log_spawners - log_scales[:, None]))
        implied = self.log_ratio - crowding
        log_a = implied.sum(axis=1) / self.n
        return log_a, np.square(implied - log_a[:, None]).sum(axis=1)

    def sse(self, log_scale: float) -> float:
        return float(self.at(np.array([log_scale]))[1][0])

    @cached_property
    def candidates(self) -> Floats:
        """Sorted values of ln(scale) that include both ends and the optimum."""
        if self.curve is RICKER:
            inner = self._ricker_optimum()
        elif self.curve is HOCKEY_STICK:
            inner = self._breaks()
        else:
            inner = self._searched()
        return np.unique(np.clip([self.flat, *inner, self.straight], self.flat, self.straight))

    def _ricker_optimum(self) -> Floats:
        """ln(R / S) is linear in S, so least squares gives b at once."""
        centre = self.log_spawners.mean()
        spawners = np.exp(self.log_spawners - centre)
        spawners -= spawners.mean()
        b = -(spawners @ self.log_ratio) / (spawners @ spawners)
        return np.array([centre - np.log(b)] if b > 0 else [])

    def _breaks(self) -> Floats:
        """Each observed stock, and the best break between each one and the next.

        Points left of a break estimate ln a, and points right of it ln a + ln b.
        """
        order = np.argsort(self.log_spawners)
        stocks, ratios = self.log_spawners[order], self.log_ratio[order]
        left = np.arange(1, self.n)
        log_a = np.cumsum(ratios)[:-1] / left
        log_plateau = np.cumsum((ratios + stocks)[::-1])[::-1][1:] / (self.n - left)
        return np.concatenate([stocks, np.clip(log_plateau - log_a, stocks[:-1], stocks[1:])])

    def _searched(self) -> Floats:
        grid = np.linspace(self.flat, self.straight, 241)
        near = grid
        for _ in range(CLOSER_LOOKS):
            least, step = near[self.at(near)[1].argmin()], near[1] - near[0]
            near = least + step * (2 * SPAN - 1)
        return np.append(grid, least)

    @cached_property
    def best(self) -> float:
        """The optimum, which is an end unless some curve does better by more than rounding."""
        sse = self.at(self.candidates)[1]
        tied = sse <= sse.min() + ROUNDING * (1 + sse.min())
        if tied[-1]:
            return self.straight
        return self.flat if tied[0] else float(self.candidates[sse.argmin()])

    def cutoff(self, level: float) -> float:
        """The largest sum of squares that an F test of one quantity does not reject."""
        freedom = self.n - 2
        return self.sse(self.best) * (1 + float(fdtri(1, freedom, level)) / freedom) + ROUNDING

    def edge(self, level: float) -> tuple[Floats, Floats]:
        """ln a and ln(scale) around the edge of the curves that are not rejected.

        A quantity's least and greatest values on this edge are its profile interval.
        """
        cutoff, candidates = self.cutoff(level), self.candidates
        inside = np.flatnonzero(self.at(candidates)[1] <= cutoff)

        def crossing(last: int, step: int) -> float:
            if not 0 <= last + step < len(candidates):
                return float(candidates[last])
            within, beyond = candidates[last], candidates[last + step]
            for _ in range(CLOSER_LOOKS):
                near = within + (beyond - within) * SPAN
                rejected = np.append(self.at(near[1:-1])[1] > cutoff, True)
                within, beyond = near[rejected.argmax() :][:2]
            return float(within)

        low, high = crossing(inside[0], -1), crossing(inside[-1], 1)
        # The edge turns fastest at its ends. The second sweep is even in 1 / scale, which keeps
        # points near the data when the first is stretched towards a straight line.
        share = (1 - np.cos(np.linspace(0, np.pi, 150)[1:-1])) / 2
        sweeps = low + (high - low) * share, low - np.log1p(np.expm1(low - high) * share)
        log_scales = np.concatenate([[low, high], candidates[inside], *sweeps])
        log_a, sse = self.at(log_scales)
        kept = sse <= cutoff * (1 + 1e-6)
        room = np.sqrt(np.maximum(cutoff - sse[kept], 0) / self.n)
        return np.append(log_a[kept] - room, log_a[kept] + room), np.tile(log_scales[kept], 2)
