"""A simulated region, written as the input files that its crews and biologists would send."""

from datetime import date
from pathlib import Path

import numpy as np
import polars as pl

from grilse.atomic import replacing
from grilse.demo.simulated.faults import faulty_files, faulty_site, mistype_last_days
from grilse.demo.simulated.geography import draw_geography
from grilse.demo.simulated.population import draw_population
from grilse.demo.simulated.regional import regional_tables
from grilse.demo.simulated.sampling import sampling_tables
from grilse.demo.simulated.seasons import SEASON_DAYS, draw_days, draw_weather
from grilse.demo.simulated.standing import standing_tables
from grilse.demo.simulated.yearly import yearly_tables
from grilse.errors import UsageError
from grilse.schemas.tables.columns import FIRST_YEAR

_ROWS_A_FILE = 500_000


def write_region(
    inbox: Path, *, rivers: int, years: int, last_day: date, faults: bool = True, seed: int = 0
) -> None:
    """Write `years` seasons of `rivers` rivers, the last of them as far as `last_day`.

    The same arguments give the same files. A table with nothing to say, as when there are too few
    rivers or years, has no file. With `faults`, two files are held and one draws a warning.
    """
    most_years = last_day.year - FIRST_YEAR + 1
    if rivers < 1 or not 1 <= years <= most_years:
        raise UsageError(f"A simulated region needs at least 1 river, and 1 to {most_years} years.")
    rng = np.random.default_rng(seed)
    seasons = np.arange(last_day.year - years + 1, last_day.year + 1)
    geography = draw_geography(rivers, rng)
    population = draw_population(geography, seasons, rng)
    weather = draw_weather(years, rng)

    def write(name: str, rows: pl.DataFrame) -> None:
        if rows.height:
            with replacing(inbox / f"{name}.csv") as draft:
                rows.write_csv(draft)

    files = standing_tables(geography, seasons)
    for draw_tables in (yearly_tables, sampling_tables, regional_tables):
        files |= draw_tables(geography, population, last_day, rng)
    if faults:
        files |= faulty_files(geography, last_day)
    for name, rows in files.items():
        write(name, rows)

    mistyped_site = faulty_site(geography) if faults else None
    current = pl.col("date").dt.year() == last_day.year
    step = max(1, _ROWS_A_FILE // (years * SEASON_DAYS))
    for number, first in enumerate(range(0, rivers, step), start=1):
        some = slice(first, first + step)
        counts, water = draw_days(geography, population, weather, some, last_day, rng)
        write(f"daily_counts-past-{number:02}", counts.filter(~current))
        write(f"environment-{number:02}", water)
        for (site,), season in counts.filter(current).group_by("site", maintain_order=True):
            if site == mistyped_site:
                season, mistyped = mistype_last_days(season)
                write(f"{site}-{last_day.year}-latest", mistyped)
            write(f"{site}-{last_day.year}", season)
