"""Sound as numbers: one row a frame and one column a channel, from -1 to 1."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from smafc.media import adpcm, audio
from smafc.source.lazy import lazy
from smafc.source.position import Position

Levels = NDArray[np.floating]

_decode_file: Callable[[bytes, Position], Levels] = lazy("smafc.media.sndfile:decode")


def decode(data: bytes, kind: str, channels: int, at: Position) -> Levels:
    """The sound of a file that `audio.probe` has looked at."""
    if kind != "adpcm":
        return _decode_file(data, at)
    packed = np.frombuffer(audio.wave_chunks(data)[b"data"], np.uint8)
    codes = np.column_stack([packed & 15, packed >> 4]).reshape(-1, channels)
    samples = np.array([np.fromiter(adpcm.decode(side.tobytes()), np.int16) for side in codes.T])
    levels: Levels = samples.T / 32768
    return levels


def float_wave_file(levels: Levels, rate: int) -> bytes:
    """A WAV file that neither rounds nor clips them."""
    _, channels = levels.shape
    return audio.wave_file(levels.astype("<f4").tobytes(), audio.FLOAT, channels, rate, 32)
