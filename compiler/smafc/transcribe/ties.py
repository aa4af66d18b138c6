"""Decides which ties the text has, so that each one finds its note however the bars are played.

The language gives a tie to the next note that it reads with that key and time. So a tie may lead
to its own line or a later one, or into another block, and never back to an earlier line.
"""

from __future__ import annotations

from collections import defaultdict

from smafc.score.sheet import Head, Note
from smafc.score.time import Time
from smafc.source.tuples import NamedTuple
from smafc.transcribe.chords import Chord, Tone
from smafc.transcribe.lines import BarLines, Slot
from smafc.transcribe.metre import Frame
from smafc.transcribe.route import Route


class Placed(NamedTuple):
    """A tone, and where it stands."""

    slot: Slot
    chord: Chord
    tone: Tone


def join_ties(bars: list[BarLines], frames: list[Frame], route: Route) -> set[int]:
    """Gives the bars that must open a `voices` block, since a tie leads to an earlier line."""
    for index in range(len(bars)):
        _bridge_gaps(bars, index, frames[index].length)
    for lines in bars:
        _tie_inside(lines)
    fresh_starts: set[int] = set()
    for index, frame in enumerate(frames):
        fresh_starts |= _tie_over_bar_line(bars, index, frame.length, route)
    return fresh_starts


def _placed(lines: BarLines) -> list[Placed]:
    return [
        Placed(slot, chord, tone)
        for slot in sorted(lines)
        for chord in lines[slot]
        for tone in chord.tones
    ]


def _add_below(lines: BarLines, highest: Slot, start: Time, end: Time, tone: Tone) -> Placed:
    """Puts a tone in the first line, from `highest` down, that has room for it."""
    slot = highest
    while True:
        line = lines.setdefault(slot, [])
        beside = [chord for chord in line if chord.start < end and start < chord.end]
        if not beside:
            chord = Chord(start, end, [tone], Note(start, end - start))
            line.append(chord)
            line.sort(key=lambda each: each.start)
            return Placed(slot, chord, tone)
        keys = {each.key for each in beside[0].tones}
        if keys and tone.key not in keys and (beside[0].start, beside[0].end) == (start, end):
            beside[0].tones.append(tone)
            return Placed(slot, beside[0], tone)
        slot = slot._replace(rank=slot.rank + 1)


def _bridge_gaps(bars: list[BarLines], index: int, length: Time) -> None:
    """A note of a broken chord may be tied to a chord that comes later. It is held until then."""
    here = _placed(bars[index])
    sources = [each for each in here if each.tone.head.tie_start]
    if not sources:
        return
    strikes = [(each.chord.start, each.tone) for each in here]
    if index + 1 < len(bars):
        next_bar = _placed(bars[index + 1])
        strikes += [(length, each.tone) for each in next_bar if each.chord.start == 0]
    for slot, chord, tone in sources:
        later = [each for each in strikes if each[1].key == tone.key and each[0] >= chord.end]
        if not later:
            continue
        time, target = min(later, key=lambda each: each[0])
        if time > chord.end and target.head.tie_stop:
            head = Head(tone.head.pitch, tone.head.drum, tie_start=True, tie_stop=True)
            below = slot._replace(rank=slot.rank + 1)
            _add_below(bars[index], below, chord.end, time, Tone(head, tone.pitch, tone.key))


def _answers(target: Placed, sources: list[Placed]) -> bool:
    """In one voice, the start of a tie is enough."""
    return target.tone.head.tie_stop or any(
        source.chord.voice == target.chord.voice for source in sources
    )


def _can_tie(sources: list[Placed], targets: list[Placed]) -> bool:
    """If another voice strikes the key just then, it sounds afresh and no tie would be heard."""
    return 0 < len(targets) <= len(sources) and all(_answers(each, sources) for each in targets)


def _tie_inside(lines: BarLines) -> None:
    times = {each.chord.end for each in _placed(lines) if each.tone.head.tie_start}
    for time in sorted(times):
        placed = _placed(lines)
        for key, sources in _leaving(placed, time).items():
            targets = _striking(placed, time, key)
            if not _can_tie(sources, targets):
                continue
            for source, target in zip(sources, targets, strict=False):
                source.tone.tied = target.tone.continues = True
                if target.slot < source.slot:
                    target.chord.tones.remove(target.tone)
                    _add_below(lines, source.slot, time, target.chord.end, target.tone)


def _leaving(placed: list[Placed], time: Time) -> dict[int, list[Placed]]:
    """The tones with a tie that end at this time, by key."""
    by_key = defaultdict(list)
    for each in placed:
        if each.chord.end == time and each.tone.head.tie_start:
            by_key[each.tone.key].append(each)
    return by_key


def _striking(placed: list[Placed], time: Time, key: int) -> list[Placed]:
    return [each for each in placed if each.chord.start == time and each.tone.key == key]


def _tie_over_bar_line(bars: list[BarLines], index: int, length: Time, route: Route) -> set[int]:
    fresh_starts = set()
    for key, sources in _leaving(_placed(bars[index]), length).items():
        for bar in route.after[index]:
            targets = _striking(_placed(bars[bar]), 0, key)
            # After a jump, only the page can say that a note is tied to.
            is_meant = bar == index + 1 or all(each.tone.head.tie_stop for each in targets)
            if not (is_meant and _can_tie(sources, targets)):
                continue
            for source, target in zip(sources, targets, strict=False):
                source.tone.tied_into |= {bar}
                target.tone.continues_after |= {index}
                if target.slot < source.slot:
                    fresh_starts.add(bar)
        for _, _, tone in sources:
            if tone.tied_into and tone.tied_into.issuperset(route.exits(index)):
                tone.tied, tone.tied_into = True, frozenset()
    return fresh_starts
