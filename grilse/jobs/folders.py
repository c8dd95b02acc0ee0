"""Putting one folder in the place of another, without links and without a moment with neither."""

import ctypes
import os
import shutil
import sys
from pathlib import Path

from grilse.atomic import replacing

_AT_FDCWD = -100
_EXCHANGE = 2
"""Linux's RENAME_EXCHANGE and macOS's RENAME_SWAP."""


def files_under(folder: Path) -> list[str]:
    found = (path for path in folder.rglob("*") if path.is_file())
    return sorted(path.relative_to(folder).as_posix() for path in found)


def copy_file(source: Path, target: Path) -> None:
    """The copy keeps its source's time, so that a sync tool sees no change where there is none."""
    status = source.stat()
    with replacing(target) as draft:
        shutil.copyfile(source, draft)
        os.utime(draft, ns=(status.st_atime_ns, status.st_mtime_ns))


def replace_folder(draft: Path, folder: Path, last: str) -> None:
    """Afterwards `draft` holds only leftovers.

    Where folders cannot be exchanged (Windows, network shares), files move in one at a time, each
    by rename. The file named `last` moves last, so that it vouches for the others.
    """
    if not folder.exists():
        folder.parent.mkdir(parents=True, exist_ok=True)
        draft.rename(folder)
    elif not exchange(draft, folder):
        new = [name for name in files_under(draft) if name != last]
        for name in new:
            if not _same(draft / name, folder / name):
                (folder / name).parent.mkdir(parents=True, exist_ok=True)
                (draft / name).replace(folder / name)
        for name in set(files_under(folder)) - {*new, last}:
            (folder / name).unlink()
        for inner in sorted(folder.rglob("*"), reverse=True):
            if inner.is_dir() and not any(inner.iterdir()):
                inner.rmdir()
        (draft / last).replace(folder / last)


def exchange(one: Path, other: Path) -> bool:
    """Swap two folders in one step, if the system and the file system can."""
    if sys.platform == "win32":
        return False
    system, paths = ctypes.CDLL(None), (os.fsencode(one), os.fsencode(other))
    if hasattr(system, "renameat2"):
        return bool(system.renameat2(_AT_FDCWD, paths[0], _AT_FDCWD, paths[1], _EXCHANGE) == 0)
    return hasattr(system, "renamex_np") and system.renamex_np(*paths, _EXCHANGE) == 0


def _same(new: Path, old: Path) -> bool:
    """Windows cannot replace a file that someone is reading, so one that is right is left."""
    return old.is_file() and new.read_bytes() == old.read_bytes()
