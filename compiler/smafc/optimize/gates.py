"""Gives equal notes equal bytes, which Huffman coding rewards."""

from __future__ import annotations

from functools import cache

from smafc.lower.build import Build
from smafc.lower.devices import Device
from smafc.lower.polyphony import exceeds
from smafc.lower.timeline import TimedNote, TimedPart, Timeline
from smafc.score.parts import Program
from smafc.score.time import MILLISECOND, Time, nearest


def round_gates(timeline: Timeline, device: Device, build: Build) -> Timeline:
    """Rounds each note's length and not its end."""
    options = build.score.smaf
    names_its_ticks = options.time_base or options.gate_base  # and so means them as they are
    if device.handy or names_its_ticks or timeline.by_section:
        return timeline
    clock, base = cache(build.score.tempo_map.clock), timeline.time_base

    @cache
    def gate(length: Time) -> int:
        return max(nearest(length, base * MILLISECOND), 1) * base

    old_ends: dict[TimedNote, int] = {}
    for part in filter(_may_lengthen, timeline.parts):
        for note in part.notes:
            end = note.tick + gate(clock(note.written.end) - clock(note.written.time))
            if end != note.end and end <= timeline.end and note.end > note.tick:
                old_ends[note] = note.end
                note.end = end
    if old_ends and _is_crowded(timeline, device):  # Then a tick's overlap could cost a voice.
        for note, old_end in old_ends.items():
            note.end = min(note.end, old_end)
    return timeline


def _may_lengthen(part: TimedPart) -> bool:
    """A note must not run on under a change of instrument."""
    changes = any(isinstance(s, Program) and s.time > 0 for s in part.written.settings)
    return not (changes or part.written.overlap)


def _is_crowded(timeline: Timeline, device: Device) -> bool:
    pitched = [note for part in timeline.parts if not part.drums for note in part.notes]
    groups = {"fm_notes": pitched, "drum_notes": list(timeline.drum_notes())}
    return any(
        exceeds(notes, device.limits[name])
        for name, notes in groups.items()
        if name in device.limits
    )
