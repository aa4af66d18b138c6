"""Spreads polyphonic parts over monophonic channels."""

from __future__ import annotations

from itertools import islice

from smafc.lower.build import Build
from smafc.lower.polyphony import bar_at, part_names
from smafc.lower.timeline import TimedNote, TimedPart
from smafc.score.limits import PORT_CHANNELS
from smafc.score.record import field, record
from smafc.score.sounds import Voice
from smafc.source.diagnostics import Fault
from smafc.source.tuples import NamedTuple

OWN, UNUSED, BORROWED = range(3)  # kinds of lane, from the cheapest for a part to take


class Patch(NamedTuple):
    """A voice, and the program or drum key that it is played for."""

    voice: Voice
    drum: bool
    program: int


class PatchedNote(NamedTuple):
    """A note, with its part and the patch that plays it."""

    note: TimedNote
    part: TimedPart
    patch: Patch  # Changing it costs bytes, and cuts the last note's release short.


@record
class Lane:
    """A channel that plays one note at a time."""

    number: int
    owner: int | None  # the channel of the score that it last played for
    notes: list[PatchedNote] = field(default_factory=list)


def spread(notes: list[PatchedNote], most: int, build: Build) -> list[Lane]:
    """Each part starts on its own channel. It fails only with more than `most` notes at once."""
    homes = {patched.part.channel for patched in notes}
    numbers = sorted({*range(PORT_CHANNELS), *homes})
    lanes = [Lane(number, number if number in homes else None) for number in numbers]
    further = (Lane(number, None) for number in range(most) if number not in numbers)
    # A note of no length goes first, since it leaves its lane free.
    for patched in sorted(notes, key=lambda p: (p.note.tick, p.note.end > p.note.tick)):
        tick = patched.note.tick
        free = [lane for lane in lanes if not lane.notes or lane.notes[-1].note.end <= tick]
        if not free:  # A lane that a phone lacks is opened only now.
            free = list(islice(further, 1))
            lanes += free
        if not free:
            raise _too_many(patched.note, notes, most, build)
        lane = min(free, key=lambda lane: _cost(lane, patched))
        lane.owner = patched.part.channel
        lane.notes.append(patched)
    return [lane for lane in lanes if lane.notes]


def _too_many(note: TimedNote, notes: list[PatchedNote], most: int, build: Build) -> Fault:
    parts = [other.part for other in notes if other.note.tick <= note.tick < other.note.end]
    message = (
        f"{len(parts)} notes sound at once in {bar_at(build, note.tick)} ({part_names(parts)}),"
        f" but {build.target} has {most:,} channels of one note each"
    )
    return Fault(note.at, message, "thin the chords, or shorten the notes with gate")


def _cost(lane: Lane, patched: PatchedNote) -> tuple[int, ...]:
    if lane.owner is None:
        return (UNUSED,)
    last = lane.notes[-1] if lane.notes else None
    if lane.owner != patched.part.channel:
        free_since = last.note.end if last else 0
        return BORROWED, free_since
    if not last:
        return (OWN,)
    octaves_apart = abs(last.note.key - patched.note.key) // 12
    new_velocity = last.note.velocity != patched.note.velocity
    return OWN, last.patch != patched.patch, new_velocity, octaves_apart
