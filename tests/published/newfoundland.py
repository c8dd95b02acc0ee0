"""Gander River (96/107) and Bonavista Bay (91/17)."""

import polars as pl

from tests.published.figure import Figure, cell

MILLION = 1e6


def gander(table, column, scale=1, **where):
    return cell(table, column, scale, river="gander", **where)


def _seasons():
    table_2 = {
        1989: ("7,743", "6,570", "13.909", "2.363", "35"),
        1990: ("7,740", "6,585", "13.940", "2.538", "36"),
        1991: ("6,745", "5,565", "11.781", "3.347", "33"),
        1993: ("26,205", "24,934", "53.762", "8.664", "135"),
        1994: ("18,273", "16,151", "35.924", "5.356", "89"),
        1995: ("22,264", "19,666", "37.295", "5.601", "93"),
    }
    columns = (
        ("returns, small", "returns_small", 1, ""),
        ("spawners, small", "spawners_small", 1, ""),
        ("eggs, small (millions)", "eggs_small", MILLION, "0.002"),
        ("eggs, large (millions)", "eggs_large", MILLION, "0.002"),
        ("percent of the limit", "percent_of_limit", 1, ""),
    )
    for year, printed in table_2.items():
        for (name, column, scale, within), text in zip(columns, printed, strict=True):
            found = gander("assessment", column, scale, year=year)
            yield Figure(f"{year} {name}", text, found, within)


def _forecast():
    for name, column, text in (
        ("returns", "returns_small", "14,367"),
        ("recruits", "recruits_small", "35,918"),
        ("spawners", "spawners_small", "12,100"),
    ):
        found = gander("recruits", column, year=1974)
        yield Figure(f"1974 {name}, from angling", text, found, "0.1%")
    for age, text in ((3, "0.9578"), (4, "1.4985")):
        found = gander("forecast_by_age", "ratio", year=1996, age=age)
        yield Figure(f"Recruits per spawner, 1992-95, smolt age {age}", text, found, "0.1%")
    for name, column, text, within in (
        ("small", "small", "15,198", "0.1%"),
        ("small, low", "small_low", "9,063", "0.1%"),
        ("small, high", "small_high", "21,086", "0.1%"),
        ("small and large", "total", "16,840", "0.5%"),
    ):
        found = gander("forecast", column, year=1996)
        yield Figure(f"Forecast for 1996, {name}", text, found, within)
    for year, text in enumerate(("28,914", "24,927", "30,905", "14,115"), 1992):
        found = gander("forecast_check", "estimated", check="leave_one_out", year=year)
        yield Figure(f"Leave-one-out estimate for {year}", text, found, "0.1%")
    mean = gander("forecast_check", "mean_percent_difference", check="leave_one_out", year=1995)
    yield Figure("Their mean difference (%)", "-22", mean)


def _replacing(first, last):
    return gander(
        "replacement", (pl.col("replaced") & pl.col("year").is_between(first, last)).sum()
    )


def _means():
    for period, printed in {
        "1984-89": ("1,076.5", "572.9", "1,580.1"),
        "1992-94": ("1,232.0", "483.9", "1,980.1"),
    }.items():
        for name, text in zip(("mean", "lower", "upper"), printed, strict=True):
            found = gander(
                "period_means", name, site="salmon-brook-fishway", period=period, measure="small"
            )
            label = name if name == "mean" else f"{name} 95% limit"
            yield Figure(f"Salmon Brook small salmon, {period}, {label}", text, found)
    effort = {"period": "1984-89", "measure": "effort_rod_days"}
    mean, reach = pl.col("mean"), pl.col("upper") - pl.col("mean")
    yield Figure(
        "Rod days, 1984-89 without 1987", "8,354.0", gander("period_means", mean, **effort)
    )
    yield Figure(
        "Their 95% half-width", "1,998.7", gander("period_means", reach, **effort), "0.02%"
    )


