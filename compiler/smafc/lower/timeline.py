"""One target's events in its own ticks, on its own channels.

A MIDI file's tick is a share of a quarter note. SMAF counts real time, so its timeline ticks in
milliseconds, and every event stands on a multiple of the file's time base.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator

from smafc.score.parts import Note, Part
from smafc.score.record import record
from smafc.score.sounds import Drum, Sample, Voice
from smafc.score.time import Time
from smafc.source.position import Position

Clock = Callable[[Time], int]  # from musical time to ticks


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
