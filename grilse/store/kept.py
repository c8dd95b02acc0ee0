"""Each received file, kept under its hash so that any stored row can be shown in its source."""

import hashlib
from pathlib import Path

from grilse.atomic import write_bytes
from grilse.errors import GrilseError


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def kept_path(store: Path, sha256: str) -> Path:
    return store / "files" / sha256[:2] / sha256


def keep(store: Path, sha256: str, content: bytes) -> None:
    path = kept_path(store, sha256)
    if not path.is_file() or digest(path.read_bytes()) != sha256:
        write_bytes(path, content)


def recall(store: Path, sha256: str) -> bytes:
    path = kept_path(store, sha256)
    if not path.is_file() or digest(content := path.read_bytes()) != sha256:
        raise GrilseError(
            f"The kept copy {path} is missing or damaged. Restore a backup, or put the original "
            "file there under that name."
        )
    return content
