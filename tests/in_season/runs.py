"""Bell-shaped runs whose size and timing a test chooses."""

from datetime import date, timedelta
from pathlib import Path

import numpy as np
import polars as pl

from grilse.analytics.results import Results
from tests.tables import tables

ALASKA = Path(__file__).parents[3] / "shared" / "data" / "alaska"
YEAR = 2020
PEAK = date(YEAR, 7, 15)
RIVERS = "river,name,area,region\nalpha,Alpha River,4,North\nbeta,Beta Brook,5,North"
SITES = """
    site,name,river,kind,covers
    a,Alpha fence,alpha,fence,river
    b,Beta fence,beta,fence,river
"""


def run(year, fish=1000, late=0, site="a", large=0.0):
    """Counted from 1 June to 28 August. The peak is on 15 July, with a spread of 10 days."""
    days = np.arange(89)
    bell = np.exp(-0.5 * ((days - 44 - late) / 10) ** 2)
    daily = np.diff((fish * bell.cumsum() / bell.sum()).round(), prepend=0)
    return pl.DataFrame(
        {
            "site": site,
            "date": [date(year, 6, 1) + timedelta(days=int(day)) for day in days],
            "small": daily * (1 - large),
            "large": daily * large,
            "status": "full",
        }
    )


def history(seasons=12, site="a", fish=1000, large=0.0):
    """The seasons before `YEAR`, varying by a quarter in size and three days in timing."""
    sizes, lates = (1, 0.75, 1.25, 1.1, 0.9), (0, 3, -3, 1, -1, -2, 2)
    return pl.concat(
        run(YEAR - 1 - n, fish * sizes[n % 5], lates[n % 7], site, large) for n in range(seasons)
    )


def results(*counts, day=PEAK, **others):
    given = {"rivers": RIVERS, "sites": SITES, "daily_counts": pl.concat(counts), **others}
    return Results(tables(**given), day)


def site_row(*counts, day=PEAK, **others):
    return results(*counts, day=day, **others)["in_season"].row(0, named=True)


def out(season, first, last):
    lost = pl.col("date").is_between(first, last)
    return season.with_columns(
        pl.when(~lost).then(pl.col("small", "large")),
        status=pl.when(lost).then(pl.lit("out")).otherwise("status"),
    )
