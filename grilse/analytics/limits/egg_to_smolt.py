"""Reference points on a Beverton-Holt curve of smolts on eggs (2006/071, equations 8 to 12).

half of Rmax:  eggs = K
equilibrium:   eggs = (a x eggs per smolt - 1) x K

Eggs per smolt is eggs per spawner x marine survival: to the river for the fished stock, and
before the fishery for the unfished one.
"""

import math

import polars as pl

from grilse.analytics.limits.point import Point, Scope, lacking
from grilse.analytics.stock_recruit.fit import StockRecruitFit, fit_stock_recruit

METHODS = {
    "half_r_max": (None, 1.0),
    "unfished_equilibrium_20": ("marine_survival_prefishery", 0.2),
    "fished_equilibrium_50": ("marine_survival_to_river", 0.5),
    "fished_equilibrium": ("marine_survival_to_river", 1.0),
    "unfished_equilibrium": ("marine_survival_prefishery", 1.0),
}
"""For each method, the survival that sets its equilibrium and the share of it that is taken."""


def egg_to_smolt_points(scope: Scope, cohorts: pl.DataFrame | None) -> dict[str, Point]:
    """`cohorts` holds the river's rows of `cohort_eggs` that have both eggs and smolts."""
    if cohorts is None:
        return dict.fromkeys(METHODS, lacking("limit_needs_smolt_series"))
    return {name: _point(scope, cohorts, *method) for name, method in METHODS.items()}


def _point(scope: Scope, cohorts: pl.DataFrame, survival: str | None, share: float) -> Point:
    fecundity = scope["eggs_per_spawner"]
    eggs_per_smolt = (
        fecundity * scope[survival] if survival and fecundity and scope[survival] else None
    )

    def fitted(eggs: str) -> StockRecruitFit:
        return fit_stock_recruit(
            cohorts[eggs].to_numpy(),
            cohorts["smolts"].to_numpy(),
            "beverton_holt",
            spawners_per_recruit=eggs_per_smolt,
        )

    def eggs_at(fit: StockRecruitFit) -> float | None:
        if fit.a is None or fit.k is None:
            return None
        return share * fit.k * (max(fit.a * eggs_per_smolt - 1, 0) if eggs_per_smolt else 1)

    fit = fitted("eggs")
    value = eggs_at(fit)
    if fit.sigma is None:
        return lacking("limit_needs_smolt_series")
    if value is None:
        return lacking("limit_curve_on_bound")
    if survival and not eggs_per_smolt:
        return Point().flagged(
            limit_needs_fecundity=not fecundity, limit_needs_marine_survival=not scope[survival]
        )
    if value == 0:
        return lacking("limit_no_equilibrium")

    fit_lower, fit_upper = (
        share * end for end in fit.intervals["s_equilibrium" if survival else "k"]
    )
    from_rates = cohorts["eggs_lower"] < cohorts["eggs"]
    by_q = (
        [eggs_at(fitted(end)) for end in ("eggs_lower", "eggs_upper")] if from_rates.any() else []
    )
    ends = [value, *(end for end in by_q if end is not None)]
    # The paper's own limits, which stand only where the fit can give none of its own.
    q_alone = from_rates.all() and None not in by_q and not fit.identified
    if not q_alone:
        ends += [fit_lower, math.inf if None in by_q else fit_upper]
    inherited = sorted(
        {code for codes in cohorts["flags"].drop_nulls() for code in codes.split(";")}
    )
    few = "sr_few_points" in fit.flags
    return (
        Point(
            value,
            min(ends),
            max(ends),
            "catchability" if q_alone else "profile",
            fit_lower,
            fit_upper,
            eggs_per_spawner=fecundity if survival else None,
        )
        .flagged(
            limit_few_points=few,
            limit_curve_not_identified=not fit.identified and not few,
            limit_catchability_interval=q_alone,
            **dict.fromkeys(inherited, True),
        )
        .from_eggs(scope)
    )
