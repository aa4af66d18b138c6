"""A picture as the page and the video draw it."""

from __future__ import annotations

from base64 import b64encode
from typing import Any

import numpy as np
from numpy.typing import NDArray

from smafc.media.pictures import open_picture
from smafc.score.graphics import Picture, pixel_byte
from smafc.screen.palette import Palette


def _nearest_numbers(levels: NDArray[np.int32], palette: Palette) -> NDArray[np.uint8]:
    """One colour at a time, so that a large picture needs little memory."""
    numbers = np.zeros(levels.shape[:-1], np.uint8)
    least = np.full(numbers.shape, np.inf)
    for number, color in enumerate(palette.table()):
        distance = np.square(levels - color).sum(axis=-1)
        numbers[distance < least] = number
        least = np.minimum(least, distance)
    return numbers


def picture_bytes(picture: Picture, palette: Palette) -> NDArray[np.uint8]:
    """A byte a pixel, in rows: ink or not for a bitmap, else one of the screen's 256 colours."""
    levels = np.asarray(open_picture(picture.data, picture.at), np.int32)
    if palette.own and not picture.one_bit:
        return _nearest_numbers(levels[..., :3], palette)
    red, green, blue, _ = np.moveaxis(levels, -1, 0)
    pixels = red < 128 if picture.one_bit else pixel_byte(red, green, blue)
    return np.asarray(pixels, np.uint8)


def picture_data(picture: Picture, palette: Palette) -> dict[str, Any]:
    return {
        "size": picture.size,
        "oneBit": picture.one_bit,
        "pixels": b64encode(picture_bytes(picture, palette).tobytes()).decode(),
    }
