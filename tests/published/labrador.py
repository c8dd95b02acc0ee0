"""Labrador's conservation limits (2006/071) and pre-fishery abundance (99/91)."""

import polars as pl

from tests.published.figure import Figure, cell


def _sand_hill(table, column, **where):
    return cell(table, column, river="sand-hill", **where)


def _point(method, column="eggs_per_unit", scope="sand-hill"):
    return cell("reference_points", column, scope=scope, method=method)


def _curve(column):
    return _sand_hill("stock_recruit_fits", column, series="smolts", model="beverton_holt")


def _abundance(column, year):
    return _sand_hill("catch_rate_abundance", column, year=year)


def _points():
    for name, method, printed in (
        ("half of Rmax", "half_r_max", ("60", "29", "125")),
        ("20% of the unfished equilibrium", "unfished_equilibrium_20", ("124", "110", "129")),
        ("half the fished equilibrium", "fished_equilibrium_50", ("187", "153", "201")),
    ):
        yield Figure(f"Eggs per unit at {name}", printed[0], _point(method), "2%")
        for end, text in zip(("lower", "upper"), printed[1:], strict=True):
            yield Figure(f"Its {end} limit, from catchability", text, _point(method, end), "2%")
    yield Figure("Fished equilibrium (eggs per unit)", "374", _point("fished_equilibrium"), "2%")
    yield Figure(
        "Unfished equilibrium (eggs per unit)", "619", _point("unfished_equilibrium"), "2%"
    )
    for name, column, text in (
        ("median", "eggs_per_unit", "152"),
        ("2.5th percentile", "lower", "80"),
        ("97.5th percentile", "upper", "370"),
    ):
        found = _point("freshwater_production", column)
        yield Figure(f"Adjusted freshwater production, {name}", text, found, "3%")


LIMITS = (
    Figure(
        "Catchability, log-scale sigma", "-", _sand_hill("catchability", "sigma"), right="0.376"
    ),
    Figure("Catchability, corrected", "-", _sand_hill("catchability", "q"), right="0.000446"),
    Figure("Its lower limit", "0.000213", _sand_hill("catchability", "q_lower")),
    Figure("Its upper limit", "0.000932", _sand_hill("catchability", "q_upper")),
    Figure("Salmon in 1964", "1,134", _abundance("abundance", 1964)),
    Figure("Their lower limit", "542", _abundance("lower", 1964)),
    Figure("Their upper limit", "2,370", _abundance("upper", 1964)),
    Figure("Salmon in 1969, the mean of 1964-68", "914", _abundance("abundance", 1969)),
    *(
        Figure(
            f"Cohort eggs, {year} smolts",
            text,
            _sand_hill("cohort_eggs", "eggs", year=year),
            "0.1%",
        )
        for year, text in enumerate(("3,167,246", "3,138,038", "2,158,143", "2,100,076"), 1970)
    ),
    Figure("Beverton-Holt Rmax", "105,895", _curve("r_max"), "1%"),
    Figure("Beverton-Holt K", "3,161,784", _curve("k"), "1%"),
    Figure("Points fitted", "4", _curve("n")),
    *_points(),
    Figure(
        "74,848 spawners as eggs per unit",
        "161",
        _point("hockey_stick_supplied", scope="Labrador"),
        "0.5%",
    ),
    Figure("Symons' rate, adjusted", "100", _point("symons", scope="Labrador")),
    Figure("The standard rate", "240", _point("standard", scope="Labrador")),
)

_WEIGHTS = "Table 1 used age weights that are not printed; the printed ones come within about 5%"
_BREAK_RANGE = "The printed 42,000 to 144,000 spawners give this"

LIMITS_DIFFERENCES = (
    Figure(
        "Hockey-stick break",
        "74,848",
        cell(
            "hockey_stick_profile",
            pl.col("spawners").get(pl.col("sse").arg_min()),
            stock="Labrador",
        ),
        right="143,938",
        why="The best fit is at the edge of the data, with other local optima. Grilse reports the "
        "break as not identified, and shows 74,848 as supplied by an analyst",
    ),
    Figure(
        "Lower limit of 161 eggs per unit",
        "110",
        _point("hockey_stick_supplied", "lower", "Labrador"),
        right="91",
        why=_BREAK_RANGE,
    ),
    Figure(
        "Eggs from 74,848 spawners",
        "166,797,119",
        _point("hockey_stick_supplied", "eggs", "Labrador"),
        right="167,566,708",
        why="The worked example swaps the fecundities; small salmon have 68.2 eggs/cm",
    ),
    Figure(
        "Rmax at the exact optimum",
        "105,895",
        _curve("r_max"),
        "0.01%",
        right="105,192",
        why="The likelihood of four points is nearly flat, so a slightly different fit moves it",
    ),
    Figure("K at the exact optimum", "3,161,784", _curve("k"), "0.01%", "3,172,575", "As above"),
    Figure(
        "Lagged small spawners, 1978",
        "61,642",
        cell("lagged_spawners", "small", scope="Labrador", year=1978),
        right="63,269",
        why=_WEIGHTS,
    ),
    Figure(
        "Lagged large spawners, 1978",
        "18,173",
        cell("lagged_spawners", "large", scope="Labrador", year=1978),
        right="18,079",
        why="As above",
    ),
    Figure(
        "Spawners at 30% of 1974-78 recruitment",
        "107,700",
        _point("high_recruitment", "spawners", "Labrador"),
        right="76,021",
        why="The paper quotes an earlier study and does not print its recruits; Grilse uses those "
        "of 99/91, Table 1",
    ),
)


def _summaries():
    for component, printed in {
        "maturing": ("1.04", "1.59", "1.26", "0.33", "0.55739"),
        "non_maturing": ("1.05", "1.27", "1.16", "0.88", "0.94325"),
    }.items():
        columns = {
            "lowest raising factor": "factor_low",
            "highest raising factor": "factor_high",
            "mean raising factor": "factor_mean",
            "regression R²": "r_squared",
            "Spearman's correlation": "spearman",
        }
        for (name, column), text in zip(columns.items(), printed, strict=True):
            found = cell("prefishery_summary", column, component=component)
            yield Figure(f"{component.replace('_', '-').capitalize()}, {name}", text, found)


PREFISHERY = (
    *_summaries(),
    Figure(
        "Habitat raising factor",
        "5.6531",
        cell("prefishery_angling", "habitat_factor", size="small"),
    ),
    *(
        Figure(
            f"1998 returns, {size}, {end}",
            text,
            cell("prefishery_angling", f"returns_{end}", size=size),
            "0.5%",
        )
        for size, end, text in (
            ("small", "low", "36,588"),
            ("small", "high", "51,223"),
            ("large", "low", "21,075"),
            ("large", "high", "52,688"),
        )
    ),
)
