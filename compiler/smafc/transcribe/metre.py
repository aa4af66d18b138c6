"""Fits the score's bars, which may be short or overfull, to the bar lines of the language."""

from __future__ import annotations

from smafc.score.sheet import Bar
from smafc.score.time import WHOLE, Time, divide
from smafc.source.tuples import NamedTuple
from smafc.transcribe.route import Route

UNITS = (1, 2, 4, 8, 16, 32, 64, 128)
MOST_BEATS = 255


class Signature(NamedTuple):
    """A time signature."""

    beats: int
    unit: int

    @property
    def length(self) -> Time:
        return divide(WHOLE * self.beats, self.unit)

    def __str__(self) -> str:
        return f"{self.beats}/{self.unit}"


class Frame(NamedTuple):
    """Where one of the score's bars lies among the bar lines of the text."""

    signature: Signature
    length: Time
    offset: Time = 0  # since the bar line: a pickup, or the rest of a bar that a repeat splits

    @property
    def is_short(self) -> bool:
        return self.length < self.signature.length

    @property
    def ends_on_bar_line(self) -> bool:
        return (self.offset + self.length) % self.signature.length == 0


def frames_of(bars: list[Bar], route: Route) -> list[Frame]:
    """Short bars that always complete each other keep the metre. Other odd bars get their own."""
    frames = [_frame(bar) for bar in bars]
    joined: set[int] = set()
    for index in [route.first, *range(len(bars))]:
        is_played = index == route.first or route.before[index]
        if index in joined or not frames[index].is_short or not is_played:
            continue
        openings, closings = _halves(index, route)
        if not joined & (openings | closings) and _complete(openings, closings, frames):
            joined |= openings | closings
            for closing in closings:
                frame = frames[closing]
                frames[closing] = frame._replace(offset=frame.signature.length - frame.length)
    for index, frame in enumerate(frames):
        ends_the_song = frame.is_short and not route.after[index]
        if index not in joined and not ends_the_song and frame.length != frame.signature.length:
            frames[index] = _own_metre(frame.length, frame.signature.unit)
    return frames


def _frame(bar: Bar) -> Frame:
    written = Signature(bar.beats, bar.unit)
    signature = written
    if bar.unit not in UNITS or not 0 < bar.beats <= MOST_BEATS:
        signature = _own_metre(written.length, 4).signature
    length = bar.length or written.length
    if length % (WHOLE // UNITS[-1]):
        length = _own_metre(length, signature.unit).length
    return Frame(signature, length)


def _halves(closing: int, route: Route) -> tuple[set[int], set[int]]:
    """If this bar is the second half of a bar, all that must be first halves, and second ones."""
    openings: set[int] = set()
    closings = {closing}
    while more := {bar for each in closings for bar in route.before[each]} - openings:
        openings |= more
        closings |= {bar for each in more for bar in route.after[each]}
    return openings, closings


def _complete(openings: set[int], closings: set[int], frames: list[Frame]) -> bool:
    closing = frames[min(closings)]
    opening = closing._replace(length=closing.signature.length - closing.length)
    return (
        not openings & closings
        and all(frames[index] == closing for index in closings)
        and all(frames[index] == opening for index in openings)
    )


def _own_metre(length: Time, written_unit: int) -> Frame:
    """A length that no signature can say is made up with a rest."""
    finer = [unit for unit in UNITS if unit >= written_unit]
    coarser = [unit for unit in reversed(UNITS) if unit < written_unit]
    for unit in [*finer, *coarser]:
        beats, rest = divmod(length * unit, WHOLE)
        if not rest and beats <= MOST_BEATS:
            return Frame(Signature(int(beats), unit), length)
    for unit in (16, 4, 1):
        beats = -(-length * unit // WHOLE)  # rounded up
        if beats <= MOST_BEATS:
            break
    signature = Signature(beats if beats <= MOST_BEATS else 1, unit)
    return Frame(signature, beats * WHOLE // unit)
