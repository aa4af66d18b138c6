"""Counts the notes that sound together, and says where they are."""

from __future__ import annotations

from collections.abc import Iterable
from heapq import heappop, heappush
from operator import attrgetter, lt

from smafc.lower.build import Build
from smafc.lower.timeline import TimedNote, TimedPart
from smafc.score.time import Bar
from smafc.source.diagnostics import listed


def bar_at(build: Build, ms: int) -> Bar:
    """The margin undoes the rounding of a note on a bar line."""
    return build.score.bars.at(build.score.tempo_map.time(ms + 2))


def part_names(parts: Iterable[TimedPart]) -> str:
    names = list(dict.fromkeys(part.written.name for part in parts))
    noun = "parts" if len(names) > 1 else "part"
    return f"{noun} {listed(names, 'and')}"


def exceeds(notes: list[TimedNote], limit: int) -> bool:
    """Whether more than so many ever sound together. It is quick, and names no culprit."""
    starts = sorted([note.tick for note in notes])
    ends = sorted([note.end for note in notes])
    return any(map(lt, starts[limit:], ends))


def first_too_many(notes: Iterable[TimedNote], limit: int) -> TimedNote | None:
    """The first note that starts while `limit` others sound."""
    ends: list[int] = []
    for note in sorted(notes, key=attrgetter("tick")):
        while ends and ends[0] <= note.tick:
            heappop(ends)
        heappush(ends, note.end)
        if len(ends) > limit:
            return note
    return None
