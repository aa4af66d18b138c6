"""What an audio file holds, and the chunks of a WAV file."""

from __future__ import annotations

import struct

from smafc.source.diagnostics import Fault
from smafc.source.lazy import lazy
from smafc.source.position import Position

SUFFIXES = (".wav", ".flac", ".aiff", ".aif", ".aifc", ".ogg", ".oga", ".opus", ".mp3")
YAMAHA_ADPCM = 0x20  # WAV's format tag. libsndfile does not read it.
PCM = 1
MAX_SECONDS = 2000
MAX_VALUES = 100_000_000

_probe_library = lazy("smafc.media.sndfile:probe")


def wave_chunks(data: bytes) -> dict[bytes, bytes]:
    found: dict[bytes, bytes] = {}
    if data[:4] != b"RIFF" or data[8:12] != b"WAVE":
        return found
    at = 12
    while at + 8 <= len(data) and b"data" not in found:
        size = int.from_bytes(data[at + 4 : at + 8], "little")
        found[data[at : at + 4]] = data[at + 8 : at + 8 + size]
        at += 8 + size + size % 2
    return found


def wave_file(data: bytes, tag: int, channels: int, rate: int, bits: int) -> bytes:
    block = max(channels * bits // 8, 1)
    form = struct.pack("<HHIIHH", tag, channels, rate, rate * channels * bits // 8, block, bits)
    if tag != PCM:
        form += bytes(2)  # the size of an extension, which it does not have
    return _riff_chunk(b"RIFF", b"WAVE" + _riff_chunk(b"fmt ", form) + _riff_chunk(b"data", data))


def _riff_chunk(name: bytes, body: bytes) -> bytes:
    padding = bytes(len(body) % 2)
    return name + struct.pack("<I", len(body)) + body + padding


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
