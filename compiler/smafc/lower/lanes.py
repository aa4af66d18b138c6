"""Spreads polyphonic parts over monophonic channels."""

from __future__ import annotations

from typing import NamedTuple

from smafc.lower.build import Build
from smafc.lower.devices import bar_at, part_names
from smafc.score.parts import Note, Part
from smafc.score.record import field, record
from smafc.score.sounds import Voice
from smafc.source.diagnostics import Fault

LANES = 16


class Patch(NamedTuple):
    """A voice, and the program or drum key that it is played for."""

    voice: Voice
    drum: bool
    program: int


class Sounding(NamedTuple):
    note: Note
    part: Part
    patch: Patch  # Changing it costs bytes, and cuts the last note's release short.


@record
class Lane:
    number: int
    owner: int | None  # the channel of the score that it last played for
    notes: list[Sounding] = field(default_factory=list)


def spread(notes: list[Sounding], build: Build) -> list[Lane]:
    """Each part starts on its own channel. It fails only with more notes than lanes."""
    homes = {part.channel for _, part, _ in notes}
    lanes = [Lane(number, number if number in homes else None) for number in range(LANES)]
    for sounding in sorted(notes, key=lambda s: (s.note.time, s.note.end > s.note.time)):
        note, part, _ = sounding
        free = [lane for lane in lanes if not lane.notes or lane.notes[-1].note.end <= note.time]
        if not free:
            together = [s for s in notes if s.note.time <= note.time < s.note.end]
            message = (
                f"{len(together)} notes sound at once in {bar_at(build, note.time)}"
                f" ({part_names(s.part for s in together)}), but {build.target} has {LANES}"
                " channels of one note each"
            )
            raise Fault(note.at, message, "thin the chords, or shorten the notes with gate")
        lane = min(free, key=lambda lane: _cost(lane, sounding))
        lane.owner = part.channel
        lane.notes.append(sounding)
    return [lane for lane in lanes if lane.notes]


def _cost(lane: Lane, sounding: Sounding) -> tuple[float, ...]:
    last = lane.notes[-1] if lane.notes else None
    if lane.owner is None:
        return (1,)
    if lane.owner != sounding.part.channel:
        return 2, float(last.note.end) if last else 0
    if not last:
        return (0,)
    note = sounding.note
    return (
        0,
        last.patch != sounding.patch,
        last.note.velocity != note.velocity,
        abs(last.note.key - note.key) // 12,
    )
