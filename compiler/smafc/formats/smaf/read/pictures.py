"""A graphics track's pictures and bitmaps."""

from __future__ import annotations

import io

from PIL import Image

from smafc.media.binary import Stream
from smafc.media.pictures import open_picture
from smafc.score.graphics import (
    Picture,
)
from smafc.source.diagnostics import Fault

LONGEST_SIDE = 2047
PLAIN, RUN_LENGTH = 0, 1


def _expand_runs(stream: Stream, dots: int) -> bytes:
    data = bytearray()
    while stream and 8 * len(data) < dots:
        head = stream.byte()
        if head < 128:
            data += stream.take(head + 1)
        else:
            data += stream.take(1) * (257 - head)
    return bytes(data)


def read_bitmap(stream: Stream) -> Picture | None:
    """As a PNG file with black ink."""
    coding = stream.byte()
    width, height = size = divmod(stream.number(3), 4096)
    if coding not in (PLAIN, RUN_LENGTH) or not all(0 < side <= LONGEST_SIDE for side in size):
        return None
    count = width * height
    data = _expand_runs(stream, count) if coding == RUN_LENGTH else stream.rest()
    bits = f"{int.from_bytes(data, 'big'):0{8 * len(data)}b}".ljust(count, "0")[:count]
    file = io.BytesIO()
    grays = bits.encode().translate(bytes.maketrans(b"01", b"\xff\0"))
    Image.frombytes("L", size, grays).convert("1").save(file, "PNG", optimize=True)
    return Picture(file.getvalue(), size, True, stream.at)


def read_image(stream: Stream) -> Picture | None:
    try:
        size = open_picture(stream.data, stream.at).size
    except Fault:
        return None
    if max(size) > LONGEST_SIDE:
        return None
    png_or_jpeg = stream.data.startswith((b"\x89PNG", b"\xff\xd8"))
    return Picture(stream.data, size, False, stream.at, "keep" if png_or_jpeg else "")
