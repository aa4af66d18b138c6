"""Pictures as the graphics track stores them: PNG or JPEG, and one-bit bitmaps."""

from __future__ import annotations

import io
from itertools import groupby
from typing import TYPE_CHECKING, Any

from smafc.media.pictures import open_picture
from smafc.score.graphics import Picture, Size, color_byte, color_rgb, pixel_byte
from smafc.source.diagnostics import Fault

if TYPE_CHECKING:
    from PIL.Image import Image

PLAIN, RUN_LENGTH = 0, 1
LONGEST_RUN, LONGEST_LITERAL = 129, 128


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
    from PIL.Image import Resampling

    image = open_picture(picture.data, picture.at)
    whole = not (size[0] % image.width or size[1] % image.height)  # Pixel art stays sharp.
    return image.resize(size, Resampling.NEAREST if whole else Resampling.LANCZOS)


def bitmap(picture: Picture, size: Size) -> bytes:
    """The ink is what is opaque, or in a picture with no transparency what is dark."""
    image = _scaled(picture, size)
    alpha = image.getchannel("A").tobytes()
    if min(alpha) < 128:
        bits = "".join("01"[level >= 128] for level in alpha)
    else:
        bits = "".join("01"[level < 128] for level in image.convert("L").tobytes())
    bits += "0" * (-len(bits) % 8)  # Rows are not padded: only the end is.
    plain = int(bits, 2).to_bytes(len(bits) // 8, "big")
    kind, data = min((PLAIN, plain), (RUN_LENGTH, run_length(plain)), key=lambda form: len(form[1]))
    return bytes([kind]) + (size[0] << 12 | size[1]).to_bytes(3, "big") + data


def _saved(image: Image, kind: str, **options: Any) -> bytes:
    file = io.BytesIO()
    image.save(file, kind, optimize=True, **options)
    return file.getvalue()


def _off_key(color: tuple[int, int, int], key: int) -> tuple[int, int, int]:
    """A phone may round or truncate to 3:3:2. Either way an opaque pixel must miss the key."""
    red, _, blue = color
    if key not in (color_byte(*color), pixel_byte(*color)):
        return color
    return red, color_rgb(key ^ 4)[1], blue


def _paletted(image: Image, key: int | None) -> bytes:
    """Exact if there are 256 colours or fewer, which is all that the screen has."""
    from PIL import Image

    hidden = image.getchannel("A").point(lambda level: 255 * (level < 128))
    solid = image.convert("RGB")
    solid.paste((0, 0, 0), mask=hidden)
    most = 256 - (key is not None)
    if counts := solid.getcolors(most):
        colors: list[Any] = sorted(color for _, color in counts)
        numbers = {bytes(color): i for i, color in enumerate(colors)}
        pixels = solid.tobytes()
        indexed = Image.frombytes(
            "P", solid.size, bytes(numbers[pixels[i : i + 3]] for i in range(0, len(pixels), 3))
        )
    else:
        indexed = solid.quantize(most, dither=Image.Dither.NONE)
        levels = indexed.getpalette() or []
        colors = [tuple(levels[i : i + 3]) for i in range(0, min(len(levels), 3 * most), 3)]
    if key is None:
        indexed.putpalette([level for color in colors for level in color])
        return _saved(indexed, "PNG")
    indexed.paste(len(colors), mask=hidden)
    indexed.putpalette(
        [
            level
            for color in (*(_off_key(c, key) for c in colors), color_rgb(key))
            for level in color
        ]
    )
    return _saved(indexed, "PNG", transparency=len(colors))


def image(picture: Picture, key: int) -> tuple[bytes, bool | None]:
    """The file to store, and whether it needs the key colour. A kept file is not asked."""
    if picture.format == "keep":
        return picture.data, None
    scaled = _scaled(picture, picture.size)
    if min(scaled.getchannel("A").tobytes()) < 128:
        if picture.format == "jpeg":
            raise Fault(
                picture.at, "JPEG would lose this picture's transparency", "remove format jpeg"
            )
        return _paletted(scaled, key), True
    solid = scaled.convert("RGB")
    forms = [] if picture.format == "jpeg" else [_paletted(scaled, None)]
    # JPEG smears drawings, so it is tried only for what has a photograph's many colours.
    if picture.format == "jpeg" or (not picture.format and not solid.getcolors(256)):
        forms.append(_saved(solid, "JPEG", quality=picture.quality))
    if picture.format != "jpeg":
        forms.append(_saved(solid, "PNG"))
    return min(forms, key=len), False
