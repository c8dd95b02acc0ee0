"""A caution for commands that take a season as over while its sites may still be counting."""

from datetime import date, timedelta
from typing import TYPE_CHECKING

from grilse.cli.printing import tell

if TYPE_CHECKING:
    import polars as pl

_RECENT = timedelta(days=7)


def caution_if_counting(daily_counts: "pl.DataFrame", today: date, remedy: str) -> None:
    """The figures themselves never depend on the clock, so that a revision's are repeatable."""
    counts = daily_counts.drop("site", "status", "comment")
    recent = counts.filter(counts["date"].is_between(today - _RECENT, today))
    days = [day for day, *fish in recent.iter_rows() if any(n is not None for n in fish)]
    if days and (last := max(days)).year == today.year:
        tell(
            f"Caution: counts run to {last}, so the {today.year} season may not be over. These "
            f"figures take it as ended. {remedy}"
        )
