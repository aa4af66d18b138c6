"""Durations and gates as Handy Phone score tracks and audio tracks both write them."""

from __future__ import annotations

from smafc.formats.smaf.numbers import END, MAX_SHORT, short, wait
from smafc.formats.smaf.write.sequence import NOP, Coding, Event
from smafc.score.parts import Note
from smafc.score.time import Time
from smafc.source.diagnostics import Fault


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
