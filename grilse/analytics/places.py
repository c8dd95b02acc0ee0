"""Rivers, areas and regions as places that can each have a result of their own."""

import polars as pl

from grilse.analytics.result_table import Source
from grilse.analytics.scoped import BEST_VALUE, SCOPES, for_rivers, scopes_of
from grilse.schemas.coverage import COVERS, COVERS_ASSUMED
from grilse.schemas.parameters import PARAMETERS
from grilse.schemas.tables.columns import LAST_YEAR


def members(rivers: pl.DataFrame) -> pl.DataFrame:
    """Each `scope` with each `river` in it. A name that two levels share means the narrower."""
    return scopes_of(rivers).filter(pl.col("breadth") == pl.min("breadth").over("scope"))


def places(rivers: pl.DataFrame) -> pl.DataFrame:
    """Every scope in the shape of `rivers`, so that an area inherits from its region too."""

    def enclosing(level: str) -> pl.Expr:
        wider = pl.first("breadth") < SCOPES.index(level)
        return pl.when(wider & (pl.n_unique(level) == 1)).then(pl.first(level)).alias(level)

    return (
        members(rivers)
        .join(rivers, on="river")
        .group_by("scope")
        .agg(enclosing("area"), enclosing("region"), pl.first("breadth"))
        .select("area", "region", river="scope", level=pl.col("breadth"))
        .with_columns(
            pl.col("level").replace_strict(dict(enumerate(SCOPES)), return_dtype=pl.String)
        )
    )


def latest_year(source: Source) -> int:
    return source.date.year if source.date else LAST_YEAR


def begun(table: str, source: Source) -> pl.DataFrame:
    """The rows of `parameters` or `habitat` that have come into force.

    An end that has not yet come is dropped, so that all rows still in force are equally recent.
    """
    year = latest_year(source)
    rows = source[table].filter(pl.col("from_year").fill_null(0) <= year)
    if "to_year" not in rows:
        return rows
    return rows.with_columns(pl.when(pl.col("to_year") < year).then("to_year"))


def with_latest_parameter(
    frame: pl.DataFrame,
    name: str,
    parameters: pl.DataFrame,
    scopes: pl.DataFrame,
    *,
    inherited: bool = True,
) -> pl.DataFrame:
    """Add a parameter to a frame that has `scope`, for a result that belongs to no one year.

    The row in force latest wins, and of those the narrowest. A total for a whole place is not
    `inherited` by the places within it. The columns are `name`, `name_low`, `name_high` and
    `name_given`, which is false where the value is the declared default or there is none.
    """
    rows = for_rivers(parameters.filter(pl.col("parameter") == name), scopes)
    chosen = (
        (rows if inherited else rows.filter(pl.col("breadth") == 0))
        .sort(
            "to_year",
            "breadth",
            "from_year",
            descending=[True, False, True],
            nulls_last=[False, False, True],
        )
        .unique("river", keep="first", maintain_order=True)
        .select(
            pl.col("river").alias("scope"),
            BEST_VALUE.alias(name),
            pl.col("low").alias(f"{name}_low"),
            pl.col("high").alias(f"{name}_high"),
        )
    )
    return frame.join(chosen, on="scope", how="left", maintain_order="left").with_columns(
        pl.col(name).fill_null(pl.lit(PARAMETERS[name].default, pl.Float64)),
        pl.col(name).is_not_null().alias(f"{name}_given"),
    )


def site_coverage(sites: pl.DataFrame) -> pl.DataFrame:
    """Each `site` with its `river`, what it `covers`, and whether that was assumed."""
    return sites.select("site", "river", covers=COVERS, covers_assumed=COVERS_ASSUMED)
