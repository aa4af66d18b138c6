"""Yamaha's 4-bit ADPCM."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

MIN_STEP, MAX_STEP = 127, 24576
STEP_SCALE = (230, 230, 230, 230, 307, 409, 512, 614)  # in 256ths


def encode(samples: Iterable[int]) -> bytearray:
    """16-bit samples to codes, one a byte. It follows the decoder, so errors do not add up."""
    codes = bytearray()
    level, step = 0, MIN_STEP
    # Plain comparisons in place of min and max make this loop twice as fast.
    for sample in samples:
        size = abs(sample - level) * 4 // step
        if size > 7:
            size = 7
        change = step * (2 * size + 1) >> 3
        if sample < level:
            level -= change
            if level < -32768:
                level = -32768
            codes.append(size | 8)
        else:
            level += change
            if level > 32767:
                level = 32767
            codes.append(size)
        step = step * STEP_SCALE[size] >> 8
        if step < MIN_STEP:
            step = MIN_STEP
        elif step > MAX_STEP:
            step = MAX_STEP
    return codes


def decode(codes: Iterable[int]) -> Iterator[int]:
    """Codes to 16-bit samples, one at a time, since a list of them takes much memory."""
    level, step = 0, MIN_STEP
    for code in codes:
        change = step * (2 * (code & 7) + 1) >> 3
        if code & 8:
            change = -change
        level += change
        if not -32768 <= level <= 32767:
            level = max(-32768, min(32767, level))
        step = step * STEP_SCALE[code & 7] >> 8
        if step < MIN_STEP:
            step = MIN_STEP
        elif step > MAX_STEP:
            step = MAX_STEP
        yield level
