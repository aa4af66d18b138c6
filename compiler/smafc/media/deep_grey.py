"""Grey pictures of more than 8 bits, whose levels Pillow's convert() would clip at 255."""

from __future__ import annotations

import numpy as np
from PIL import Image

BITS_PER_SAMPLE, PHOTOMETRIC = 258, 262  # tags of TIFF
WHITE_IS_ZERO = 0


def _full_level(picture: Image.Image, tags: dict[int, int]) -> float:
    if picture.mode == "F":
        return 1
    if tags and picture.mode == "I":  # signed, or of 32 bits, and seldom filled
        return 255
    bits = np.ravel(tags.get(BITS_PER_SAMPLE, 16))[0]
    return float(2**bits - 1)


def to_eight_bits(picture: Image.Image, tags: dict[int, int]) -> tuple[Image.Image, bool]:
    """Also whether its levels went past black or white, and were squeezed in."""
    levels = np.asarray(picture).astype(np.float32)
    full = _full_level(picture, tags)
    finite = levels[np.isfinite(levels)]
    low, high = float(finite.min(initial=0)), float(finite.max(initial=full))
    shares = np.nan_to_num((levels - low) / (high - low), posinf=1, neginf=0)
    if tags.get(PHOTOMETRIC) == WHITE_IS_ZERO:
        shares = 1 - shares
    grey = Image.fromarray(np.rint(255 * shares).astype(np.uint8))
    if "transparency" in picture.info:
        grey.putalpha(Image.fromarray(levels != picture.info["transparency"]))
    return grey, (low, high) != (0, full)
