"""Spreads parts over a few monophonic channels, so that a slur stays on one."""

from __future__ import annotations

from itertools import groupby

from smafc.lower.build import Build
from smafc.lower.lanes import Lane, PatchedNote
from smafc.lower.polyphony import bar_at, part_names
from smafc.source.diagnostics import Fault


def slurs_into(first: PatchedNote, second: PatchedNote) -> bool:
    """It does so only if it lasts until the second starts."""
    meets = first.note.end == second.note.tick
    return first.note.written.slurred and meets and first.part is second.part


def spread_with_slurs(notes: list[PatchedNote], count: int, build: Build) -> list[Lane]:
    """A lane's owner is the channel of the score that has first call on it."""
    channels = sorted({patched.part.channel for patched in notes})
    others = (channel for channel in channels if channel >= count)
    lanes = [Lane(n, n if n in channels else next(others, None)) for n in range(count)]
    in_order = sorted(notes, key=lambda patched: patched.note.tick)
    for tick, starting in groupby(in_order, key=lambda patched: patched.note.tick):
        waiting = list(starting)
        _carry_on_slurs(lanes, waiting)
        while waiting:
            free = [lane for lane in lanes if not lane.notes or lane.notes[-1].note.end <= tick]
            if not free:
                raise _too_many(waiting[0], notes, count, build)
            choices = ((lane, patched) for lane in free for patched in waiting)
            lane, patched = min(choices, key=lambda choice: _cost(*choice))
            lane.notes.append(patched)
            waiting.remove(patched)
    return [lane for lane in lanes if lane.notes]


def _carry_on_slurs(lanes: list[Lane], waiting: list[PatchedNote]) -> None:
    """Each slur takes the nearest key out of `waiting`."""
    while slurs := [
        (abs(lane.notes[-1].note.key - patched.note.key), lane, patched)
        for lane in lanes
        for patched in waiting
        if lane.notes and slurs_into(lane.notes[-1], patched)
    ]:
        _, lane, patched = min(slurs, key=lambda slur: slur[0])
        lane.notes.append(patched)
        waiting.remove(patched)


def _cost(lane: Lane, patched: PatchedNote) -> tuple[bool, ...]:
    """Its own lane, then one that is nobody's, and one that needs the fewest settings."""
    last = lane.notes[-1] if lane.notes else None
    return (
        lane.owner != patched.part.channel,
        lane.owner is not None,
        last is None or last.part is not patched.part,
        last is None or last.patch != patched.patch,
        last is None or last.note.velocity != patched.note.velocity,
    )


def _too_many(extra: PatchedNote, notes: list[PatchedNote], count: int, build: Build) -> Fault:
    tick = extra.note.tick
    parts = [other.part for other in notes if other.note.tick <= tick < other.note.end]
    message = (
        f"{len(parts)} notes sound at once in {bar_at(build, tick)} ({part_names(parts)}),"
        f" but {build.target} has {count} channels of one note each"
    )
    return Fault(extra.note.at, message, "thin the chords, or shorten the notes with gate")
