"""Finds the notes that each syllable is sung to."""

from __future__ import annotations

from bisect import bisect_left

from smafc.render.words.timed import Clock, Cue, Piece
from smafc.score.parts import Part
from smafc.score.song import Score
from smafc.source.tuples import NamedTuple

NEAR = 60  # ms. The words of a MIDI file may be so far from their notes.


class Sung(NamedTuple):
    """A note of the tune. Times are in milliseconds."""

    start: float
    end: float
    key: int


class Tune:
    """The highest note that a part strikes at each moment."""

    def __init__(self, part: Part, clock: Clock) -> None:
        highest = {note.time: note for note in sorted(part.notes, key=lambda note: note.key)}
        self.notes = sorted(
            Sung(clock.ms(note.time), clock.ms(note.end), note.key) for note in highest.values()
        )
        self.starts = [note.start for note in self.notes]

    def _first_near(self, time: float) -> int:
        """The index of the note that starts nearest to the time, or else of the next one."""
        first, last = bisect_left(self.starts, time - NEAR), bisect_left(self.starts, time + NEAR)
        return min(range(first, last), key=lambda n: abs(self.starts[n] - time), default=first)

    def strikes_with(self, piece: Piece) -> bool:
        index = self._first_near(piece.start)
        return index < len(self.starts) and abs(self.starts[index] - piece.start) <= NEAR

    def notes_of(self, piece: Piece) -> list[Sung]:
        """Those that start within it, or else the one that is held through its start."""
        first = self._first_near(piece.start)
        last = max(self._first_near(piece.end), first + self.strikes_with(piece))
        if last > first:
            return self.notes[first:last]
        if first and self.notes[first - 1].end > piece.start + NEAR:
            return [self.notes[first - 1]._replace(start=piece.start)]
        return []


def tunes_of(cues: list[Cue], score: Score, clock: Clock) -> dict[str, Tune]:
    """By the part that a line names. If it names none, the part that meets most of the words."""
    tunes = {part.name: Tune(part, clock) for part in score.parts if part.notes and not part.drums}
    unplaced = [cue for cue in cues if cue.part not in tunes]
    if not (unplaced and tunes):
        return tunes
    pieces = [piece for cue in unplaced for piece in cue.pieces]
    best = max(
        tunes.values(), key=lambda tune: (sum(map(tune.strikes_with, pieces)), -len(tune.notes))
    )
    return tunes | {cue.part: best for cue in unplaced}
