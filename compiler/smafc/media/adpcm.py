"""Yamaha's 4-bit ADPCM."""

from __future__ import annotations

from collections.abc import Iterable

MIN_STEP, MAX_STEP = 127, 24576
STEP_SCALE = (230, 230, 230, 230, 307, 409, 512, 614)  # in 256ths


def encode(samples: Iterable[int]) -> bytearray:
    """16-bit samples to codes, one a byte. It follows the decoder, so errors do not add up."""
    codes = bytearray()
    level, step = 0, MIN_STEP
    # Plain comparisons in place of min and max make this loop twice as fast.
    for sample in samples:
        gap = sample - level
        size = (gap if gap > 0 else -gap) * 4 // step
        size = size if size < 7 else 7
        change = step * (2 * size + 1) >> 3
        if gap < 0:
            level = level - change if level - change > -32768 else -32768
            codes.append(size | 8)
        else:
            level = level + change if level + change < 32767 else 32767
            codes.append(size)
        step = step * STEP_SCALE[size] >> 8
        step = MIN_STEP if step < MIN_STEP else MAX_STEP if step > MAX_STEP else step
    return codes


def decode(codes: Iterable[int]) -> list[int]:
    samples = []
    level, step = 0, MIN_STEP
    for code in codes:
        change = step * (2 * (code & 7) + 1) >> 3
        level = max(-32768, level - change) if code & 8 else min(32767, level + change)
        step = max(MIN_STEP, min(MAX_STEP, step * STEP_SCALE[code & 7] >> 8))
        samples.append(level)
    return samples
