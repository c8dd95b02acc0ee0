"""Spawners as a share of high recruitment (O'Connell et al. 1997, as cited in 2006/071)."""

import polars as pl

from grilse.analytics.result_table import Source

_RECRUITS = ("recruits", "recruits_low", "recruits_high")


def recruit_series(source: Source) -> pl.DataFrame:
    """Each scope's best series: pre-fishery abundance, a supplied series, or its own recruits."""
    low, high = pl.col("region_min"), pl.col("region_max")
    prefishery = (
        source["prefishery_abundance"]
        .drop_nulls(["region_min", "region_max"])
        .filter(pl.len().over("region", "year") == 2)
        .group_by(pl.col("region").alias("scope"), "year")
        .agg(recruits=(low + high).sum() / 2, recruits_low=low.sum(), recruits_high=high.sum())
    )
    supplied = source["stock_recruit"].select("year", "recruits", scope="stock")
    own = source["recruits"].select("year", scope="river", recruits="recruits_small")
    candidates = {"prefishery": prefishery, "supplied": supplied, "adults": own}
    return (
        pl.concat(
            (
                frame.drop_nulls("recruits").with_columns(series=pl.lit(name), rank=rank)
                for rank, (name, frame) in enumerate(candidates.items())
            ),
            how="diagonal",
        )
        .filter(pl.col("rank") == pl.min("rank").over("scope"))
        .drop("rank")
    )


def high_recruitment(series: pl.DataFrame, periods: pl.DataFrame) -> pl.DataFrame:
    """Mean recruits over each scope's period: the one set, or else the best unbroken one."""
    length = pl.col("high_recruitment_years").cast(pl.Int64)
    chosen = pl.col("high_recruitment_first_year")
    return (
        series.join(periods, on="scope")
        .with_columns(first=pl.int_ranges(pl.col("year") - length + 1, pl.col("year") + 1))
        .explode("first")
        .filter(chosen.is_null() | (pl.col("first") == chosen))
        .filter(pl.len().over("scope", "first") == length)
        .group_by("scope", "first")
        .agg(pl.mean(*_RECRUITS), recruits_from=pl.first("series"))
        .sort("recruits", "first", descending=True)
        .unique("scope", keep="first")
        .drop("first")
    )
