"""Durations and gates as Handy Phone score tracks and audio tracks both write them."""

from __future__ import annotations

from smafc.formats.smaf.numbers import END, MAX_SHORT, short, wait
from smafc.formats.smaf.write.sequence import NOP, Encoder, Event
from smafc.lower.timeline import TimedNote
from smafc.source.diagnostics import Fault


def gate(note: TimedNote, end: int, gate_base: int) -> int:
    ticks = max((end - note.tick) // gate_base, 1)
    if ticks > MAX_SHORT:
        message = (
            f"this note lasts {(end - note.tick) / 1000:.0f} s, but Handy Phone Standard holds"
            f" {MAX_SHORT * gate_base // 1000} s"
        )
        hint = "split the note, or accept coarser timing with smaf { time_base 20ms }"
        raise Fault(note.at, message, hint)
    return ticks


def encoder(base: int) -> Encoder:
    def encode(events: list[Event], now: int) -> bytes:
        data = bytearray()
        for event in events:
            data += wait((event.ms - now) // base, NOP) + event.data
            if event.gate:
                data += short(event.gate)
            now = event.ms
        return bytes(data)

    def finish(ms: int) -> bytes:
        """The end marker has no duration, so a NOP carries the last wait."""
        if ms == 0:
            return END
        return encode([Event(ms, NOP)], 0) + END

    return Encoder(encode, finish)
