"""The bytes of Handy Phone Standard events, which score tracks and audio tracks share."""

from __future__ import annotations

from smafc.score import parts

PROGRAM, BANK, SHIFT = 0x0, 0x1, 0x2
CONTROLS = {
    parts.MODULATION: 0x3,
    parts.BEND: 0x4,
    parts.VOLUME: 0x7,
    parts.PAN: 0xA,
    parts.EXPRESSION: 0xB,
}
# The two bits that mark a short form, and the values that its codes 1 to 14 stand for.
SHORT_FORMS = {
    parts.EXPRESSION: (0x00, [0, *range(0x1F, 0x80, 8)]),
    parts.BEND: (0x10, list(range(0x08, 0x78, 8))),
    parts.MODULATION: (0x20, [*range(0, 0x58, 8), 0x60, 0x70, 0x7F]),
}
LOWEST_C = 36  # A note is 1 (C sharp) to 12 (C) semitones above the C of its octave.
MAX_SHIFT = 4
LONGEST_EXCLUSIVE = 254  # Its size is one byte, and counts the F7.


def setting(slot: int, kind: int, value: int) -> bytes:
    return bytes([0, slot << 6 | 0x30 | kind, value])


def control(slot: int, number: int, value: int, shorten: bool) -> bytes:
    if number == parts.BEND:
        value = min((value + 64) >> 7, 127)
    mark, values = SHORT_FORMS.get(number, (0, []))
    if shorten and value in values:
        return bytes([0, slot << 6 | mark | values.index(value) + 1])
    return setting(slot, CONTROLS[number], value)


def exclusive(data: bytes) -> bytes:
    return bytes([0xFF, 0xF0, len(data) + 1, *data, 0xF7])


DRUM_BANK = 0x80
