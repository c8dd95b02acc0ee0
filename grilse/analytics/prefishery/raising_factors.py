"""Options 3A and 3B of 99/91: a region's recruits from those of the rest of the stock complex."""

from dataclasses import asdict

import polars as pl

from grilse.analytics.flags import flags
from grilse.analytics.trend import Line, least_squares

_SERIES = ("region", "component")


def raising_factors(abundance: pl.DataFrame) -> pl.DataFrame:
    """Equations 1 and 2, total / (total - region), at the low, middle and high estimates."""

    def middle(part: str) -> pl.Expr:
        return (pl.col(f"{part}_min") + pl.col(f"{part}_max")) / 2

    def factor(end: str) -> pl.Expr:
        others = pl.col(f"total_{end}") - pl.col(f"region_{end}")
        return pl.when(others > 0).then(pl.col(f"total_{end}") / others).alias(f"factor_{end}")

    known = pl.col("total_mid").is_not_null() & pl.col("region_mid").is_not_null()
    usable = pl.col("factor_mid").is_not_null()
    return (
        abundance.with_columns(total_mid=middle("total"), region_mid=middle("region"))
        .with_columns(map(factor, ("min", "mid", "max")))
        .with_columns(
            flags(
                prefishery_year_incomplete=~known,
                prefishery_region_not_less=known & ~usable,
                prefishery_not_assessment=pl.lit(True),
            ),
            others_mid=pl.when(usable).then(pl.col("total_mid") - pl.col("region_mid")),
            percent_region=pl.when(usable).then(100 * pl.col("region_mid") / pl.col("total_mid")),
        )
        .sort(*_SERIES, "year")
    )


def summarise(factors: pl.DataFrame) -> pl.DataFrame:
    """The range of each series' factors, and how well the rest of the complex predicts it."""
    groups = (
        factors.drop_nulls("factor_mid")
        .group_by(_SERIES, maintain_order=True)
        .agg(
            "others_mid",
            "region_mid",
            others_rank=pl.col("others_mid").rank(),
            region_rank=pl.col("region_mid").rank(),
            n=pl.len().cast(pl.Int64),
            from_year=pl.min("year"),
            to_year=pl.max("year"),
            factor_mean=pl.mean("factor_mid"),
            factor_sd=pl.std("factor_mid"),
            factor_low=pl.min("factor_mid"),
            factor_high=pl.max("factor_mid"),
        )
    )
    columns = (*Line.__annotations__, "spearman", "spearman_p_value")
    rows = []
    for group in groups.iter_rows(named=True):
        line = least_squares(group["others_mid"], group["region_mid"])
        ranks = least_squares(group["others_rank"], group["region_rank"])
        row: dict[str, float | None] = dict.fromkeys(columns)
        if line and ranks:
            rho = ranks.r_squared**0.5 * (-1 if ranks.slope < 0 else 1)
            row = asdict(line) | {"spearman": rho, "spearman_p_value": ranks.p_value}
        rows.append(row)
    fits = pl.DataFrame(rows, schema=dict.fromkeys(columns, pl.Float64))
    return groups.hstack(fits).with_columns(
        flags(
            prefishery_no_regression=pl.col("slope").is_null(),
            prefishery_not_assessment=pl.lit(True),
        )
    )


def predict(factors: pl.DataFrame, summary: pl.DataFrame) -> pl.DataFrame:
    """The region's recruits by each option: beside its own estimate, or in place of one.

    The low and high totals take the lowest and highest factors on record, as ICES did for 1998.
    """
    supplied = pl.col("others_mid").is_null()
    others = pl.col("others_mid")
    by_regression = pl.col("intercept") + pl.col("slope") * others
    return (
        factors.with_columns(
            others_mid=others.fill_null((pl.col("others_min") + pl.col("others_max")) / 2),
            others_min=pl.when(supplied).then("others_min"),
            others_max=pl.when(supplied).then("others_max"),
        )
        .drop_nulls("others_mid")
        .join(summary, on=_SERIES, how="left", maintain_order="left")
        .with_columns(
            flags(
                prefishery_no_factors=pl.col("factor_mean").is_null(),
                prefishery_no_regression=pl.col("slope").is_null(),
                prefishery_regression_negative=by_regression < 0,
                prefishery_not_assessment=pl.lit(True),
            ),
            observed=pl.col("region_mid"),
            by_factor=others * (pl.col("factor_mean") - 1),
            by_regression=pl.when(by_regression >= 0).then(by_regression),
            total=others * pl.col("factor_mean"),
            total_low=pl.col("others_min") * pl.col("factor_low"),
            total_high=pl.col("others_max") * pl.col("factor_high"),
        )
    )
