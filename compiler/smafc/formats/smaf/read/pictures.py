"""A graphics track's pictures and bitmaps."""

from __future__ import annotations

import io

from smafc.media.binary import Stream
from smafc.media.pictures import open_picture
from smafc.score.graphics import (
    Picture,
)
from smafc.source.diagnostics import Fault

LONGEST_SIDE = 2047


def read_bitmap(stream: Stream) -> Picture | None:
    """As a PNG file with black ink."""
    from PIL import Image

    kind, size = stream.byte(), divmod(stream.number(3), 4096)
    if kind > 1 or not all(0 < side <= LONGEST_SIDE for side in size):
        return None
    count = size[0] * size[1]
    data = bytearray(b"" if kind else stream.rest())
    while stream and 8 * len(data) < count:
        head = stream.byte()
        data += stream.take(head + 1) if head < 128 else stream.take(1) * (257 - head)
    bits = f"{int.from_bytes(data, 'big'):0{8 * len(data)}b}".ljust(count, "0")[:count]
    file = io.BytesIO()
    Image.frombytes("L", size, bits.encode().translate(bytes.maketrans(b"01", b"\xff\0"))).convert(
        "1"
    ).save(file, "PNG", optimize=True)
    return Picture(file.getvalue(), size, True, stream.at)


def read_image(stream: Stream) -> Picture | None:
    try:
        size = open_picture(stream.data, stream.at).size
    except Fault:
        return None
    keep = stream.data.startswith((b"\x89PNG", b"\xff\xd8"))
    return (
        Picture(stream.data, size, False, stream.at, "keep" * keep)
        if max(size) <= LONGEST_SIDE
        else None
    )
