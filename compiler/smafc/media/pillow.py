"""Opening picture files with Pillow."""

from __future__ import annotations

import io
import warnings
from collections.abc import Callable
from typing import Any

from PIL import ExifTags, Image, ImageOps, UnidentifiedImageError

from smafc.media.pictures import PictureFile
from smafc.source.diagnostics import Fault
from smafc.source.lazy import lazy
from smafc.source.position import Position

MAX_PIXELS = 50_000_000
# Not every format of Pillow's: some, such as EPS, start other programs.
FORMATS = ["PNG", "JPEG", "GIF", "BMP", "WEBP", "TIFF", "ICO", "PPM", "PCX", "TGA", "XBM", "AVIF"]
TURNED = range(2, 9)  # EXIF's orientations, other than upright
PNG_DEPTH_AT = 24  # the byte that has the bits of a sample

_to_eight_bits: Callable[[Image.Image, dict[int, Any]], tuple[Image.Image, bool]] = lazy(
    "smafc.media.deep_grey:to_eight_bits"
)
_to_srgb: Callable[[Image.Image, bytes], Image.Image] = lazy("smafc.media.color_profile:to_srgb")


def read_picture(data: bytes, at: Position) -> PictureFile:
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
            return _decoded(opened, data)
    except Fault:
        raise
    except Image.DecompressionBombError:
        raise too_large from None
    except UnidentifiedImageError:
        raise Fault(
            at, "this is not a picture that smafc can read", "use PNG, JPEG, GIF, BMP, WebP or TIFF"
        ) from None
    except Exception:  # Pillow's decoders raise many kinds on a damaged file.
        raise Fault(at, "this picture is damaged or cut short", "save it again") from None


def _decoded(opened: Image.Image, data: bytes) -> PictureFile:
    # A camera's JPEG may hold a preview or a depth map as a further frame.
    animated = opened.format != "MPO" and getattr(opened, "is_animated", False)
    turned = opened.getexif().get(ExifTags.Base.Orientation) in TURNED
    picture, squeezed = ImageOps.exif_transpose(opened) or opened, False
    if picture.mode.startswith(("I", "F")):
        picture, squeezed = _to_eight_bits(picture, dict(getattr(opened, "tag_v2", {})))
    elif opened.format == "PNG" and "transparency" in picture.info:
        _scale_clear_color(picture, data[PNG_DEPTH_AT])
    if profile := opened.info.get("icc_profile"):
        pixels = _to_srgb(picture, profile)
    else:
        pixels = picture.convert("RGBA")
    pixels.info.clear()  # Pillow would carry a profile or a comment into what is saved.
    return PictureFile(
        pixels,
        more_frames=animated,
        squeezed=squeezed,
        turned=turned,
        progressive=bool(opened.info.get("progressive")),
        cmyk=opened.mode == "CMYK",
    )


def _scale_clear_color(picture: Image.Image, depth: int) -> None:
    """Pillow brings a PNG's pixels to 8 bits, but not the colour that it says is transparent."""
    clear = picture.info["transparency"]
    if picture.mode == "RGB" and depth == 16:
        picture.info["transparency"] = tuple(level >> 8 for level in clear)
    elif picture.mode == "L" and clear < 2**depth:
        picture.info["transparency"] = clear * 255 // (2**depth - 1)
