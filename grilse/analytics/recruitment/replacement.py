"""Lagged spawners (2006/071, Table 1), and whether spawners replaced their parents (96/107)."""

import polars as pl

from grilse.analytics.flags import flags
from grilse.analytics.places import places
from grilse.analytics.recruitment.lags import age_shares, parents
from grilse.analytics.result_table import Source


def replacement(source: Source) -> pl.DataFrame:
    spawners = source["recruits"].drop_nulls("spawners_small")
    ages = age_shares(source["smolt_ages"], source["rivers"])
    now, before = pl.col("spawners_small"), pl.col("parents_small")
    return (
        spawners.join(parents(spawners, "small", ages), on=["river", "year"])
        .with_columns(ratio=pl.when(before > 0).then(now / before))
        .with_columns(replaced=(now > 0) & (now >= before * (1 - 1e-12)))
        .sort("river", "year")
    )


def lagged_spawners(source: Source) -> pl.DataFrame:
    regional = source["regional_spawners"].select(
        river="region", year="year", spawners_small="small", spawners_large="large"
    )
    rivers = source["recruits"].select(regional.columns)
    spawners = pl.concat([rivers.join(regional, on="river", how="anti"), regional])
    ages = age_shares(source["smolt_ages"], places(source["rivers"]))
    small, large = parents(spawners, "small", ages), parents(spawners, "large", ages)
    total = pl.col("parents_small") + pl.col("parents_large")
    unaged = regional.select("river", "year").join(ages, on="river", how="anti")
    both = small.join(large, on=["river", "year"], how="full", coalesce=True)
    return (
        pl.concat([both.with_columns(aged=True), unaged.with_columns(aged=False)], how="diagonal")
        .select(
            "year",
            flags(
                smolt_ages_missing=~pl.col("aged"),
                parents_incomplete=total.is_null() & pl.col("aged"),
            ),
            scope="river",
            small="parents_small",
            large="parents_large",
            total=total,
        )
        .sort("scope", "year")
    )
