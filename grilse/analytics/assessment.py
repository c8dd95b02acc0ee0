"""A river's year: returns, spawners, eggs, percent of the limit and zone.

spawners = returns - all removals   (Res. Doc. 2000/044, Table 6)

A zone is given only when nothing unknown could move the river out of it.
"""

import polars as pl

from grilse.analytics.biology.spawners import beside
from grilse.analytics.egg_deposition import eggs_of, fewest_eggs, most_eggs
from grilse.analytics.flags import flags, has_flag
from grilse.analytics.requirements import with_limit
from grilse.analytics.result_table import Source
from grilse.analytics.returns import returns
from grilse.analytics.zones import percent_of_limit, reaches, zone, zone_at_least
from grilse.schemas.sizes import SIZES

_SMALL, _LARGE = pl.col("spawners_small"), pl.col("spawners_large")
_UNSIZED, _LOST = pl.col("spawners_unsized"), pl.col("unsized_lost")
_EGGS = pl.col("eggs")


def assessment(source: Source) -> pl.DataFrame:
    seasons = with_limit(beside(returns(source), source["spawner_biology"]), source["habitat"])
    return _status(_eggs(_spawners(seasons))).sort("river", "year")


def _spawners(seasons: pl.DataFrame) -> pl.DataFrame:
    """Removals that a size's returns cannot cover come from the unsized fish, if there are any.

    Beyond that, a whole fish or more contradicts the returns, and that size is left blank.
    """
    left = {size: pl.col(f"returns_{size}") - pl.col(f"removals_{size}") for size in SIZES}
    short = {
        size: pl.coalesce(-left[size], pl.col(f"removals_{size}") - pl.col(f"below_{size}")).clip(0)
        for size in SIZES
    }
    unsized = pl.col("returns_unsized") - pl.col("unsized_below")
    spare = unsized.clip(0) - short["small"] - short["large"]
    contradicted = {size: (left[size] <= -1) & (spare <= -1) for size in SIZES}
    return seasons.with_columns(
        *(
            pl.when(~contradicted[size]).then(left[size].clip(0)).alias(f"spawners_{size}")
            for size in SIZES
        ),
        spawners_unsized=spare.clip(0),
        unsized_lost=pl.col("removals_unsized") - pl.col("unsized_below") + (-unsized).clip(0),
        contradicted=pl.any_horizontal(contradicted.values()).fill_null(False),
    )


def _eggs(seasons: pl.DataFrame) -> pl.DataFrame:
    """`eggs` is the least that unsized fish allow; `eggs_low` and `eggs_high` add count error."""

    def at(end: str) -> list[pl.Expr]:
        return [
            pl.coalesce(
                (pl.col(f"{end}_{size}") - pl.col(f"removals_{size}")).clip(0), f"spawners_{size}"
            )
            for size in SIZES
        ]

    both_known = pl.all_horizontal(pl.col("^eggs_per_spawner_.*$").is_not_null())
    known = pl.any_horizontal(
        eggs_of("small", _SMALL).is_not_null(),
        eggs_of("large", _LARGE).is_not_null(),
        (_UNSIZED > 0) & both_known,
    )
    uncounted_spawners = pl.any_horizontal(
        eggs_of(size, pl.col(f"spawners_{size}")).is_null() for size in SIZES
    )
    fewest = fewest_eggs(_SMALL, _LARGE, _UNSIZED, _LOST)
    (small_low, large_low), (small_high, large_high) = at("low"), at("high")
    return seasons.with_columns(
        eggs_small=eggs_of("small", _SMALL),
        eggs_large=eggs_of("large", _LARGE),
        eggs=pl.when(known & ~(uncounted_spawners & (fewest == 0))).then(fewest),
        eggs_low=fewest_eggs(small_low, large_low, _UNSIZED, _LOST),
        eggs_high=most_eggs(small_high, large_high, _UNSIZED),
        part_unknown=uncounted_spawners | ((_UNSIZED > 0) & ~both_known),
    )


def _status(seasons: pl.DataFrame) -> pl.DataFrame:
    method = pl.col("method_in_use")
    counted = pl.col("unsized_counted").abs()
    removed = pl.col("removals_unsized") - pl.col("unsized_below")
    tolerated = pl.col("max_unsized_share") * pl.sum_horizontal("returns_small", "returns_large")
    one_zone = zone(pl.col("eggs_low")).eq_missing(zone(pl.col("eggs_high")))
    unsized_matter = (counted + removed > tolerated) | ((counted + removed > 0) & ~one_zone)
    partial = (method == "count") & (pl.col("count_quality") == "partial")
    raised = has_flag("raised_by_timing")
    assessed = pl.col("method").is_not_null()
    seasons = seasons.with_columns(
        returns_lower_bound=partial.fill_null(False) | (counted > tolerated),
        total_lower_bound=pl.col("returns").is_not_null()
        & (partial.fill_null(False) | has_flag("no_returns_small") | has_flag("no_returns_large")),
        unsized_matter=unsized_matter & assessed,
        much_raised=raised & (pl.col("missed_share") > pl.col("max_missed_for_zone")),
        straddles=(raised | has_flag("few_recaptures") | has_flag("pooling_rejected")) & ~one_zone,
    ).with_columns(
        lower_bound=_EGGS.is_not_null()
        & pl.any_horizontal("returns_lower_bound", "unsized_matter", "part_unknown")
    )
    bound, matter = pl.col("lower_bound"), pl.col("unsized_matter")
    few_sampled = pl.col("biology_flags").str.contains("biology_from_few_samples").fill_null(False)
    unfounded = few_sampled | has_flag("sites_disagree")
    doubtful = pl.col("much_raised") | pl.col("straddles") | unfounded
    judged = _EGGS.is_not_null() & (pl.col("limit_eggs") > 0) & ~bound

    def lacks_biology(size: str) -> pl.Expr:
        no_spawners = (pl.col(f"spawners_{size}") == 0).fill_null(False) & (_UNSIZED == 0)
        return assessed & pl.col(f"eggs_per_spawner_{size}").is_null() & ~no_spawners

    explained = flags(
        pl.col("flags"),
        pl.when(_EGGS.is_not_null()).then("biology_flags"),
        pl.when(assessed).then("limit_flags"),
        removals_exceed_returns=pl.col("contradicted"),
        unsized_fish=matter & (counted > 0),
        unsized_removals=matter & (removed > 0),
        few_unsized=assessed & ~matter & (counted + removed > 0),
        no_biology_small=lacks_biology("small"),
        no_biology_large=lacks_biology("large"),
        lower_bound=bound,
        raised_too_far_for_zone=judged & pl.col("much_raised"),
        interval_spans_zones=judged & pl.col("straddles") & ~pl.col("much_raised"),
        too_few_samples_for_zone=judged & few_sampled,
        no_upper_reference=reaches(_EGGS, "limit_eggs") & pl.col("upper_eggs").is_null(),
    )
    floor = pl.when(_EGGS.is_not_null() & ~unfounded).then(
        pl.when(doubtful).then("eggs_low").otherwise(_EGGS)
    )
    return seasons.with_columns(
        explained.str.split(";").list.unique(maintain_order=True).list.join(";"),
        pl.when(assessed).then("returns_unsized").alias("returns_unsized"),
        timing_last_year=pl.when(raised).then("timing_last_year"),
        percent_of_limit=percent_of_limit(_EGGS),
        zone=pl.when(~bound & ~doubtful).then(zone(_EGGS)),
        zone_at_least=zone_at_least(floor),
    )
