"""`init` and `demo`."""

from pathlib import Path
from typing import Annotated

import typer

from grilse.cli.printing import say


def init(folder: Annotated[Path, typer.Argument(metavar="DIR", help="Where to make it.")]) -> None:
    """Make a new workspace, with blank entry forms."""
    from grilse.ingest.new_workspace import create_workspace

    workspace = create_workspace(folder)
    say(f"Made the workspace {workspace.root}")
    say(f"Fill in forms from {folder / 'forms'}, starting with rivers and sites, and save them in")
    say(f"{folder / 'inbox'}. Then run `grilse ingest` in the workspace.")