GANDER = (
    Figure("Limit (million eggs)", "46.211", gander("requirements", "limit_eggs", MILLION)),
    *_seasons(),
    *_forecast(),
    Figure("Years of 1989-91 above replacement", "0", _replacing(1989, 1991)),
    Figure("Years of 1992-95 above replacement", "4", _replacing(1992, 1995)),
    Figure(
        "Trend in recruits per spawner, r²",
        "0.12",
        gander("trends", "r_squared", series="return_ratio"),
        right="0.125",
    ),
    *_means(),
    *(
        Figure(
            f"Angling exploitation, {year}",
            text,
            gander("exploitation_rates", "exploitation_rate", size="small", year=year),
        )
        for year, text in enumerate(("0.070", "0.049", "0.116", "0.117"), 1992)
    ),
)

_DECLINE = "Table 3's own recruits give this line"

GANDER_DIFFERENCES = (
    Figure(
        "1992 spawners, small",
        "17,143",
        gander("assessment", "spawners_small", year=1992),
        right="16,911",
        why="Tables 2 and 3 disagree; the counts and catch give Table 3's figure",
    ),
    Figure(
        "1992 spawners, large",
        "4,180",
        gander("assessment", "spawners_large", year=1992),
        right="4,162",
        why="Table 2 disagrees with the fence count in the text",
    ),
    Figure(
        "1992 percent of the limit",
        "112",
        gander("assessment", "percent_of_limit", year=1992),
        right="111",
        why="Follows from the two rows above",
    ),
    Figure(
        "1994 spawners, small, in Table 3",
        "16,157",
        gander("assessment", "spawners_small", year=1994),
        right="16,151",
        why="The count and catch give Table 2's figure",
    ),
    Figure(
        "Small salmon with net marks (%), in the abstract",
        "16.9",
        gander("net_mark_incidence", "percent", size="small"),
        right="6.9",
        why="The results give 16 of 233",
    ),
    Figure(
        "Decline in recruits, r²",
        "0.48",
        gander("trends", "r_squared", series="recruits"),
        right="0.41",
        why=_DECLINE,
    ),
    Figure(
        "Its slope (fish a year)",
        "-",
        gander("trends", "slope", series="recruits"),
        right="-1,532",
        why=_DECLINE,
    ),
    Figure(
        "Its p value",
        "under 0.01",
        gander("trends", "p_value", series="recruits"),
        right="0.001",
        why="The decline is still significant",
    ),
)


def _bonavista():
    for (river, name), (smolts, eggs, spawners) in {
        ("indian-bay", "Indian Bay"): ("80,729", "4.566", "2,055"),
        ("traverse", "Traverse"): ("38,640", "2.250", "1,013"),
        ("middle-brook", "Middle"): ("40,372", "2.342", "1,012"),
        ("gambo", "Gambo"): ("120,196", "8.703", "3,917"),
        ("terra-nova", "Terra Nova"): ("85,175", "5.674", "2,814"),
        ("northwest", "Northwest"): ("71,255", "4.074", "1,834"),
        ("salmon-brook", "Salmon"): ("11,237", "0.665", "299"),
        ("southwest", "Southwest"): ("14,375", "1.037", "467"),
    }.items():
        for what, text, column, scale, within in (
            ("smolts", smolts, "smolt_capacity", 1, ""),
            ("eggs (millions)", eggs, "limit_eggs", MILLION, "0.001"),
            ("spawners", spawners, pl.col("spawners_required").round(), 1, "1"),
        ):
            found = cell("requirements", column, scale, river=river)
            yield Figure(f"{name}, {what}", text, found, within)
    lake_rate = cell("requirements", "lacustrine_eggs", 9878, river="indian-bay")
    yield Figure("Lake rate, 7 / 0.019 (eggs/ha)", "368", lake_rate, right="368.42")


BONAVISTA = tuple(_bonavista())
