"""Audio files through libsndfile. It is slow to import, so only a song with samples pays."""

from __future__ import annotations

import io

import numpy as np
import soundfile
from numpy.typing import NDArray

from smafc.source.diagnostics import Fault
from smafc.source.position import Position


def probe(data: bytes, at: Position) -> tuple[str, int, int, int]:
    """The kind of coding, the rate, the channels and the frames."""
    try:
        info = soundfile.info(io.BytesIO(data))
    except (soundfile.SoundFileError, RuntimeError):
        raise Fault(
            at, "this is not an audio file that smafc can read", "use WAV, FLAC, AIFF, Ogg or MP3"
        ) from None
    kind = "mp3" if info.format == "MP3" else "pcm"
    return kind, info.samplerate, info.channels, info.frames


def decode(data: bytes, at: Position) -> NDArray[np.float32]:
    """One row a frame and one column a channel, from -1 to 1."""
    try:
        frames, _ = soundfile.read(io.BytesIO(data), dtype="float32", always_2d=True)
    except (soundfile.SoundFileError, RuntimeError, ValueError):
        raise Fault(at, "this recording is damaged") from None
    return np.nan_to_num(np.asarray(frames, np.float32), posinf=1, neginf=-1)
