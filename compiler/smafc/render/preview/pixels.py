"""A picture as the page and the video draw it."""

from __future__ import annotations

from base64 import b64encode
from typing import Any

import numpy as np
from numpy.typing import NDArray

from smafc.media.pictures import open_picture
from smafc.score.graphics import Picture, pixel_byte


def picture_bytes(picture: Picture) -> NDArray[np.uint8]:
    """A byte a pixel, in rows: ink or not for a bitmap, else one of the screen's 256 colours."""
    levels = np.asarray(open_picture(picture.data, picture.at), np.int32)
    red, green, blue, _ = np.moveaxis(levels, -1, 0)
    pixels = red < 128 if picture.one_bit else pixel_byte(red, green, blue)
    return np.asarray(pixels, np.uint8)


def picture_data(picture: Picture) -> dict[str, Any]:
    return {
        "size": picture.size,
        "oneBit": picture.one_bit,
        "pixels": b64encode(picture_bytes(picture).tobytes()).decode(),
    }
