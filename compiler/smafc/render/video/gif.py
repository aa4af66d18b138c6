"""Writes a GIF with Pillow, a frame at a time. `Image.save` would hold them all in memory."""

from __future__ import annotations

from collections.abc import Iterable
from typing import BinaryIO

from PIL import GifImagePlugin, Image, ImageChops

from smafc.render.video.frames import FRAME_MS, Shot

FOR_EVER = 0
LEAVE_IN_PLACE = 1  # what becomes of a frame when the next is drawn
TRAILER = b";"


def write_gif(shots: Iterable[Shot], file: BinaryIO) -> None:
    """Each frame holds only the rectangle that has changed, with a palette of its own."""
    previous: Image.Image | None = None
    for image, _, frames in shots:
        if previous is None:
            header, _ = GifImagePlugin.getheader(image.quantize(), info={"loop": FOR_EVER})
            file.writelines(header)
            changed = (0, 0, *image.size)
        else:
            changed = ImageChops.difference(image, previous).getbbox() or (0, 0, 1, 1)
        frame = GifImagePlugin.getdata(
            image.crop(changed).quantize(),
            changed[:2],
            duration=frames * FRAME_MS,
            disposal=LEAVE_IN_PLACE,
            include_color_table=True,
        )
        file.writelines(frame)
        previous = image
    file.write(TRAILER)
