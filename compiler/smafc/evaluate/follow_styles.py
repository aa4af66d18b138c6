"""What a style of stdlib/accompaniment.yaml or drumming.yaml plays over one chord."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from smafc.evaluate.state import Accompaniment, Environment, NoteTiming
from smafc.evaluate.statements.grid import GRID_HITS, hit_velocity
from smafc.evaluate.values import SEMITONES
from smafc.score.marks import Chord, Root
from smafc.score.parts import Note, Part
from smafc.score.time import WHOLE, Bar, Time, divide
from smafc.source.diagnostics import Fault
from smafc.source.library import table
from smafc.source.tuples import NamedTuple

Style = dict[str, Any]
FIFTH_SIZES = (6, 7, 8)  # in semitones: diminished, perfect and augmented
LOW_G = -5  # from the C of the part's octave
LOW_CHORD_NOTES = 4


class Harmony(NamedTuple):
    """A stretch of one chord in one bar."""

    chord: Chord
    bar: Bar
    start: Time
    end: Time


class _Stroke(NamedTuple):
    """A step of a pattern, with the steps that hold it."""

    step: int | str
    start: Time
    end: Time


def play(part: Part, accompaniment: Accompaniment, harmony: Harmony, env: Environment) -> None:
    assert accompaniment.style
    style = accompaniment.style | accompaniment.style.get(harmony.bar.meter.kind, {})
    notes_of = _hits if part.drums else _pitches
    scope = accompaniment.scope
    for note in notes_of(style, accompaniment, harmony, env):
        part.notes.append(note)
        timing = NoteTiming(note, scope.gate, scope.swing, scope.swing, scope.shift)
        env.pending.note_timings.append(timing)


def _pitches(
    style: Style, accompaniment: Accompaniment, harmony: Harmony, env: Environment
) -> Iterator[Note]:
    scope = accompaniment.scope
    chord, semitones = env.pending.moved_chords.get(harmony.chord, (harmony.chord, 0))
    for step, start, end in _strokes(style, harmony):
        for tone in _tones(step, chord):
            key = scope.c_key + tone + semitones
            if not 0 <= key <= 127:
                message = f"in octave {scope.octave} this style would play MIDI key {key}"
                raise Fault(accompaniment.at, message, "keys run from 0 to 127")
            yield Note(start, end, key, scope.velocity_at(start), accompaniment.at)


def _hits(
    style: Style, accompaniment: Accompaniment, harmony: Harmony, env: Environment
) -> Iterator[Note]:
    """A drum is struck only at the start of a step, wherever the chords change."""
    origin, length = _step_grid(style, harmony)
    for index in range(
        _steps_up_to(harmony.start, origin, length), _steps_up_to(harmony.end, origin, length)
    ):
        start = origin + index * length
        end = min(start + length, harmony.end)
        for name, row in style["rows"].items():
            if (sign := row[index % len(row)]) in GRID_HITS:
                key, sound = env.symbols.drum_keys[name], env.symbols.sounds.get(name)
                velocity = hit_velocity(sign, accompaniment.scope.velocity_at(start))
                yield Note(start, end, key, velocity, accompaniment.at, sound)


def _strokes(style: Style, harmony: Harmony) -> list[_Stroke]:
    origin, length = _step_grid(style, harmony)
    strokes: list[_Stroke] = []
    first = (harmony.start - origin) // length
    for index in range(first, _steps_up_to(harmony.end, origin, length)):
        step = _step(style, index)
        end = min(origin + (index + 1) * length, harmony.end)
        if index == first:
            strokes.append(_Stroke(style.get("on_change", step), harmony.start, end))
        elif step == "hold":
            strokes[-1] = strokes[-1]._replace(end=end)
        else:
            strokes.append(_Stroke(step, origin + index * length, end))
    return strokes


def _steps_up_to(time: Time, origin: Time, length: Time) -> int:
    """Rounded up."""
    return -((origin - time) // length)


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
    upper = notes[-LOW_CHORD_NOTES:]  # A larger chord leaves its root to the bass.
    # A chord is folded into one octave, so that it moves little from one to the next.
    named = {
        "chord": sorted({(root + note) % 12 for note in notes}),
        "low_chord": sorted({(root + note - LOW_G) % 12 + LOW_G for note in upper}),
        "bass": [bass],
        "low_bass": [bass - 12],
        "fifth": [fifth % 12],
        "low_fifth": [fifth % 12 - 12],
        "high_bass": [bass + 12],
        "rest": [],
    }
    return named[step]


def _step_grid(style: Style, harmony: Harmony) -> tuple[Time, Time]:
    """Where the style's first step falls, and the length of a step."""
    bar = harmony.bar
    if style["step"] == "chord":
        return harmony.start, harmony.end - harmony.start
    by_metre = {"beat": bar.meter.unit, "half_beat": 2 * bar.meter.unit}
    length = divide(WHOLE, by_metre.get(style["step"]) or style["step"])
    if style.get("restart"):
        return harmony.start, length
    if bar.number:
        return bar.start, length
    # A pickup is the end of a bar, so its steps are counted from where that bar would start.
    return bar.end - bar.meter.bar_length, length


def _step(style: Style, index: int) -> int | str:
    pattern: list[int | str] = style["pattern"]
    if index >= len(pattern):
        loop_start = style.get("loop_from", 1) - 1
        index = loop_start + (index - loop_start) % (len(pattern) - loop_start)
    return pattern[index]
