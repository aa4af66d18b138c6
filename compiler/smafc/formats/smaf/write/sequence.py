"""Lays a track's events out, with its start and stop points, phrases and sub-sequences."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable
from itertools import accumulate, pairwise, takewhile
from operator import itemgetter
from typing import NamedTuple

from smafc.formats.smaf.tags import PHRASE_TAGS
from smafc.lower.build import Build
from smafc.lower.time_base import Timed
from smafc.media.binary import chunk
from smafc.score.marks import Rehearsal
from smafc.source.position import Position

LETTERS = "abcdefghijklmnopqrstuvwxyz"
STREAM, SUBSEQUENCES = 0, 1
NOP = b"\xff\x00"


class Event(NamedTuple):
    ms: int
    data: bytes
    gate: int = 0  # in ticks; only a note has one
    late: bool = False  # It keeps its place among the notes, and does not move before them.


class Coding(NamedTuple):
    """`encode` takes events and the time before them, and remembers nothing between calls."""

    encode: Callable[[list[Event], int], bytes]
    finish: Callable[[int], bytes]  # the end marker, after so many milliseconds


class Phrase(NamedTuple):
    tag: bytes
    start: int
    end: int
    at: Position


class Sequence(NamedTuple):
    kind: int
    seek: bytes
    data: bytes

    def seek_chunk(self, name: bytes) -> bytes:
        return chunk(name, self.seek) if self.seek else b""


def phrases(timed: Timed, build: Build) -> list[Phrase]:
    """A phrase runs from the first mark of its kind to the next mark of any."""
    marks = build.score.marks_of(Rehearsal)
    times = [timed.clock(mark.time) for mark in marks]
    found: dict[str, Phrase] = {}
    for mark, start in zip(marks, times, strict=True):
        if mark.name in PHRASE_TAGS and start < timed.end:
            end = next((time for time in times if time > start), timed.end)
            found.setdefault(mark.name, Phrase(PHRASE_TAGS[mark.name], start, end, mark.at))
    return [found[name] for name in PHRASE_TAGS if name in found]


def _entry(tag: bytes, *offsets: int, size: int = 4) -> bytes:
    return tag + b":" + b"".join(offset.to_bytes(size, "big") for offset in offsets) + b","


def _pieces(events: list[Event], cuts: list[int], coding: Coding) -> list[bytes]:
    """The bytes between each two cuts. A NOP carries a piece to its cut, for an offset's sake."""
    times = [event.ms for event in events]
    bounds = [*(bisect_left(times, cut) for cut in cuts[:-1]), len(events)]
    pieces = []
    for (start, end), (first, last) in zip(pairwise(cuts), pairwise(bounds), strict=True):
        own = events[first:last]
        pieces.append(
            coding.encode(own if own and own[-1].ms == end else [*own, Event(end, NOP)], start)
        )
    return pieces


def _cuts(timed: Timed, named: list[Phrase], more: list[int]) -> list[int]:
    return sorted(
        {
            0,
            timed.start,
            timed.stop,
            timed.end,
            *more,
            *(t for p in named for t in (p.start, p.end)),
        }
    )


def stream(events: list[Event], coding: Coding, timed: Timed, named: list[Phrase]) -> Sequence:
    if not named and (timed.start, timed.stop) == (0, timed.end):
        return Sequence(
            STREAM,
            b"",
            coding.encode(events, 0) + coding.finish(timed.end - (events[-1].ms if events else 0)),
        )
    cuts = _cuts(timed, named, [])
    pieces = _pieces(events, cuts, coding)
    offsets = dict(zip(cuts, accumulate(map(len, pieces), initial=0), strict=True))
    seek = _entry(b"st", offsets[timed.start]) + _entry(b"sp", offsets[timed.stop])
    seek += b"".join(
        _entry(phrase.tag, offsets[phrase.start], offsets[phrase.end]) for phrase in named
    )
    return Sequence(STREAM, seek, b"".join(pieces) + coding.finish(0))


def subsequences(
    events: list[Event], coding: Coding, timed: Timed, named: list[Phrase], sections: list[int]
) -> Sequence | None:
    """Each different piece is stored once. None if the format's letters or numbers run out."""
    cuts = _cuts(timed, named, sections)
    # The opening settings are a piece of their own, so that the first section is like its repeats.
    opening = list(takewhile(lambda event: not event.ms and not event.gate, events))
    order = [coding.encode(opening, 0)] * bool(opening) + _pieces(
        events[len(opening) :], cuts, coding
    )
    places = {cut: i + bool(opening and cut) for i, cut in enumerate(cuts)}
    stored = list(dict.fromkeys(order))
    if len(stored) > len(LETTERS) or len(order) > 255:
        return None
    data, offsets = b"".join(stored), list(accumulate(map(len, stored), initial=0))
    seek = b""
    if (timed.start, timed.stop) != (0, timed.end):
        seek = _entry(b"st", places[timed.start], size=1) + _entry(
            b"sp", places[timed.stop], size=1
        )
    for letter, span in zip(LETTERS, pairwise(offsets), strict=False):
        seek += _entry(b"P" + letter.encode(), *span)
    for phrase in named:
        numbers = [
            stored.index(piece) for piece in order[places[phrase.start] : places[phrase.end]]
        ]
        if numbers != list(range(numbers[0], numbers[-1] + 1)):
            return None  # A phrase must be one stretch of bytes.
        seek += _entry(phrase.tag, offsets[numbers[0]], offsets[numbers[-1] + 1])
    seek += b"SL:" + "".join(LETTERS[stored.index(piece)] for piece in order).encode() + b","
    return Sequence(SUBSEQUENCES, seek, data + coding.finish(0))


def lay_out(
    events: list[Event], coding: Coding, timed: Timed, build: Build, fold: bool
) -> Sequence:
    """`fold` asks for sub-sequences."""
    events = [e for e in events if not (e.gate or e.late)] + [e for e in events if e.gate or e.late]
    events.sort(key=itemgetter(0))
    named = phrases(timed, build)
    if fold:
        sections = [timed.clock(time) for s in build.score.sections for time in (s.time, s.end)]
        if folded := subsequences(events, coding, timed, named, sections):
            return folded
        if build.score.smaf.subsequences and build.score.smaf.at:
            build.lost(
                build.score.smaf.at,
                "this song as sub-sequences",
                "they hold 26 different sections and 255 in all, and cannot split a marked phrase",
            )
    return stream(events, coding, timed, named)
