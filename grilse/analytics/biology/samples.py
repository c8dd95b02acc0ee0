"""Sex ratio, size and fecundity from fish sampled one by one."""

import polars as pl

from grilse.schemas.sizes import LARGE_FROM_CM

FEWEST_FEMALES = 3
"""With fewer females measured, mean size is that of every fish measured."""

_FEMALE = pl.col("sex") == "female"


def sized(samples: pl.DataFrame) -> pl.DataFrame:
    """Fill a blank size class from the fork length."""
    length = pl.col("fork_length_cm")
    by_length = (
        pl.when(length >= LARGE_FROM_CM)
        .then(pl.lit("large"))
        .when(length < LARGE_FROM_CM)
        .then(pl.lit("small"))
    )
    return samples.with_columns(size=pl.coalesce("size", by_length))


def _mean_size(column: str, unit: str) -> list[pl.Expr]:
    measure = pl.col(column)
    of_females = measure.filter(_FEMALE)
    enough = of_females.count() >= FEWEST_FEMALES
    return [
        pl.when(enough).then(of_females.mean()).otherwise(measure.mean()).alias(f"mean_{unit}"),
        pl.when(enough).then(of_females.std()).otherwise(measure.std()).alias(f"sd_{unit}"),
        pl.when(enough).then(of_females.count()).otherwise(measure.count()).alias(f"n_{unit}"),
        measure.count().alias(f"measured_{unit}"),
    ]


def sample_biology(samples: pl.DataFrame, by: list[str]) -> pl.DataFrame:
    """The columns of `biology` for each group and size class, with the fish behind each."""
    eggs = pl.col("eggs")
    return (
        sized(samples)
        .group_by(*by, "size")
        .agg(
            *_mean_size("weight_kg", "weight_kg"),
            *_mean_size("fork_length_cm", "length_cm"),
            prop_female=_FEMALE.mean(),
            sample_size=pl.col("sex").count(),
            eggs_per_kg=(eggs / pl.col("weight_kg")).mean(),
            eggs_per_cm=(eggs / pl.col("fork_length_cm")).mean(),
            eggs_per_female=eggs.mean(),
            ovaries=eggs.count(),
        )
    )
