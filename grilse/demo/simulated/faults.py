"""A few files with the mistakes that crews make, for the steward to find."""

from datetime import date

import polars as pl

from grilse.demo.simulated.geography import Geography, Part

_HELD_DAYS = 4


def faulty_site(geography: Geography) -> str:
    return str(geography["site"][min(Part.FISHWAY, len(geography) - 1)])


def mistype_last_days(season: pl.DataFrame) -> tuple[pl.DataFrame, pl.DataFrame]:
    """Split off a season's last days, with a letter O for a zero and a misspelt site."""
    if season.height <= _HELD_DAYS:
        return season, season.clear()
    row, small, site = pl.int_range(pl.len()), pl.col("small").cast(pl.String), pl.col("site")
    mistyped = season.tail(_HELD_DAYS).with_columns(
        small=pl.when(row == 1).then(small.str.head(-1) + "O").otherwise(small),
        site=pl.when(row == 2).then(site.str.head(-2) + site.str.tail(1)).otherwise(site),
    )
    return season.head(-_HELD_DAYS), mistyped


def faulty_files(geography: Geography, last_day: date) -> dict[str, pl.DataFrame]:
    """Lengths in millimetres, which hold their file, and a catch with no effort, which loads."""
    place = {"river": geography["river"][0], "year": last_day.year}
    samples = {
        "fish_id": ["X1", "X2", "X3", "X4"],
        "fork_length_cm": [545, 562, 731, 528],
        "weight_kg": [1.6, 1.8, 4.1, 1.5],
        "sex": ["female", "male", "female", "female"],
    }
    camp = {
        "location": "above",
        "date": last_day,
        "reach": "Wishing Pool camp",
        "effort_rod_days": 0,
        "small_retained": 2,
        "small_released": 3,
    }
    return {
        f"fish_samples-{last_day.year}": pl.DataFrame({**place, **samples}),
        f"angling-camp-{last_day.year}": pl.DataFrame({**place, **camp}),
    }
