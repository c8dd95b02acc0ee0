"""Short connections to the store, each waiting its turn.

DuckDB lets in one writing process or any number of reading ones, and fails at once otherwise. A
lock file turns that failure into a wait, so that commands work while the service runs.
"""

import shutil
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import duckdb
from duckdb import DuckDBPyConnection
from filelock import FileLock, Timeout

from grilse.atomic import replacing
from grilse.errors import GrilseError
from grilse.store import migrations
from grilse.store.rewriting import Config, rewriting

DATABASE_FILE = "grilse.duckdb"
TURN_WAIT_S = 600.0
"""How long to wait for another Grilse process."""
OUTSIDER_WAIT_S = 15.0
"""How long to wait for a program, such as R, that has the database open."""

_DAMAGED = "Corrupt database file"
_CONFIG: Config = {
    "autoinstall_known_extensions": False,
    "autoload_known_extensions": False,
    "python_enable_replacements": False,
    "storage_compatibility_version": "v1.0.0",  # so that older R clients can open the file
    "memory_limit": "1GB",
}


class Database:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.path = folder / DATABASE_FILE
        self._was_current = False

    @contextmanager
    def reading(self) -> Iterator[DuckDBPyConnection]:
        with self._turn(), self._current(read_only=True) as connection:
            yield connection

    @contextmanager
    def writing(self) -> Iterator[DuckDBPyConnection]:
        """One transaction: committed if the block ends well, and otherwise undone."""
        with self._turn():
            self._current(read_only=False).close()
            with rewriting(self.path, _CONFIG) as connection:
                yield connection

    @contextmanager
    def changing(self) -> Iterator[None]:
        """Held from validating a change to committing it. Readers are not kept out."""
        with self._locked("changes.lock"):
            yield

    @contextmanager
    def _turn(self) -> Iterator[None]:
        with self._locked("database.lock"):
            try:
                yield
            except Exception as error:
                if _DAMAGED in str(error):  # by its words, as Polars may be the one to raise it
                    raise GrilseError(
                        f"The store {self.path} is damaged: {error}\nKeep this workspace as it is, "
                        "and `grilse restore` a backup into a new folder."
                    ) from error
                if not isinstance(error, duckdb.OperationalError | duckdb.FatalException | OSError):
                    raise
                raise GrilseError(
                    f"The store {self.path} could not be used: {error}\nCheck that the disk has "
                    "space and the folder is writable, then run `grilse doctor`."
                ) from error

    @contextmanager
    def _locked(self, name: str) -> Iterator[None]:
        lock = FileLock(self.folder / name, timeout=TURN_WAIT_S)
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
            lock.acquire(poll_interval=0.02)
        except Timeout:
            raise GrilseError(
                f"Another Grilse command has kept {self.folder} busy for {TURN_WAIT_S:.0f} s. "
                "Try again when it has ended."
            ) from None
        try:
            yield
        finally:
            lock.release()

    def _current(self, *, read_only: bool) -> DuckDBPyConnection:
        """Connect to a store in today's format. Its format is first read without writing."""
        if not self.path.exists():
            if (self.folder / "files").exists():
                raise GrilseError(
                    f"{self.path} is missing, though files have been received. Put it back, or use "
                    f"`grilse restore`. To start a new record instead, move {self.folder} away."
                )
            with rewriting(self.path, _CONFIG) as connection:
                migrations.create(connection)
        connection = self._connect(read_only=read_only or not self._was_current)
        try:
            version, complete = migrations.stored_version(connection)
        except (duckdb.CatalogException, KeyError):
            connection.close()
            raise GrilseError(
                f"{self.path} is not a Grilse store. Put a backup in its place with "
                "`grilse restore`."
            ) from None
        is_current = version == migrations.FORMAT_VERSION and complete
        if is_current and (read_only or self._was_current):
            self._was_current = True
            return connection
        connection.close()
        if version > migrations.FORMAT_VERSION:
            raise GrilseError(
                f"{self.path} has format {version}, and this Grilse reads up to format "
                f"{migrations.FORMAT_VERSION}. It was left untouched. Install a newer Grilse."
            )
        if not is_current:
            self._upgrade(version)
        return self._connect(read_only=read_only)

    def _upgrade(self, version: int) -> None:
        self._connect(read_only=False).close()
        if version < migrations.FORMAT_VERSION:
            with replacing(self.path.with_suffix(f".format-{version}.duckdb")) as copy:
                shutil.copyfile(self.path, copy)
        with rewriting(self.path, _CONFIG) as connection:
            migrations.upgrade(connection, version)

    def _connect(self, *, read_only: bool) -> DuckDBPyConnection:
        """Opening it to write waits out other programs, and folds in any log that one has left."""
        deadline = time.monotonic() + OUTSIDER_WAIT_S
        while True:
            try:
                return duckdb.connect(self.path, read_only=read_only, config=_CONFIG)
            except duckdb.IOException as error:
                if not any(sign in str(error) for sign in ("set lock", "another process")):
                    raise
                if time.monotonic() > deadline:
                    raise GrilseError(
                        f"Another program has {self.path} open. Close its connection and try again."
                    ) from error
                time.sleep(0.1)
