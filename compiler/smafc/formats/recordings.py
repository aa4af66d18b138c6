"""A recording's sound, as numbers."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from smafc.media import adpcm, audio
from smafc.score.sounds import Recording
from smafc.source.lazy import lazy
from smafc.source.position import Position

_decode_file: Callable[[bytes, Position], NDArray[np.float32]] = lazy("smafc.media.sndfile:decode")


def decoded(recording: Recording, at: Position) -> NDArray[np.floating]:
    """One row a frame and one column a channel, from -1 to 1."""
    if recording.kind != "adpcm":
        return _decode_file(recording.data, at)
    packed = np.frombuffer(audio.wave_chunks(recording.data)[b"data"], np.uint8)
    codes = np.column_stack([packed & 15, packed >> 4]).reshape(-1, recording.channels)
    levels: NDArray[np.floating] = np.array([adpcm.decode(c.tolist()) for c in codes.T], float)
    return levels.T / 32768
