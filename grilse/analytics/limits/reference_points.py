"""Each method's conservation limit for each place, in eggs per unit of stream habitat."""

from collections.abc import Mapping
from typing import Any

import polars as pl

from grilse.analytics.limits.egg_to_smolt import egg_to_smolt_points
from grilse.analytics.limits.freshwater_production import eggs_required
from grilse.analytics.limits.point import Point, Scope, lacking
from grilse.analytics.limits.scopes import described_scopes
from grilse.analytics.result_table import Source

SYMONS_SMOLT_AGE = 4
"""The smolt age for which 2006/071 quotes Symons' rate."""

_NUMBERS = ("value", "lower", "upper", "fit_lower", "fit_upper", "fluvial_units", "eggs")
_SCHEMA = {
    **dict.fromkeys(("scope", "level", "method", "interval", "flags"), pl.String()),
    **dict.fromkeys((*_NUMBERS, "spawners", "eggs_per_spawner"), pl.Float64()),
}


def reference_points(source: Source) -> pl.DataFrame:
    pairs = source["cohort_eggs"].filter(pl.col("eggs") > 0, pl.col("smolts") > 0)
    cohorts = pairs.partition_by("river", as_dict=True)
    # A series supplied under a river's name outranks the one reconstructed for it.
    sticks = {
        fit["river"] or fit["stock"]: fit
        for series in ("adults", "supplied")
        for fit in source["stock_recruit_fits"]
        .filter(model="hockey_stick", series=series)
        .iter_rows(named=True)
    }
    rows = []
    for scope in described_scopes(source).iter_rows(named=True):
        name, points = scope["scope"], {}
        if scope["studied"] or (scope["level"] == "river" and scope["fluvial_units"]):
            points["in_force"] = _rate(scope, scope["rate_in_force"])
            points["standard"] = _rate(scope, scope["standard_eggs_per_unit"])
        if scope["studied"]:
            points["symons"] = _symons(scope)
            points["high_recruitment"] = _high_recruitment(scope)
            points["hockey_stick"] = _fitted_break(scope, sticks.get(name))
            if scope["hockey_stick_break"]:
                points["hockey_stick_supplied"] = _supplied_break(scope)
            points["freshwater_production"] = _freshwater_production(scope)
            if scope["level"] == "river":
                points |= egg_to_smolt_points(scope, cohorts.get((name,)))
        rows += [_row(scope, method, point) for method, point in points.items()]
    return pl.DataFrame(rows, schema=_SCHEMA).rename({"value": "eggs_per_unit"})


def _row(scope: Scope, method: str, point: Point) -> dict[str, Any]:
    return vars(point) | {
        **{name: scope[name] for name in ("scope", "level", "fluvial_units")},
        "method": method,
        "interval": None if point.lower is None and point.upper is None else point.interval,
        "flags": ";".join(point.flags) or None,
    }


def _range(scope: Scope, name: str) -> tuple[float, float]:
    """A parameter's range; its value stands for an end that is not given."""
    return scope[f"{name}_low"] or scope[name], scope[f"{name}_high"] or scope[name]


def _rate(scope: Scope, rate: float | None) -> Point:
    if rate is None:
        return lacking("limit_needs_habitat")
    units = scope["fluvial_units"]
    return Point(rate, eggs=units and rate * units).flagged(
        limit_lakes_extra=scope["lakes"], rivers_without_habitat=scope["unsurveyed"]
    )


def _symons(scope: Scope) -> Point:
    old_smolts = (scope["mean_smolt_age"] or 0) >= SYMONS_SMOLT_AGE - 1e-9
    if not (scope["symons_eggs_per_unit_given"] or old_smolts):
        return lacking("limit_needs_symons_rate")
    return _rate(scope, scope["symons_eggs_per_unit"] * scope["symons_loss_allowance"])


def _high_recruitment(scope: Scope) -> Point:
    if not scope["recruits"]:
        return lacking("limit_needs_recruits")
    value, lower, upper = (
        scope[name] and scope[name] * scope["high_recruitment_share"]
        for name in ("recruits", "recruits_low", "recruits_high")
    )
    return (
        Point(value, lower, upper, "range")
        .flagged(limit_best_years=not scope["high_recruitment_first_year"])
        .from_spawners(scope, scope["recruits_from"])
    )


def _fitted_break(scope: Scope, fit: Mapping[str, Any] | None) -> Point:
    if fit is None:
        return lacking("limit_needs_stock_recruit")
    if not fit["identified"]:
        return lacking("limit_break_not_identified")
    lower, upper = fit["b_lower"], fit["b_upper"]
    flags = tuple(fit["flags"].split(";")) if fit["flags"] else ()
    point = Point(fit["b"], lower, upper, "profile", lower, upper, flags=flags)
    return point.from_spawners(scope, fit["series"])


def _supplied_break(scope: Scope) -> Point:
    value, lower, upper = (scope[f"hockey_stick_break{end}"] for end in ("", "_low", "_high"))
    point = Point(value, lower, upper, "range", flags=("limit_break_supplied",))
    return point.from_spawners(scope, "parameter")


def _freshwater_production(scope: Scope) -> Point:
    if not (scope["potential_smolts"] and scope["egg_to_smolt_survival"]):
        return lacking("limit_needs_smolt_production")
    ranges = _range(scope, "potential_smolts"), _range(scope, "egg_to_smolt_survival")
    median, lower, upper = (eggs_required(*ranges, share) for share in (0.5, 0.025, 0.975))
    point = Point(median, lower, upper, "percentiles") if lower < upper else Point(median)
    return point.from_eggs(scope)
