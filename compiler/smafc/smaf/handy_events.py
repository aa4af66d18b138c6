"""The bytes of Handy Phone Standard events, which score tracks and audio tracks share."""

from __future__ import annotations

from smafc.score import parts
from smafc.score.parts import Note
from smafc.score.time import Time
from smafc.smaf.numbers import END, MAX_SHORT, short, wait
from smafc.smaf.sequence import NOP, Coding, Event
from smafc.source.diagnostics import Fault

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


def gate(note: Note, end: Time, gate_base: int) -> int:
    ticks = max((end - note.time) // gate_base, 1)
    if ticks > MAX_SHORT:
        message = (
            f"this note lasts {float(end - note.time) / 1000:.0f} s, but Handy Phone Standard holds"
            f" {MAX_SHORT * gate_base // 1000} s"
        )
        raise Fault(
            note.at,
            message,
            "split the note, or accept coarser timing with smaf { time_base 20ms }",
        )
    return ticks


def coding(base: int) -> Coding:
    def encode(events: list[Event], now: int) -> bytes:
        data = bytearray()
        for ms, message, ticks, _ in events:
            data += wait((ms - now) // base, NOP) + message + (short(ticks) if ticks else b"")
            now = ms
        return bytes(data)

    # The end marker has no duration, so a NOP carries the last wait.
    return Coding(encode, lambda ms: (encode([Event(ms, NOP)], 0) if ms else b"") + END)
