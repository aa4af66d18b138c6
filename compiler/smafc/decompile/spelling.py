"""Cuts a voice into pieces that each have a note value, bar by bar."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise

from smafc.decompile.rhythm import Grid, WrittenChord
from smafc.score.time import QUARTER, WHOLE, Bar, Time, divide
from smafc.source.tuples import NamedTuple

VALUES: dict[Time, str] = dict(
    sorted(
        [(WHOLE // n, str(n)) for n in (1, 2, 4, 8, 16, 32, 64, 128)]
        + [(3 * WHOLE // (2 * n), f"{n}.") for n in (1, 2, 4, 8, 16, 32)],
        reverse=True,
    )
)
RATIOS = {3: (3, 2), 6: (3, 2), 12: (3, 2), 5: (5, 4), 7: (7, 4)}


class Tuplet(NamedTuple):
    """A stretch in which the ratio's first number of notes take the time of its second."""

    start: Time
    end: Time
    ratio: tuple[int, int]


class Piece(NamedTuple):
    """What one note value writes: a rest, a chord, or one of the tied lengths of a chord."""

    start: Time
    end: Time
    value: str  # empty for an odd scrap of a rest
    chord: WrittenChord | None  # None is a rest
    tuplet: Tuplet | None


def _tuplets(bar: Bar, edges: list[Time], grid: Grid) -> list[Tuplet]:
    found: list[Tuplet] = []
    for beat in dict.fromkeys(grid.beat(edge) for edge in edges if edge < bar.end):
        if beat.division in RATIOS and any(
            (edge - beat.start) % (QUARTER // 4) for edge in edges if beat.start < edge < beat.end
        ):
            tuplet = Tuplet(beat.start, beat.end, RATIOS[beat.division])
            # Two beats with nothing on the second are one slower tuplet.
            if (
                found
                and found[-1] == tuplet._replace(start=beat.start - QUARTER, end=beat.start)
                and beat.start not in edges
            ):
                tuplet = tuplet._replace(start=found.pop().start)
            found.append(tuplet)
    return found


def _values(
    start: Time, end: Time, scale: Fraction, grid: Grid, rest: bool
) -> Iterator[tuple[Time, str]]:
    """Where each piece ends, and its value. A long one is first taken to the beat."""
    while start < end:
        beat = grid.beat(start)
        hides_beat = rest and start > beat.start and end > beat.end
        one_value = (end - start) * scale in VALUES and not hides_beat
        on_beat = start == beat.start and beat.division
        until = end if one_value or on_beat or scale != 1 else min(beat.end, end)
        length = next((length for length in VALUES if length <= (until - start) * scale), None)
        if length is None or not beat.division:
            start, value = until, ""
        else:
            start, value = start + divide(length, scale), VALUES[length]
        yield divide(start, 1), value


def spell(
    voice: list[WrittenChord], starts: list[Time], bar: Bar, end: Time, cuts: list[Time], grid: Grid
) -> list[Piece]:
    """`starts` are those of the voice's chords. Rests are also parted at the `cuts`."""
    chords = [
        c
        for c in voice[max(bisect_right(starts, bar.start) - 1, 0) : bisect_left(starts, bar.end)]
        if c.end > bar.start
    ]
    end = min(end, bar.end)
    edges = sorted(
        {bar.start, end, *(t for c in chords for t in (c.start, c.end) if bar.start < t < end)}
    )
    tuplets = _tuplets(bar, edges, grid)
    more = {time for tuplet in tuplets for time in (tuplet.start, tuplet.end) if time < end}
    unbroken: list[WrittenChord | Tuplet] = [*chords, *tuplets]
    for cut in cuts[bisect_right(cuts, bar.start) : bisect_left(cuts, end)]:
        if not any(span.start <= cut < span.end for span in unbroken):
            more.add(cut)
    pieces = []
    for start, stop in pairwise(sorted({*edges, *more})):
        chord = next((c for c in chords if c.start <= start < c.end), None)
        tuplet = next((t for t in tuplets if t.start <= start < t.end), None)
        scale = Fraction(*tuplet.ratio) if tuplet else Fraction(1)
        for until, value in _values(start, stop, scale, grid, rest=not chord):
            pieces.append(Piece(start, until, value, chord, tuplet))
            start = until
    return pieces
