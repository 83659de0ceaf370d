"""The lab's logo, made small enough for every issued session to carry."""

import base64
import io
import warnings
from pathlib import Path
from typing import Any

from ..model.message import UserError, msg
from ..sessions.textfile import read_bytes

_LARGEST_FILE = 20_000_000
_MOST_PIXELS = 25_000_000
_SIZE = (500, 190)  # 300 dots an inch, as printed


def small_logo(path: str) -> str:
    """Return a PNG or JPEG file as base64 of a small PNG."""
    try:
        picture = _picture(read_bytes(Path(path).expanduser(), limit=_LARGEST_FILE))
    except UserError as error:
        raise error.at(path).at(msg("lab.logo")) from error
    except RuntimeError as error:  # "~nobody/logo.png"
        raise UserError("files.not-found").at(path).at(msg("lab.logo")) from error
    output = io.BytesIO()
    picture.quantize(64).save(output, "PNG", optimize=True)
    return base64.b64encode(output.getvalue()).decode("ascii")


def logo_picture(encoded: str) -> Any:
    try:
        return _picture(base64.b64decode(encoded))
    except (ValueError, UserError) as error:
        raise UserError("papers.bad-logo").at("issued.heading.logo") from error


def _picture(content: bytes) -> Any:
    """Return it upright, on white, and with no colour profile of its own, which PDF/A might refuse."""
    from PIL import Image, ImageOps

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            source = Image.open(io.BytesIO(content), formats=("PNG", "JPEG"))
            source.draft("RGB", (2 * _SIZE[0], 2 * _SIZE[0]))
            if source.width * source.height > _MOST_PIXELS:
                raise UserError("papers.bad-logo")
            if source.mode.startswith("I"):  # 16-bit grey, which `convert` would clip to white
                source = source.point(lambda value: value / 256)
            picture = ImageOps.exif_transpose(source).convert("RGBA")
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError) as error:
        raise UserError("papers.bad-logo") from error
    picture.thumbnail(_SIZE)
    sheet = Image.new("RGB", picture.size, "white")
    sheet.paste(picture, mask=picture)
    return sheet
