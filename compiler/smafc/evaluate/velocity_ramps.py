"""`velocity p to f over 2 bars`: a crescendo or a diminuendo, note by note."""

from __future__ import annotations

from smafc.evaluate.values import Span
from smafc.score.parts import Note
from smafc.score.record import record
from smafc.score.song import Score
from smafc.score.time import DEFAULT_TEMPO, MILLISECOND, WHOLE, Meter, Time, divide


@record
class VelocityRamp:
    """A straight line from one velocity to another, in written time."""

    start: Time
    end: Time
    first: int
    last: int

    def at(self, time: Time) -> int:
        if time >= self.end:
            return self.last
        gone, length = max(time - self.start, 0), self.end - self.start
        # To the nearest whole number, and a half goes up.
        return self.first + (2 * (self.last - self.first) * gone + length) // (2 * length)

    def apply(self, notes: list[Note]) -> None:
        """The notes are in order of time, and have the last velocity so far."""
        for note in notes:
            if note.time >= self.end:
                break
            note.velocity = self.at(note.time)


class RampEnds:
    """Where ramps in bars, beats or seconds end, which rests on metres and tempos not yet read.

    Each end is a guess that nothing will change. If one was wrong, the song is read again.
    """

    def __init__(self, known: RampEnds | None = None) -> None:
        """`known` has the ends of an earlier reading of the same song."""
        self.ends: dict[tuple[Time, Span], Time] = dict(known.ends) if known else {}
        self.misled = False

    def after(self, start: Time, span: Span, score: Score) -> Time:
        if (start, span) not in self.ends:
            self.ends[start, span] = start + _length_so_far(span, score)
        return self.ends[start, span]

    def settle(self, score: Score) -> None:
        """Check the guesses, once the score has its bars and tempo map."""
        ends = {(start, span): span.after(start, score) for start, span in self.ends}
        self.misled = ends != self.ends
        self.ends = ends


def _length_so_far(span: Span, score: Score) -> Time:
    """In the metre and tempo that were read last."""
    if span.unit == "time":
        return span.amount
    if span.unit == "ms":
        quarter = score.tempos[-1].microseconds if score.tempos else DEFAULT_TEMPO
        return divide(span.amount * MILLISECOND, quarter)
    meter = score.meters[-1] if score.meters else Meter(0, 4, 4, score.at)
    if span.unit == "bars":
        return divide(span.amount * meter.bar_length, 1)
    return divide(span.amount * WHOLE, meter.unit)
