"""What each place brings to a conservation limit: its habitat, fecundity and parameters."""

import polars as pl

from grilse.analytics.biology.spawners import with_eggs_per_spawner
from grilse.analytics.limits.high_recruitment import high_recruitment, recruit_series
from grilse.analytics.places import begun, latest_year, members, places, with_latest_parameter
from grilse.analytics.recruitment.lags import age_shares
from grilse.analytics.result_table import Source
from grilse.schemas.sizes import SIZES

_INHERITED = (
    "standard_eggs_per_unit",
    "symons_eggs_per_unit",
    "symons_loss_allowance",
    "high_recruitment_share",
    "high_recruitment_years",
    "high_recruitment_first_year",
    "eggs_per_spawner",
    "prop_small",
    "marine_survival_to_river",
    "marine_survival_prefishery",
    "egg_to_smolt_survival",
)
_TOTALS = ("surveyed_fluvial_units", "potential_smolts", "hockey_stick_break")


def described_scopes(source: Source) -> pl.DataFrame:
    """One row for each place. It is `studied` if it has more to go on than its habitat."""
    parameters, scopes = begun("parameters", source), places(source["rivers"])
    within = members(source["rivers"]).select("scope", "river")
    frame = scopes.select("level", scope="river")
    for name in (*_INHERITED, *_TOTALS):
        frame = with_latest_parameter(frame, name, parameters, scopes, inherited=name in _INHERITED)
    series = recruit_series(source)
    mean_ages = (
        age_shares(source["smolt_ages"], scopes)
        .group_by(scope="river")
        .agg(mean_smolt_age=(pl.col("age") * pl.col("proportion")).sum())
    )
    periods = frame.select("scope", "high_recruitment_years", "high_recruitment_first_year")
    for part in (
        _habitat(begun("habitat", source), within),
        _fecundity_by_size(within, source),
        _assessed_fecundity(source["assessment"], within),
        high_recruitment(series, periods),
        mean_ages,
    ):
        frame = frame.join(part, on="scope", how="left")
    own_inputs = pl.concat(
        [
            series.filter(pl.len().over("scope") > 1)["scope"],
            source["cohort_eggs"].drop_nulls("smolts")["river"],
            parameters.filter(pl.col("parameter").is_in([*_TOTALS, "symons_eggs_per_unit"]))[
                "scope"
            ],
        ]
    )
    small = pl.col("prop_small")
    from_biology = small * pl.col("eggs_per_spawner_small") + pl.when(small < 1).then(
        (1 - small) * pl.col("eggs_per_spawner_large")
    ).otherwise(0)
    units = pl.coalesce("surveyed_fluvial_units", "fluvial_units")
    return frame.with_columns(
        studied=(pl.col("level") == "region") | pl.col("scope").is_in(own_inputs.implode()),
        fluvial_units=pl.when(units > 0).then(units),
        unsurveyed=pl.col("unsurveyed") & ~pl.col("surveyed_fluvial_units_given"),
        eggs_per_spawner=pl.coalesce("eggs_per_spawner", from_biology, "assessed_eggs"),
        eggs_per_small_spawner=pl.coalesce("assessed_small_eggs", "eggs_per_spawner_small"),
    ).sort("scope")


def _habitat(habitat: pl.DataFrame, within: pl.DataFrame) -> pl.DataFrame:
    """The latest survey of each river, summed; the rate in force is weighted by habitat."""
    latest = habitat.sort("from_year").unique("river", keep="last")
    units, rate = pl.col("fluvial_units"), pl.col("eggs_per_unit")
    weighted = (units * rate).sum() / units.filter(rate.is_not_null()).sum()
    return (
        within.join(latest, on="river", how="left")
        .sort("river")
        .group_by("scope")
        .agg(
            units.sum(),
            rate_in_force=pl.when(rate.drop_nulls().n_unique() == 1)
            .then(rate.max())
            .otherwise(weighted.fill_nan(None)),
            unsurveyed=units.is_null().any() & units.is_not_null().any(),
            lakes=(pl.col("lacustrine_ha") > 0).any(),
        )
    )


def _fecundity_by_size(within: pl.DataFrame, source: Source) -> pl.DataFrame:
    """Eggs per spawner by the biology still in force, averaged over the rivers that have it."""
    now = source["rivers"].select("river", year=pl.lit(latest_year(source), pl.Int64))
    return (
        within.join(with_eggs_per_spawner(now, source), on="river")
        .sort("river")
        .group_by("scope")
        .agg(pl.mean(f"eggs_per_spawner_{size}") for size in SIZES)
    )


def _assessed_fecundity(assessment: pl.DataFrame, within: pl.DataFrame) -> pl.DataFrame:
    """Eggs per spawner over all the seasons that were assessed in full."""

    def pooled(*sizes: str) -> pl.Expr:
        eggs = pl.sum_horizontal((f"eggs_{size}" for size in sizes), ignore_nulls=False)
        fish = pl.sum_horizontal(f"spawners_{size}" for size in sizes).filter(eggs.is_not_null())
        return pl.when(fish.sum() > 0).then(eggs.sum() / fish.sum())

    return (
        assessment.filter(~pl.col("returns_lower_bound"))
        .join(within, on="river", maintain_order="left")
        .group_by("scope")
        .agg(assessed_eggs=pooled(*SIZES), assessed_small_eggs=pooled("small"))
    )
