"""Opening audio files. The libraries are slow to import, so only a song with samples pays."""

from __future__ import annotations

import io
import struct
from typing import TYPE_CHECKING

from smafc.source.diagnostics import Fault
from smafc.source.position import Position

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

SUFFIXES = (".wav", ".flac", ".aiff", ".aif", ".aifc", ".ogg", ".oga", ".opus", ".mp3")
YAMAHA_ADPCM = 0x20  # WAV's format tag. libsndfile does not read it.
PCM = 1
MAX_SECONDS = 2000
MAX_VALUES = 100_000_000


def wave_chunks(data: bytes) -> dict[bytes, bytes]:
    found: dict[bytes, bytes] = {}
    at = 12 if data[:4] == b"RIFF" and data[8:12] == b"WAVE" else len(data)
    while at + 8 <= len(data) and b"data" not in found:
        size = int.from_bytes(data[at + 4 : at + 8], "little")
        found[data[at : at + 4]] = data[at + 8 : at + 8 + size]
        at += 8 + size + size % 2
    return found


def wave_file(data: bytes, tag: int, channels: int, rate: int, bits: int) -> bytes:
    block = max(channels * bits // 8, 1)
    form = struct.pack("<HHIIHH", tag, channels, rate, rate * channels * bits // 8, block, bits)
    form += bytes(2) * (tag != PCM)
    body = (
        b"WAVEfmt "
        + struct.pack("<I", len(form))
        + form
        + b"data"
        + struct.pack("<I", len(data))
        + data
        + bytes(len(data) % 2)
    )
    return b"RIFF" + struct.pack("<I", len(body)) + body


def probe(data: bytes, at: Position) -> tuple[str, int, int, int]:
    """The kind of coding, the rate, the channels and the frames."""
    found = _probe_yamaha(data) or _probe_library(data, at)
    _, rate, channels, frames = found
    if not (frames > 0 and rate and channels):
        raise Fault(at, "this recording is empty")
    if frames > MAX_SECONDS * rate or frames * channels > MAX_VALUES:
        message = f"this recording is past the limit of {MAX_SECONDS:,} s or {MAX_VALUES:,} values"
        raise Fault(at, message, "cut it, or save it at a lower rate")
    return found


def _probe_yamaha(data: bytes) -> tuple[str, int, int, int] | None:
    chunks = wave_chunks(data)
    tag, channels, rate = struct.unpack_from("<HHI", chunks.get(b"fmt ", b"").ljust(8, b"\0"))
    if tag != YAMAHA_ADPCM or channels not in (1, 2):
        return None
    return "adpcm", rate, channels, 2 * len(chunks.get(b"data", b"")) // channels


def _probe_library(data: bytes, at: Position) -> tuple[str, int, int, int]:
    import soundfile

    try:
        info = soundfile.info(io.BytesIO(data))
    except (soundfile.SoundFileError, RuntimeError):
        raise Fault(
            at, "this is not an audio file that smafc can read", "use WAV, FLAC, AIFF, Ogg or MP3"
        ) from None
    return "mp3" if info.format == "MP3" else "pcm", info.samplerate, info.channels, info.frames


def decode(data: bytes, at: Position) -> NDArray[np.float32]:
    """One row a frame and one column a channel, from -1 to 1."""
    import numpy as np
    import soundfile

    try:
        frames, _ = soundfile.read(io.BytesIO(data), dtype="float32", always_2d=True)
    except (soundfile.SoundFileError, RuntimeError, ValueError):
        raise Fault(at, "this recording is damaged") from None
    return np.nan_to_num(np.asarray(frames, np.float32), posinf=1, neginf=-1)
