"""Parts that follow the chord chart: which of them plays when, and over which chord."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from itertools import pairwise, zip_longest

from smafc.evaluate.follow_styles import Harmony, play
from smafc.evaluate.state import Accompaniment, Environment, Passage
from smafc.evaluate.timing import by_time
from smafc.score.marks import NO_CHORD, Chord
from smafc.score.parts import Part
from smafc.score.song import Score
from smafc.score.time import WHOLE, Bars, Time, distance, nearest
from smafc.source.tuples import NamedTuple

Stretch = tuple[Time, Time]  # a start and an end
STEPS_A_WHOLE = 32  # the most notes that a style plays in the time of a whole note
SIXTEENTH = WHOLE // 16
NEARLY_ON_TIME = WHOLE // 64


class _Assignment(NamedTuple):
    """A stretch in which a part plays in one style."""

    part: Part
    accompaniment: Accompaniment
    start: Time
    end: Time


class _Change(NamedTuple):
    """When a player goes over to a chord."""

    time: Time
    chord: Chord


def accompany(
    env: Environment,
    charted: list[Stretch],
    declared: list[Passage],
    in_sections: list[list[Passage]],
) -> None:
    """`charted` are the stretches that have chords."""
    chords = sorted(env.score.marks_of(Chord), key=by_time)
    as_written = [_Change(chord.time, chord) for chord in chords]
    on_time = [_Change(_on_time(chord.time, env.score.bars), chord) for chord in chords]
    assignments = _all_assignments(env.score, declared, in_sections)
    for _, accompaniment, start, end in assignments:
        env.steps.spend(int((end - start) * STEPS_A_WHOLE // WHOLE), accompaniment.at)
    charted = _merged(charted)
    heard = set()
    for part, accompaniment, start, end in assignments:
        with env.report.catching():
            assert accompaniment.style
            changes = on_time if accompaniment.style.get("steady") else as_written
            notes_before = len(part.notes)
            for first, last in _overlaps(charted, start, end):
                for harmony in _harmonies(changes, env.score.bars, first, last):
                    play(part, accompaniment, harmony, env)
            if len(part.notes) > notes_before:
                heard.add(accompaniment.at)
    for assignment in assignments:
        at = assignment.accompaniment.at
        if at not in heard and not env.report.failed:
            hint = "add a chart: chords { C | F G7 | }"
            env.report.warning(at, "there are no chords to follow here", hint)


def _all_assignments(
    score: Score, declared: list[Passage], in_sections: list[list[Passage]]
) -> list[_Assignment]:
    blocks = [
        (passage, section)
        for passages, section in zip(in_sections, score.sections, strict=True)
        for passage in passages
    ]
    found: list[_Assignment] = []
    for passage, section in blocks:
        found += _assignments(passage, [(section.time, section.end)])
    for passage in declared:
        # In a section where the part has a block, that block says what it plays.
        own = [section for block, section in blocks if block.part is passage.part]
        starts = [0, *(section.end for section in own)]
        ends = [*(section.time for section in own), score.length]
        found += _assignments(passage, list(zip(starts, ends, strict=True)))
    return found


def _assignments(passage: Passage, stretches: list[Stretch]) -> Iterator[_Assignment]:
    in_order = sorted(passage.accompaniments, key=by_time)
    for current, following in zip_longest(in_order, in_order[1:]):
        if not current.style:
            continue
        for start, end in stretches:
            start = max(start, current.time)
            if following:
                end = min(end, following.time)
            # One that starts at the very end is kept, so that it gets its warning.
            if start < end or (start == end == current.time and not following):
                yield _Assignment(passage.part, current, start, end)


def _merged(stretches: list[Stretch]) -> list[Stretch]:
    merged: list[Stretch] = []
    for start, end in sorted(stretches):
        if merged:
            last_start, last_end = merged[-1]
            if start <= last_end:
                merged[-1] = (last_start, max(end, last_end))
                continue
        merged.append((start, end))
    return merged


def _overlaps(stretches: list[Stretch], start: Time, end: Time) -> Iterator[Stretch]:
    """What lies between two times of stretches that are in order."""
    first = max(bisect_right(stretches, (start,)) - 1, 0)
    for stretch_start, stretch_end in stretches[first : bisect_left(stretches, (end,))]:
        yield max(stretch_start, start), min(stretch_end, end)


def _on_time(time: Time, bars: Bars) -> Time:
    start = bars.at(time).start
    step = start + nearest(time - start, SIXTEENTH) * SIXTEENTH
    return step if distance(time, step) <= NEARLY_ON_TIME else time


def _harmonies(changes: list[_Change], bars: Bars, first: Time, last: Time) -> Iterator[Harmony]:
    for bar in bars.between(first, last):
        start, end = max(bar.start, first), min(bar.end, last)
        begun = bisect_right(changes, start, key=by_time)
        inside = changes[begun : bisect_left(changes, end, key=by_time)]
        sounding = [changes[begun - 1] if begun else None, *inside]
        times = [start, *(change.time for change in inside), end]
        for change, (since, until) in zip(sounding, pairwise(times), strict=True):
            if change and change.chord.type != NO_CHORD and since < until:
                yield Harmony(change.chord, bar, since, until)
