"""Durations and gates as Handy Phone score tracks and audio tracks both write them."""

from __future__ import annotations

from smafc.formats.smaf.numbers import END, MAX_SHORT, TIME_BASES, short, wait
from smafc.formats.smaf.write.sequence import NOP, Encoder, Event
from smafc.lower.build import Build
from smafc.lower.devices import device_for
from smafc.lower.time_base import longest_handy_note
from smafc.lower.timeline import TimedNote
from smafc.source.diagnostics import Fault


def gate(note: TimedNote, end: int, gate_base: int, build: Build) -> int:
    ticks = max((end - note.tick) // gate_base, 1)
    if ticks > MAX_SHORT:
        message = (
            f"this note lasts {(end - note.tick) / 1000:.0f} s, but Handy Phone Standard holds"
            f" {MAX_SHORT * gate_base // 1000} s"
        )
        raise Fault(note.at, message, _advice(end - note.tick, gate_base, build))
    return ticks


def _advice(ms: int, gate_base: int, build: Build) -> str:
    """Names a time base only if it holds this note, and the song's longest if one does."""
    device = device_for(build)
    longest = longest_handy_note(build.score, device)
    holding = [base for base in TIME_BASES if base > gate_base and ms <= MAX_SHORT * base]
    if not holding:
        return "split the note"
    base = next((base for base in holding if longest <= MAX_SHORT * base), holding[0])
    option = "gate_base" if build.score.smaf.gate_base and not device.phone else "time_base"
    return f"split the note, or accept coarser timing with smaf {{ {option} {base}ms }}"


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
