"""Opening picture files. Pillow is imported only by a song that has one."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from smafc.source.lazy import lazy
from smafc.source.position import Position
from smafc.source.tuples import NamedTuple

if TYPE_CHECKING:
    from PIL.Image import Image


class PictureFile(NamedTuple):
    """A picture's pixels, and what else was found in its file."""

    pixels: Image  # the first frame, upright, in sRGB with alpha, and with no metadata
    more_frames: bool
    squeezed: bool  # Its levels went past black or white.
    turned: bool  # It is stored on its side or mirrored, with a note that says so.
    progressive: bool
    cmyk: bool


read_picture: Callable[[bytes, Position], PictureFile] = lazy("smafc.media.pillow:read_picture")


def open_picture(data: bytes, at: Position) -> Image:
    return read_picture(data, at).pixels
