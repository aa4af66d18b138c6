"""Lays a track's events out, with its start and stop points, phrases and sub-sequences."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable, Iterable
from itertools import accumulate, pairwise, takewhile
from operator import attrgetter

from smafc.formats.smaf.tags import PHRASE_TAGS, USER_TAGS
from smafc.lower.build import Build
from smafc.lower.devices import device_for
from smafc.lower.timeline import Timeline
from smafc.media.binary import chunk
from smafc.optimize.coding import Coding
from smafc.score.marks import PHRASE_ENDS, USER_MARKS, Rehearsal
from smafc.score.record import record
from smafc.source.tuples import NamedTuple

LETTERS = "abcdefghijklmnopqrstuvwxyz"  # Each names a stored sub-sequence.
MOST_SUBSEQUENCES = 255  # that are played
STREAM, SUBSEQUENCES = 0, 1
NOP = b"\xff\x00"


class Event(NamedTuple):
    """A message that is ready to be written, but for its duration and its gate."""

    ms: int
    data: bytes
    gate: int = 0  # in ticks; only a note has one
    late: bool = False  # It keeps its place among the notes, and does not move before them.


@record
class Encoder:
    """How one kind of track writes its events. It remembers nothing between calls."""

    encode: Callable[[list[Event], int], bytes]  # takes the events and the time before them
    finish: Callable[[int], bytes]  # the end marker, after so many milliseconds


@record
class Phrase:
    """A marked stretch of the song that a phone can play alone, in milliseconds."""

    tag: bytes
    start: int
    end: int


@record
class Sequence:
    """A track's events as bytes, and the list of places in them."""

    kind: int  # STREAM or SUBSEQUENCES
    seek: bytes
    data: bytes

    def seek_chunk(self, name: bytes) -> bytes:
        return chunk(name, self.seek) if self.seek else b""


def lay_out(
    events: list[Event], encoder: Encoder, coding: Coding, timeline: Timeline, build: Build
) -> Sequence:
    settings = [event for event in events if not (event.gate or event.late)]
    events = settings + [event for event in events if event.gate or event.late]
    events.sort(key=attrgetter("ms"))
    phrases = phrases_of(timeline, build)
    if coding.subsequences:
        sections, options = build.score.sections, build.score.smaf
        edges = [timeline.clock(time) for s in sections for time in (s.time, s.end)]
        if folded := _subsequences(events, encoder, timeline, phrases, edges):
            return folded
        if options.subsequences and options.at:
            hint = (
                "they hold 26 different sections and 255 in all, and cannot split a marked phrase"
            )
            build.lost(options.at, "this song as sub-sequences", hint)
    return _stream(events, encoder, timeline, phrases)


def phrases_of(timeline: Timeline, build: Build) -> list[Phrase]:
    marks = build.score.marks_of(Rehearsal)
    phrases = _named_phrases([m for m in marks if m.name not in USER_MARKS], timeline, build)
    if any(mark.name in USER_MARKS for mark in marks):
        return _user_phrases(marks, timeline, build) + phrases
    return phrases


def _starts_phrase(mark: Rehearsal, timeline: Timeline, build: Build) -> bool:
    if timeline.clock(mark.time) >= timeline.end:
        hint = "put the mark before its notes"
        build.lost(mark.at, "a phrase that starts where the song ends", hint)
        return False
    if mark.variation:
        build.lost(mark.at, "the primes of a rehearsal mark")
    return True


def _named_phrases(marks: list[Rehearsal], timeline: Timeline, build: Build) -> list[Phrase]:
    """Each runs from the first mark of its kind to the next mark of any."""
    times = [timeline.clock(mark.time) for mark in marks]
    found: dict[str, Phrase] = {}
    for mark, start in zip(marks, times, strict=True):
        if mark.name in PHRASE_TAGS and _starts_phrase(mark, timeline, build):
            end = next((time for time in times if time > start), timeline.end)
            found.setdefault(mark.name, Phrase(PHRASE_TAGS[mark.name], start, end))
    return [found[name] for name in PHRASE_TAGS if name in found]


def _user_phrases(marks: list[Rehearsal], timeline: Timeline, build: Build) -> list[Phrase]:
    """Each runs to its own end mark, or else to the next mark that starts something."""
    if device_for(build).phone:  # It would stop reading the list there.
        first = next(mark for mark in marks if mark.name in USER_MARKS)
        build.lost(first.at, "the phrases a to z", "target smaf can")
        return []
    clock, found = timeline.clock, []
    starts = [clock(mark.time) for mark in marks if mark.name not in PHRASE_ENDS.values()]
    for name, tag in USER_TAGS.items():
        opening = next((mark for mark in marks if mark.name == name), None)
        start = clock(opening.time) if opening else timeline.end
        closing = [mark for mark in marks if mark.name == PHRASE_ENDS[name]]
        own_end = next((mark for mark in closing if clock(mark.time) > start), None)
        if closing and not own_end:
            message = f"this mark ends nothing, since no mark {name} comes at an earlier time"
            build.report.warning(closing[0].at, message)
        if opening and _starts_phrase(opening, timeline, build):
            ends = [clock(own_end.time)] if own_end else [time for time in starts if time > start]
            found.append(Phrase(tag, start, min([*ends, timeline.end])))
            _report_others(opening, marks, build)
        if own_end:
            _report_others(own_end, marks, build)
    return found


