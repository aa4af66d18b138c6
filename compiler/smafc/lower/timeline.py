"""One target's events in its own ticks, on its own channels.

A MIDI file's tick is a share of a quarter note. SMAF counts real time, so its timeline ticks in
milliseconds, and every event stands on a multiple of the file's time base.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable, Iterator
from itertools import pairwise
from math import inf
from typing import TypeVar

from smafc.score.marks import USER_MARKS, Point, Rehearsal
from smafc.score.parts import Note, Part
from smafc.score.record import record
from smafc.score.song import Score
from smafc.score.sounds import Drum, Sample, Voice
from smafc.score.time import Time
from smafc.source.position import Position

Clock = Callable[[Time], int]  # from musical time to ticks
T = TypeVar("T")


class TimedNote:
    """A note as it is played. `written` is the score's note that it stands for."""

    __slots__ = ("end", "key", "tick", "velocity", "written")

    def __init__(self, tick: int, end: int, written: Note) -> None:
        self.tick = tick
        self.end = end
        self.key = written.key
        self.velocity = written.velocity
        self.written = written

    @property
    def at(self) -> Position:
        return self.written.at

    @property
    def sound(self) -> Drum | Sample | None:
        return self.written.sound

    def ending_at(self, end: int) -> TimedNote:
        copy = TimedNote(self.tick, end, self.written)
        copy.key, copy.velocity = self.key, self.velocity
        return copy


@record
class TimedControl:
    """A new value for a controller, which is numbered as in the score."""

    tick: int
    number: int
    value: int
    at: Position


@record
class TimedProgram:
    """A change of instrument."""

    tick: int
    number: int
    at: Position
    voice: Voice | None = None


@record
class TimedExclusive:
    """A system exclusive message."""

    tick: int
    data: bytes  # between F0 and F7
    at: Position


TimedSetting = TimedControl | TimedProgram | TimedExclusive


@record
class TimedPart:
    """The events of one part. Both lists are in order of time."""

    written: Part  # for its name and its flags
    channel: int
    drums: bool
    notes: list[TimedNote]
    settings: list[TimedSetting]


@record
class Timeline:
    """All the parts, and the grid that they stand on."""

    parts: list[TimedPart]
    clock: Clock
    end: int
    time_base: int = 1  # Every event starts on a multiple of this.
    gate_base: int = 1  # Every note lasts a multiple of this.
    by_section: bool = False  # Times are rounded from the start of their section.
    start: int = 0  # where a player starts
    stop: int = 0  # and where it stops

    def notes(self) -> Iterator[TimedNote]:
        for part in self.parts:
            yield from part.notes

    def drum_notes(self) -> Iterator[TimedNote]:
        """Samples are among them."""
        for part in self.parts:
            if part.drums:
                yield from part.notes

    def jumps(self, score: Score) -> Jumps:
        """A player may loop, or play a phrase: from the first mark of a name to the next mark."""
        points = {point.kind: self.clock(point.time) for point in score.marks_of(Point)}
        entries = {0, points.get("start", 0)}
        exits: set[float] = {points.get("stop", self.end)}
        marks = [(self.clock(mark.time), mark.name) for mark in score.marks_of(Rehearsal)]
        for start in {name: tick for tick, name in reversed(marks)}.values():
            entries.add(start)
            exits.add(next((tick for tick, _ in marks if tick > start), self.end))
        if any(name in USER_MARKS for _, name in marks):  # Phrases then run past other marks.
            exits.update(tick for tick, _ in marks if tick)
        if max(exits) >= self.end:
            exits.add(inf)  # The events at the very end are played too.
        return Jumps(sorted(entries), sorted(exits))


@record
class Jumps:
    """Where a player may arrive and leave, in each case before the events of that tick.

    It arrives with the channels as it left them.
    """

    entries: list[int]  # in order, from 0
    exits: list[float]

    def stretches(self, events: list[T], tick: Callable[[T], int]) -> Iterator[tuple[int, list[T]]]:
        """Each entry, and the events from it to the next."""
        starts = [bisect_left(events, entry, key=tick) for entry in self.entries]
        for entry, (start, end) in zip(self.entries, pairwise([*starts, len(events)]), strict=True):
            yield entry, events[start:end]

    def first_notes(self, onsets: list[int]) -> Iterator[tuple[int, int]]:
        """Each entry that a note follows before the next, and the tick of that note."""
        for entry, stretch in self.stretches(onsets, int):
            if stretch:
                yield entry, stretch[0]


@record
class Course:
    """The values that one setting of a channel takes when the song is played straight through."""

    ticks: list[int]
    values: list[int]  # the one that it starts with, and then one for each tick

    def add(self, tick: int, value: int) -> None:
        self.ticks.append(tick)
        self.values.append(value)

    def before(self, tick: float) -> int:
        return self.values[bisect_left(self.ticks, tick)]

    def is_set(self, first: int, last: int) -> bool:
        return bisect_left(self.ticks, first) < bisect_left(self.ticks, last + 1)

    def on_arrival(self, entry: int, jumps: Jumps) -> set[int]:
        """All that it may be, also for a player that starts there."""
        return {self.before(tick) for tick in (0, entry, *jumps.exits)}

    def is_stale(self, entry: int, onset: int, jumps: Jumps) -> bool:
        """Whether a jump to the entry may bring another value to the note at `onset`."""
        is_other = any(self.before(tick) != self.before(entry) for tick in jumps.exits)
        return is_other and not self.is_set(entry, onset)
