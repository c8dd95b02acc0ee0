"""Paradise River (2000/044), and textbook mark-recapture experiments."""

from functools import cache

import polars as pl

from grilse.analytics.results import Results
from tests.published.figure import Figure, cell
from tests.tables import tables


def _brook(column, year):
    return cell("season_counts", column, site="southwest-brook-fence", year=year)


def _tagged(column, estimator, size="small"):
    return cell(
        "mark_recapture_estimates", column, river="paradise", size=size, estimator=estimator
    )


def _season(column, table="assessment"):
    return cell(table, column, river="paradise", year=1999)


def _counts():
    for label, year, suffix, printed in (
        ("1999", 1999, "", ("331", "43", "310")),
        ("1998", 1998, "", ("67", "3", "187")),
        ("1998 raised by 1999's timing", 1998, "_adjusted", ("110", "4", "199")),
    ):
        for fish, text in zip(("small", "large", "trout"), printed, strict=True):
            yield Figure(f"Southwest Brook {label}, {fish}", text, _brook(fish + suffix, year))


def _risk():
    for label, name, printed in (
        ("returns", "returns", ("3,761", "5,276", "8,543")),
        ("percent of the limit", "percent", ("57", "96", "178")),
    ):
        for percentile, text in zip((5, 50, 95), printed, strict=True):
            found = _season(f"{name}_p{percentile:02}", "risk")
            yield Figure(f"Risk, {label}, {percentile}th percentile", text, found, "5%")


def _large_per_small():
    return 686 * _tagged("estimate", "petersen", "large")() / _tagged("estimate", "petersen")()


PARADISE = (
    *_counts(),
    Figure("Marks available, 145 x 0.986", "143", _tagged("marks_available", "petersen")),
    Figure("Examined", "535", _tagged("examined", "petersen")),
    Figure("Recaptured", "16", _tagged("recaptured", "petersen")),
    Figure(
        "Maximum likelihood (Petersen), small", "4,782", _tagged("estimate", "petersen"), "0.1%"
    ),
    Figure("Chapman, small", "-", _tagged("estimate", "chapman"), right="4,539"),
    Figure("Large salmon to 686 small", "72", _large_per_small),
    Figure("Eggs from the adopted 4,681 small", "11,556,927", _season("eggs_small")),
    Figure("Eggs from the adopted 491 large", "1,481,089", _season("eggs_large")),
    Figure("All eggs", "13,038,016", _season("eggs")),
    Figure("Limit (eggs)", "13,542,000", _season("limit_eggs")),
    Figure("Percent of the limit", "96", _season("percent_of_limit")),
    *_risk(),
)


@cache
def _angled():
    """100 counted; 10 kept and 20 released above the fence, 5 kept and 10 released below it."""
    return Results(
        tables(
            rivers="river\nr",
            sites="site,river,covers\ns,r,river",
            annual_counts="site,year,small,large\ns,1999,100,0",
            angling="river,year,location,small_retained,small_released\n"
            "r,1999,above,10,20\nr,1999,below,5,10",
        )
    )


PARADISE_DIFFERENCES = (
    Figure(
        '"Petersen" estimate',
        "4,681",
        _tagged("estimate", "petersen"),
        right="4,782",
        why="It does not follow from the printed totals, so it is held in `adopted_returns`",
    ),
    Figure(
        "Bayesian estimate",
        "5,020",
        _tagged("estimate", "bayes"),
        right="5,209",
        why="A flat prior has this median, and its mode is the Petersen estimate",
    ),
    Figure(
        "Limit in Table 6",
        "13,543,000",
        _season("limit_eggs"),
        right="13,542,000",
        why="56,425 units x 240",
    ),
    Figure(
        "1998 trout in Table 2a",
        "188",
        _brook("trout", 1998),
        right="187",
        why="The daily counts of Table 1 sum to this",
    ),
    Figure(
        "Fish lost, of 15 kept and 30 released (an example)",
        "-",
        cell("assessment", pl.col("returns_small") - pl.col("spawners_small"), results=_angled),
        right="18",
        why="The text's formula credits back release deaths below the fence; as in Table 6, every "
        "kept fish and release death is subtracted",
    ),
)


@cache
def _textbook():
    key = {"river": "conne", "year": 1992, "size": "smolt"}
    released, unmarked = (1836, 1608, 1122, 289, 91, 29), (1895, 8503, 2184, 525, 155, 118)
    recovered = ((149, 308, 161, 67, 17, 13), (126, 65, 77, 7, 3))
    strata = [
        *(key | {"release_stratum": i, "marked": n} for i, n in enumerate(released, 1)),
        *(key | {"recovery_stratum": i, "unmarked": n} for i, n in enumerate(unmarked, 1)),
        *(
            key | {"release_stratum": i, "recovery_stratum": i + later, "recaptured": n}
            for later, fish in enumerate(recovered)
            for i, n in enumerate(fish, 1)
        ),
    ]
    return Results(
        tables(
            rivers="river\nmany\nfew\nconne",
            mark_recapture="river,year,size,marked,examined,recaptured\n"
            "many,2000,small,948,421,167\nfew,2000,small,500,149,7",
            mark_recapture_strata=strata,
        )
    )


TEXTBOOK = tuple(
    Figure(
        f"{case}: {estimator.title()}{', standard error' * (column == 'se')}",
        text,
        cell(
            "mark_recapture_estimates", column, results=_textbook, river=river, estimator=estimator
        ),
    )
    for case, river, estimator, column, text in (
        ("M 948, C 421, R 167", "many", "petersen", "estimate", "2,390"),
        ("M 948, C 421, R 167", "many", "chapman", "estimate", "2,383"),
        ("M 500, C 149, R 7", "few", "chapman", "estimate", "9,393"),
        ("M 500, C 149, R 7", "few", "chapman", "se", "3,022"),
        ("Conne River smolts, 1992", "conne", "chapman", "estimate", "71,956"),
        ("Conne River smolts, 1992", "conne", "chapman", "se", "1,969"),
        ("Conne River smolts, 1992", "conne", "darroch", "estimate", "71,127"),
        ("Conne River smolts, 1992", "conne", "darroch", "se", "2,246"),
    )
)
