"""The logo and authors' pictures: the only files of a user's that a document may show."""

import io
from pathlib import Path

from PIL import Image, ImageOps

from grilse.errors import UsageError
from grilse.reports.model import Picture
from grilse.workspace import Workspace

_MOST_PIXELS = 2000
"""Along either side: 300 dots an inch across the page."""


def inside(path: Path, folder: Path) -> bool:
    """Whether the file really lies in the folder, once links and `..` are followed."""
    return path.resolve().is_relative_to(folder.resolve())


def read_picture(path: Path, most_width: float, most_height: float) -> Picture:
    """Only the pixels are kept, so nothing else that the file holds reaches the document."""
    try:
        with Image.open(path, formats=("PNG", "JPEG")) as original:
            image = ImageOps.exif_transpose(original).convert("RGBA")
    except FileNotFoundError:
        raise UsageError(f"There is no picture {path}. Put it there, or mend its name.") from None
    except (OSError, ValueError, Image.DecompressionBombError):
        raise UsageError(f"{path} is not a PNG or JPEG picture. Save it as one.") from None
    image.thumbnail((_MOST_PIXELS, _MOST_PIXELS))
    page = Image.new("RGB", image.size, "white")
    page.paste(image, mask=image)
    png = io.BytesIO()
    page.save(png, "PNG")
    return Picture(png.getvalue(), min(most_width, most_height * image.width / image.height))


def logo_path(workspace: Workspace) -> Path | None:
    name = workspace.settings.documents.logo
    if name and not inside(workspace.root / name, workspace.root):
        raise UsageError(
            f"The logo {name} is outside the workspace. Copy it in, and mend `documents.logo` "
            "in grilse.toml."
        )
    return workspace.root / name if name else None
