"""Options that several commands share."""

from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from grilse.schemas.years import FIRST_YEAR, LAST_YEAR

if TYPE_CHECKING:
    from grilse.workspace import Workspace


def _day(text: str) -> date:
    try:
        day = date.fromisoformat(text)
    except ValueError:
        raise typer.BadParameter(f"{text!r} is not a date. Write it as 1999-07-20.") from None
    if not FIRST_YEAR <= day.year <= LAST_YEAR:
        raise typer.BadParameter(f"Give a date from {FIRST_YEAR} to {LAST_YEAR}, not {text}.")
    return day


WorkspaceOption = Annotated[
    Path | None,
    typer.Option(
        "--workspace",
        "-w",
        metavar="DIR",
        help="The workspace. Default: GRILSE_WORKSPACE, else the current folder.",
    ),
]
DateOption = Annotated[
    date | None,
    typer.Option(
        "--date", parser=_day, metavar="YYYY-MM-DD", help="Use nothing observed after this day."
    ),
]
YearOption = Annotated[
    int | None,
    typer.Option(
        "--year", min=FIRST_YEAR, max=LAST_YEAR, help="The season. Default: the latest with data."
    ),
]
RevisionOption = Annotated[
    int | None,
    typer.Option("--revision", min=0, help="Read the record as it stood at this revision."),
]
AuthorOption = Annotated[
    str | None,
    typer.Option("--by", metavar="NAME", help="Who the record should name. Default: your login."),
]
JsonOption = Annotated[bool, typer.Option("--json", help="Print JSON for other programs.")]


def open_workspace(root: Path | None) -> "Workspace":
    from grilse.workspace import Workspace

    return Workspace.open(root)
