"""SMAF's own number codings."""

from __future__ import annotations

from smafc.media.binary import BYTES, Stream

MAX_SHORT = 16511
TIME_BASES = {1: 0x00, 2: 0x01, 4: 0x02, 5: 0x03, 10: 0x10, 20: 0x11, 40: 0x12, 50: 0x13}
END = bytes(4)


def short(value: int) -> bytes:
    """One byte, or two that hold the value less 128. It is not MIDI's variable-length number."""
    if not 0 <= value <= MAX_SHORT:
        raise ValueError(f"{value} does not fit a two-byte duration")
    if value < 128:
        return BYTES[value]
    high, low = divmod(value - 128, 128)
    return bytes([0x80 | high, low])


def read_short(stream: Stream) -> int:
    first = stream.byte()
    if first < 0x80:
        return first
    return 128 + ((first & 0x7F) << 7 | stream.byte() & 0x7F)


def wait(ticks: int, nop: bytes) -> bytes:
    """A duration, split with NOPs if it is too long. No piece is zero, which could end a track."""
    splits = max(ticks - 1, 0) // MAX_SHORT
    return (short(MAX_SHORT) + nop) * splits + short(ticks - splits * MAX_SHORT)
