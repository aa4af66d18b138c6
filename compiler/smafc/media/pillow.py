"""Opening picture files with Pillow."""

from __future__ import annotations

import io
import warnings

from PIL import Image, ImageOps

from smafc.source.diagnostics import Fault
from smafc.source.position import Position

MAX_PIXELS = 50_000_000
# Not every format of Pillow's: some, such as EPS, start other programs.
FORMATS = ["PNG", "JPEG", "GIF", "BMP", "WEBP", "TIFF", "ICO", "PPM", "PCX", "TGA", "XBM", "AVIF"]


def open_picture(data: bytes, at: Position) -> Image.Image:
    """The first frame, upright, in RGBA."""
    Image.init()
    too_large = Fault(at, f"this picture has more than {MAX_PIXELS:,} pixels, which is the limit")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            opened = Image.open(
                io.BytesIO(data), formats=[name for name in FORMATS if name in Image.OPEN]
            )
            if opened.width * opened.height > MAX_PIXELS:
                raise too_large
            picture = ImageOps.exif_transpose(opened) or opened
            if picture.mode.startswith("I"):  # 16-bit grey, which convert() would clip
                picture = picture.convert("I").point(lambda level: level / 256).convert("L")
            return picture.convert("RGBA")
    except Fault:
        raise
    except Image.DecompressionBombError:
        raise too_large from None
    except Exception:  # Pillow's decoders raise many kinds on a damaged file.
        raise Fault(
            at, "this is not a picture that smafc can read", "use PNG, JPEG, GIF, BMP, WebP or TIFF"
        ) from None
