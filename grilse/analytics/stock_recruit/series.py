"""The pairs that curves are fitted to: supplied, or reconstructed from a river's own data."""

import polars as pl

from grilse.analytics.flags import flags
from grilse.analytics.places import begun, places, with_latest_parameter
from grilse.analytics.result_table import Source

STOCK = ("stock", "series", "river")


def usable() -> pl.Expr:
    return ((pl.col("spawners") > 0) & (pl.col("recruits") > 0)).fill_null(False)


def stock_recruit_series(source: Source) -> pl.DataFrame:
    supplied = source["stock_recruit"].with_columns(series=pl.lit("supplied"))
    adults = (
        source["productivity"]
        .drop_nulls(["spawners_small", "brood_recruits"])
        .select(
            "river",
            "year",
            spawners="spawners_small",
            recruits="brood_recruits",
            series=pl.lit("adults"),
        )
    )
    like_for_like = pl.concat([supplied, adults], how="diagonal").with_columns(
        spawners_per_recruit=1.0
    )
    return (
        pl.concat([like_for_like, _eggs_to_smolts(source)], how="diagonal")
        .with_columns(
            flags(pl.col("flags"), sr_pairs_left_out=~usable()),
            pl.col("stock").fill_null(pl.format("{}:{}", "river", "series")),
        )
        .sort("stock", "series", "year")
    )


def _eggs_to_smolts(source: Source) -> pl.DataFrame:
    pairs = source["cohort_eggs"].drop_nulls(["eggs", "smolts"]).with_columns(scope="river")
    scopes = places(source["rivers"])
    for name in ("eggs_per_spawner", "marine_survival_prefishery"):
        pairs = with_latest_parameter(pairs, name, begun("parameters", source), scopes)
    return pairs.select(
        "river",
        "year",
        "flags",
        spawners="eggs",
        recruits="smolts",
        series=pl.lit("smolts"),
        spawners_per_recruit=pl.col("eggs_per_spawner") * pl.col("marine_survival_prefishery"),
    )
