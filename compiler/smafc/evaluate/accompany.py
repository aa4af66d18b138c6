"""Parts that follow the chord chart, in the styles of stdlib/accompaniment.yaml."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from itertools import pairwise, zip_longest
from typing import Any

from smafc.evaluate.state import Accompaniment, Environment, NoteTiming, Passage
from smafc.evaluate.timing import by_time
from smafc.evaluate.values import SEMITONES
from smafc.score.marks import NO_CHORD, Chord, Root
from smafc.score.parts import Note, Part
from smafc.score.song import Score
from smafc.score.time import WHOLE, Bar, Bars, Time, divide
from smafc.source.diagnostics import Fault
from smafc.source.library import table
from smafc.source.tuples import NamedTuple

Stretch = tuple[Time, Time]  # a start and an end
STEPS_A_WHOLE = 32  # the most notes that a style plays in the time of a whole note
FIFTH_SIZES = (6, 7, 8)  # in semitones: diminished, perfect and augmented


class _Assignment(NamedTuple):
    """A stretch in which a part plays in one style."""

    part: Part
    accompaniment: Accompaniment
    start: Time
    end: Time


class _Harmony(NamedTuple):
    """A stretch of one chord in one bar."""

    chord: Chord
    bar: Bar
    start: Time
    end: Time


def accompany(
    env: Environment,
    charted: list[Stretch],
    declared: list[Passage],
    in_sections: list[list[Passage]],
) -> None:
    """`charted` are the stretches that have chords."""
    chords = sorted(env.score.marks_of(Chord), key=by_time)
    assignments = _all_assignments(env.score, declared, in_sections)
    for _, accompaniment, start, end in assignments:
        env.steps.spend(int((end - start) * STEPS_A_WHOLE // WHOLE), accompaniment.at)
    charted = _merged(charted)
    heard = set()
    for part, accompaniment, start, end in assignments:
        with env.report.catching():
            notes_before = len(part.notes)
            for first, last in _overlaps(charted, start, end):
                for harmony in _harmonies(chords, env.score.bars, first, last):
                    _play(part, accompaniment, harmony, env)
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


def _harmonies(chords: list[Chord], bars: Bars, first: Time, last: Time) -> Iterator[_Harmony]:
    for bar in bars.between(first, last):
        start, end = max(bar.start, first), min(bar.end, last)
        begun = bisect_right(chords, start, key=by_time)
        changes = chords[begun : bisect_left(chords, end, key=by_time)]
        sounding = [chords[begun - 1] if begun else None, *changes]
        times = [start, *(chord.time for chord in changes), end]
        for chord, (since, until) in zip(sounding, pairwise(times), strict=True):
            if chord and chord.type != NO_CHORD and since < until:
                yield _Harmony(chord, bar, since, until)


def _semitone(root: Root) -> int:
    return (SEMITONES[root.letter.lower()] + root.sharps) % 12


def _tones(step: int | str, chord: Chord) -> list[int]:
    """Semitones above the C of the part's octave. A number counts up the chord's notes from 1."""
    root, notes = _semitone(chord.root), table("chords")[chord.type]["notes"]
    if isinstance(step, int):
        close = sorted({note % 12 for note in notes})
        octaves, index = divmod(step - 1, len(close))
        return [root + close[index] + 12 * octaves]
    bass = _semitone(chord.bass or chord.root)
    fifth = root + next((note for note in notes if note in FIFTH_SIZES), 7)
    # A chord is folded into one octave, so that it moves little from one to the next.
    named = {
        "chord": sorted({(root + note) % 12 for note in notes}),
        "bass": [bass],
        "low_bass": [bass - 12],
        "fifth": [fifth % 12],
        "low_fifth": [fifth % 12 - 12],
        "high_bass": [bass + 12],
        "rest": [],
    }
    return named[step]


def _step_grid(style: dict[str, Any], harmony: _Harmony) -> tuple[Time, Time]:
    """Where the style's first step falls, and the length of a step."""
    bar = harmony.bar
    if style["step"] == "chord":
        return harmony.start, harmony.end - harmony.start
    note_value = bar.meter.unit if style["step"] == "beat" else style["step"]
    length = divide(WHOLE, note_value)
    if style.get("restart"):
        return harmony.start, length
    if bar.number:
        return bar.start, length
    # A pickup is the end of a bar, so its steps are counted from where that bar would start.
    return bar.end - bar.meter.bar_length, length


def _step(style: dict[str, Any], index: int) -> int | str:
    pattern: list[int | str] = style["pattern"]
    if index >= len(pattern):
        loop_start = style.get("loop_from", 1) - 1
        index = loop_start + (index - loop_start) % (len(pattern) - loop_start)
    return pattern[index]


def _play(part: Part, accompaniment: Accompaniment, harmony: _Harmony, env: Environment) -> None:
    style, scope = accompaniment.style, accompaniment.scope
    assert style
    origin, length = _step_grid(style, harmony)
    chord, semitones = env.pending.moved_chords.get(harmony.chord, (harmony.chord, 0))
    first = (harmony.start - origin) // length
    stop = -((origin - harmony.end) // length)  # rounded up
    for index in range(first, stop):
        start = max(origin + index * length, harmony.start)
        end = min(origin + (index + 1) * length, harmony.end)
        for tone in _tones(_step(style, index), chord):
            key = scope.c_key + tone + semitones
            if not 0 <= key <= 127:
                message = f"in octave {scope.octave} this style would play MIDI key {key}"
                raise Fault(accompaniment.at, message, "keys run from 0 to 127")
            note = Note(start, end, key, scope.velocity_at(start), accompaniment.at)
            part.notes.append(note)
            timing = NoteTiming(note, scope.gate, scope.swing, scope.swing, scope.shift)
            env.pending.note_timings.append(timing)