def _report_others(used: Rehearsal, marks: list[Rehearsal], build: Build) -> None:
    """A user phrase is one stretch. A mark that is only played again is no slip."""
    for mark in marks:
        is_played_again = mark.at == used.at and not build.score.converted
        if mark.name == used.name and mark.time != used.time and not is_played_again:
            hint = "a user phrase is one stretch of the song; give another its own letter"
            build.lost(mark.at, f"more than one mark {mark.name}", hint)


def _entry(tag: bytes, *offsets: int, size: int = 4) -> bytes:
    return tag + b":" + b"".join(offset.to_bytes(size, "big") for offset in offsets) + b","


def _cuts(timeline: Timeline, phrases: list[Phrase], more: Iterable[int] = ()) -> list[int]:
    """The times that need a place in the bytes."""
    cuts = {0, timeline.start, timeline.stop, timeline.end, *more}
    for phrase in phrases:
        cuts |= {phrase.start, phrase.end}
    return sorted(cuts)


def _pieces(events: list[Event], cuts: list[int], encoder: Encoder) -> list[bytes]:
    """The bytes between each two cuts. A NOP carries a piece to its cut, for an offset's sake."""
    times = [event.ms for event in events]
    bounds = [*(bisect_left(times, cut) for cut in cuts[:-1]), len(events)]
    pieces = []
    for (start, end), (first, last) in zip(pairwise(cuts), pairwise(bounds), strict=True):
        own = events[first:last]
        if not own or own[-1].ms != end:
            own.append(Event(end, NOP))
        pieces.append(encoder.encode(own, start))
    return pieces


def _plays_whole(timeline: Timeline) -> bool:
    return timeline.start == 0 and timeline.stop == timeline.end


def _stream(
    events: list[Event], encoder: Encoder, timeline: Timeline, phrases: list[Phrase]
) -> Sequence:
    if not phrases and _plays_whole(timeline):
        last = events[-1].ms if events else 0
        data = encoder.encode(events, 0) + encoder.finish(timeline.end - last)
        return Sequence(STREAM, b"", data)
    cuts = _cuts(timeline, phrases)
    pieces = _pieces(events, cuts, encoder)
    offsets = dict(zip(cuts, accumulate(map(len, pieces), initial=0), strict=True))
    seek = _entry(b"st", offsets[timeline.start]) + _entry(b"sp", offsets[timeline.stop])
    for phrase in phrases:
        seek += _entry(phrase.tag, offsets[phrase.start], offsets[phrase.end])
    return Sequence(STREAM, seek, b"".join(pieces) + encoder.finish(0))


def _own_copies(played: list[bytes], places: dict[int, int], phrases: list[Phrase]) -> set[int]:
    """The pieces of a user phrase that would otherwise seem to start where its like first plays."""
    copies: set[int] = set()
    for phrase in phrases:
        first, end = places[phrase.start], places[phrase.end]
        if phrase.tag in USER_TAGS.values() and played[first] in played[:first]:
            copies.update(range(first, end))
    return copies


def _subsequences(
    events: list[Event],
    encoder: Encoder,
    timeline: Timeline,
    phrases: list[Phrase],
    section_edges: list[int],
) -> Sequence | None:
    """Each different piece is stored once. None if the format's letters or numbers run out."""
    cuts = _cuts(timeline, phrases, section_edges)
    # The opening settings are a piece of their own, so that the first section is like its repeats.
    opening = list(takewhile(lambda event: event.ms == 0 and not event.gate, events))
    played = [encoder.encode(opening, 0)] if opening else []
    places = {cut: index for index, cut in enumerate(cuts, start=len(played))} | {0: 0}
    played += _pieces(events[len(opening) :], cuts, encoder)
    copies = _own_copies(played, places, phrases)
    keys = [(piece, index if index in copies else None) for index, piece in enumerate(played)]
    different = list(dict.fromkeys(keys))
    stored = [piece for piece, _ in different]
    taken = {phrase.tag for phrase in phrases}  # The song's own phrases keep their letters.
    letters = [letter for letter in LETTERS if b"P" + letter.encode() not in taken]
    if len(stored) > len(letters) or len(played) > MOST_SUBSEQUENCES:
        return None
    order = [different.index(key) for key in keys]
    offsets = list(accumulate(map(len, stored), initial=0))
    seek = b""
    if not _plays_whole(timeline):
        seek += _entry(b"st", places[timeline.start], size=1)
        seek += _entry(b"sp", places[timeline.stop], size=1)
    for letter, (start, end) in zip(letters, pairwise(offsets), strict=False):
        seek += _entry(b"P" + letter.encode(), start, end)
    for phrase in phrases:
        numbers = order[places[phrase.start] : places[phrase.end]]
        first, last = numbers[0], numbers[-1]
        if numbers != list(range(first, last + 1)):
            return None  # A phrase must be one stretch of bytes.
        seek += _entry(phrase.tag, offsets[first], offsets[last + 1])
    seek += b"SL:" + "".join(letters[number] for number in order).encode() + b","
    return Sequence(SUBSEQUENCES, seek, b"".join(stored) + encoder.finish(0))
