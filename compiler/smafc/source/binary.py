"""What SMAF and MIDI files have in common: chunks, and variable-length numbers."""

from __future__ import annotations

MAX_VARIABLE = 0x0FFFFFFF
BYTES = [bytes([value]) for value in range(256)]


def chunk(name: bytes, body: bytes) -> bytes:
    return name + len(body).to_bytes(4, "big") + body


def variable(value: int) -> bytes:
    """Seven bits a byte, high bits first, with the top bit set on all but the last."""
    if 0 <= value < 0x80:
        return BYTES[value]
    if not 0 <= value <= MAX_VARIABLE:
        raise ValueError(f"{value} does not fit a variable-length number")
    groups = [value & 0x7F]
    while value := value >> 7:
        groups.append(value & 0x7F | 0x80)
    return bytes(reversed(groups))


def exclusive(data: bytes) -> bytes:
    return b"\xf0" + variable(len(data) + 1) + data + b"\xf7"
