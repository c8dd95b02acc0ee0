"""Changing a DuckDB file by way of a copy, which then takes its place.

DuckDB's checkpoint overwrites blocks that are still in use. A kill part-way through one of those
writes leaves a block that fails its checksum, and the file then does not open at all.
"""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TypeAlias

import duckdb
from duckdb import DuckDBPyConnection

from grilse.atomic import replacing

Config: TypeAlias = dict[str, str | bool | int | float | list[str]]


@contextmanager
def rewriting(path: Path, config: Config) -> Iterator[DuckDBPyConnection]:
    """One transaction on the file, or on a new one. The caller keeps all other writers out."""
    path = path.resolve()
    _sweep_drafts(path)
    try:
        with replacing(path) as draft:
            if path.exists():
                _copy(path, draft)
            with duckdb.connect(draft, config=config) as connection:
                connection.begin()
                yield connection
                connection.commit()
                # Closing does this too but hides a failure, which would leave the change behind.
                connection.execute("CHECKPOINT")
    finally:
        _sweep_drafts(path)


def _copy(path: Path, draft: Path) -> None:
    """With its permissions, group and owner, as far as the system lets this user keep them."""
    shutil.copyfile(path, draft)
    with suppress(OSError):
        shutil.copymode(path, draft)
    if hasattr(os, "chown"):
        with suppress(OSError):
            os.chown(draft, -1, path.stat().st_gid)
            os.chown(draft, path.stat().st_uid, -1)


def _sweep_drafts(path: Path) -> None:
    """Copies that a kill or a failure has left, with DuckDB's log and spill folder for each."""
    for leftover in path.parent.glob(f".*.part{path.suffix}*"):
        with suppress(OSError):
            if leftover.is_dir():
                shutil.rmtree(leftover)
            else:
                leftover.unlink()
