"""Recordings, brought to the rate of the mix."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import soxr

from smafc.formats.recordings import decoded
from smafc.render.sound.steps import FADE_SECONDS, PIECE, RATE, Floats
from smafc.score.sounds import Sample
from smafc.source.tuples import NamedTuple

RECORDING_GAIN = 2  # A recording is seldom near its peak, and an operator always is.
FADE_IN_SECONDS = 0.001


class Clip(NamedTuple):
    """One channel of a recording."""

    levels: Floats  # from -1 to 1
    rate: int

    def seconds(self, held: float) -> float:
        """How long a note sounds."""
        return min(held, len(self.levels) / self.rate)


def clips_of(sample: Sample) -> list[Clip]:
    """One clip, or the left and the right."""
    rate = sample.recording.rate
    if sample.coding == "twinvq":  # There is no decoder for it.
        return [Clip(np.zeros(0, np.float32), rate)]
    levels = decoded(sample.recording, sample.at).astype(np.float32)
    levels.clip(-1, 1, out=levels)
    sides = levels.T if levels.shape[1] <= 2 else [levels.mean(axis=1)]
    return [Clip(np.ascontiguousarray(side), rate) for side in sides]


def clip_pieces(clip: Clip, seconds: float) -> Iterator[Floats]:
    """The first seconds of the clip, with soft edges."""
    count = round(seconds * clip.rate)
    resampler = soxr.ResampleStream(clip.rate, RATE, 1)
    size = max(PIECE * clip.rate // RATE, 1)
    for first in range(0, count, size):
        levels = clip.levels[first : min(first + size, count)]
        times = (first + np.arange(len(levels))) / clip.rate
        edges = np.minimum(times / FADE_IN_SECONDS, (seconds - times) / FADE_SECONDS).clip(0, 1)
        shaped = (RECORDING_GAIN * levels * edges).astype(np.float32)
        resampled = resampler.resample_chunk(shaped, last=first + size >= count)
        for start in range(0, len(resampled), PIECE):
            yield resampled[start : start + PIECE]
