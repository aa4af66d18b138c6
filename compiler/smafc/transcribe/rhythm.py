"""Fills one bar of a line with rests, and cuts it into pieces that note values can write."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise

from smafc.score.sheet import Tuplet
from smafc.score.time import QUARTER, WHOLE, Time, divide
from smafc.source.tuples import NamedTuple
from smafc.transcribe.chords import Chord
from smafc.transcribe.durations import SHORTEST, VALUES, tuplet_for, values_of
from smafc.transcribe.metre import Frame


class Piece(NamedTuple):
    """A rest, a chord, or one of the tied values of a chord."""

    start: Time
    value: str
    tuplet: Tuplet | None
    chord: Chord | None
    is_first: bool  # of its chord
    is_last: bool
    ends_tuplet: bool


def pieces_of(chords: list[Chord], frame: Frame, cuts: list[Time]) -> list[Piece]:
    """A piece starts at each of the `cuts`, where a statement is to stand."""
    pieces = []
    for start, end, chord in _spans(chords, frame):
        written = chord.note.tuplet if chord else None
        edges = [start, *(cut for cut in cuts if start < cut < end), end]
        for since, until in pairwise(edges):
            tuplet = tuplet_for(until - since, written)
            values = values_of(until - since, tuplet)
            for number, (delay, value) in enumerate(values):
                is_first = since == start and number == 0
                is_last = until == end and number == len(values) - 1
                ends_tuplet = bool(tuplet) and is_last and _ends_tuplet(chord, end + frame.offset)
                pieces.append(
                    Piece(since + delay, value, tuplet, chord, is_first, is_last, ends_tuplet)
                )
    return pieces


def _ends_tuplet(chord: Chord | None, end: Time) -> bool:
    """At the end of its bracket, or else on a beat."""
    if end % SHORTEST:
        return False
    return bool(chord and chord.note.tuplet_stop) or end % QUARTER == 0


def _spans(chords: list[Chord], frame: Frame) -> Iterator[tuple[Time, Time, Chord | None]]:
    time: Time = 0
    for chord in chords:
        if chord.start > time:
            yield from _rests(time, chord.start, frame)
        time = min(chord.end, frame.length)
        if time > chord.start:
            yield chord.start, time, chord
    yield from _rests(time, frame.length, frame)


def _rests(start: Time, end: Time, frame: Frame) -> Iterator[tuple[Time, Time, None]]:
    """A gap is first filled up to a beat, and its last part starts on one."""
    if start >= end:
        return
    beats, unit = frame.signature
    beat = divide(WHOLE, unit) * (3 if unit >= 8 and beats % 3 == 0 else 1)
    first_beat = start + -(start + frame.offset) % beat
    last_beat = end - (end + frame.offset) % beat
    edges = {start, end}
    if start < first_beat < end:
        edges.add(first_beat)
    if start < last_beat < end and end - max(start, first_beat) not in VALUES:
        edges.add(last_beat)
    for since, until in pairwise(sorted(edges)):
        yield since, until, None
