"""Pictures as the graphics track stores them: PNG or JPEG, and one-bit bitmaps."""

from __future__ import annotations

import io
from itertools import groupby
from typing import Any

from PIL.Image import Dither, Image, Resampling, frombytes

from smafc.media.pictures import open_picture
from smafc.score.graphics import Picture, Size, color_rgb
from smafc.screen.palette import NUMBERS, Palette, Rgb
from smafc.source.diagnostics import Fault
from smafc.source.position import Position
from smafc.source.tuples import NamedTuple

PLAIN, RUN_LENGTH = 0, 1
LONGEST_RUN, LONGEST_LITERAL = 129, 128
MOST_TO_MATCH = 256  # colours of a picture to a palette, since each takes a search
MIDDLE = 128  # A level below it is dark, and an alpha below it is transparent.


class StoredPicture(NamedTuple):
    """A picture's bytes, and what is known of its pixels."""

    data: bytes
    uses_key_color: bool = False  # for its transparent pixels
    opaque: bool = False


def run_length(data: bytes) -> bytes:
    """A run of n is NOT(n - 2) and its byte; n other bytes follow n - 1."""
    coded, waiting = bytearray(), bytearray()

    def flush() -> None:
        for start in range(0, len(waiting), LONGEST_LITERAL):
            piece = waiting[start : start + LONGEST_LITERAL]
            coded.extend([len(piece) - 1, *piece])
        waiting.clear()

    for byte, run in groupby(data):
        left = len(list(run))
        while left > 2 or (left == 2 and not waiting):  # A pair is not worth ending a literal for.
            flush()
            count = min(left, LONGEST_RUN)
            coded += bytes([~(count - 2) & 0xFF, byte])
            left -= count
        waiting += bytes([byte]) * left
    flush()
    return bytes(coded)


def _scaled(picture: Picture, size: Size) -> Image:
    image = open_picture(picture.data, picture.at)
    width, height = size
    if width % image.width == 0 and height % image.height == 0:  # Pixel art stays sharp.
        return image.resize(size, Resampling.NEAREST)
    return image.resize(size, Resampling.LANCZOS)


def _has_transparency(image: Image) -> bool:
    return min(image.getchannel("A").tobytes()) < MIDDLE


def bitmap(picture: Picture, size: Size) -> bytes:
    """The ink is what is opaque, or in a picture with no transparency what is dark."""
    image = _scaled(picture, size)
    if _has_transparency(image):
        ink = [alpha >= MIDDLE for alpha in image.getchannel("A").tobytes()]
    else:
        ink = [level < MIDDLE for level in image.convert("L").tobytes()]
    bits = "".join("1" if inked else "0" for inked in ink)
    bits += "0" * (-len(bits) % 8)  # Rows are not padded: only the end is.
    plain = int(bits, 2).to_bytes(len(bits) // 8, "big")
    width, height = size
    dimensions = (width << 12 | height).to_bytes(3, "big")
    packed = run_length(plain)
    if len(packed) < len(plain):
        return bytes([RUN_LENGTH]) + dimensions + packed
    return bytes([PLAIN]) + dimensions + plain


def _saved(image: Image, kind: str, **options: Any) -> bytes:
    file = io.BytesIO()
    image.save(file, kind, optimize=True, **options)
    return file.getvalue()


def _off_key(color: Rgb, key: int, palette: Palette) -> Rgb:
    """An opaque pixel must miss the key."""
    if key not in palette.pixel_numbers(color):
        return color
    if palette.own:
        others = [number for number in NUMBERS if palette.rgb(number) != palette.rgb(key)]
        return palette.rgb(palette.nearest(color, others or NUMBERS))
    red, _, blue = color
    _, next_green, _ = color_rgb(key ^ 4)
    return red, next_green, blue


def _indexed(solid: Image, most: int) -> tuple[Image, list[Any]]:
    """The picture as numbers of colours, and those colours. Exact if it has `most` or fewer."""
    if counts := solid.getcolors(most):
        colors: list[Any] = sorted(color for _, color in counts)
        numbers = {bytes(color): i for i, color in enumerate(colors)}
        pixels = solid.tobytes()
        indexes = bytes(numbers[pixels[i : i + 3]] for i in range(0, len(pixels), 3))
        return frombytes("P", solid.size, indexes), colors
    indexed = solid.quantize(most, dither=Dither.NONE)
    levels = indexed.getpalette() or []
    return indexed, [tuple(levels[i : i + 3]) for i in range(0, min(len(levels), 3 * most), 3)]


def _opaque_png(solid: Image) -> bytes:
    """With a palette of 256 colours, which is all that the screen has."""
    indexed, colors = _indexed(solid, 256)
    indexed.putpalette([level for color in colors for level in color])
    return _saved(indexed, "PNG")


def _keyed_png(image: Image, key: int, miss_key: bool, palette: Palette) -> bytes:
    """The file's last colour is the key, and the transparent pixels have it."""
    hidden = image.getchannel("A").point(lambda alpha: 255 if alpha < MIDDLE else 0)
    solid = image.convert("RGB")
    solid.paste((0, 0, 0), mask=hidden)
    indexed, colors = _indexed(solid, 255)
    indexed.paste(len(colors), mask=hidden)
    if miss_key:
        colors = [_off_key(color, key, palette) for color in colors]
    indexed.putpalette([level for color in (*colors, palette.rgb(key)) for level in color])
    return _saved(indexed, "PNG", transparency=len(colors))


def _smallest_opaque(solid: Image, picture: Picture) -> bytes:
    if picture.format == "jpeg":
        return _saved(solid, "JPEG", quality=picture.quality)
    forms = [_opaque_png(solid)]
    # JPEG smears drawings, so it is tried only for what has a photograph's many colours.
    if not picture.format and not solid.getcolors(256):
        forms.append(_saved(solid, "JPEG", quality=picture.quality))
    forms.append(_saved(solid, "PNG"))
    return min(forms, key=len)


def stored(picture: Picture, key: int, miss_key: bool, palette: Palette) -> StoredPicture:
    """With `miss_key`, opaque pixels of the key colour get the next colour instead."""
    if picture.one_bit:
        return StoredPicture(bitmap(picture, picture.size))
    scaled = _scaled(picture, picture.size)
    opaque = not _has_transparency(scaled)
    if picture.format == "keep":
        return StoredPicture(picture.data, opaque=opaque)
    if opaque and not miss_key:
        return StoredPicture(_smallest_opaque(scaled.convert("RGB"), picture), opaque=True)
    if picture.format == "jpeg":
        raise Fault(picture.at, "JPEG would lose this picture's transparency", "remove format jpeg")
    return StoredPicture(_keyed_png(scaled, key, miss_key, palette), uses_key_color=True)


def spare_color(data: bytes, palette: Palette, at: Position) -> int | None:
    """One that no pixel of a stored picture has."""
    solid = open_picture(data, at).convert("RGB")
    most = MOST_TO_MATCH if palette.own else solid.width * solid.height
    counts: list[Any] | None = solid.getcolors(most)
    if counts is None:
        return None
    used = {number for _, color in counts for number in palette.pixel_numbers(color)}
    return max(set(NUMBERS) - used, default=None)
