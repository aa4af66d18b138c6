"""Moves a whole song to another key: its notes, key signatures, chord names and voicings."""

from __future__ import annotations

from typing import assert_never

from smafc.score.marks import (
    FIFTHS,
    NO_CHORD,
    Chord,
    Fingering,
    Fretboard,
    Guide,
    Key,
    Label,
    Mark,
    Phrase,
    Point,
    Rehearsal,
    Root,
    Voicing,
)
from smafc.score.parts import KEY_PRESSURE, Control, Exclusive, Program, Setting
from smafc.score.song import Score
from smafc.source.diagnostics import Fault, Report
from smafc.transform.voicings import move_voicings


def transpose(score: Score, semitones: int, report: Report) -> None:
    for part in (part for part in score.parts if not part.drums):
        for note in part.notes:
            note.key += semitones
            if not 0 <= note.key <= 127:
                raise Fault(
                    note.at,
                    f"transposed by {semitones}, this note would be MIDI key {note.key}",
                    "keys run from 0 to 127",
                )
        part.settings = [_moved_setting(setting, semitones) for setting in part.settings]
    sharps = next((key.sharps for key in score.marks_of(Key)), 0)
    fifths = fifths_for(sharps, semitones)
    drums = {part.channel for part in score.parts if part.drums}
    marks = [_moved_mark(mark, semitones, fifths, drums) for mark in score.marks]
    score.marks = move_voicings(marks, semitones, report)


def fifths_for(sharps: int, semitones: int) -> int:
    """A semitone is seven fifths. Of the ways round the circle, take that to the plainest key."""
    return _plainest(sharps + 7 * semitones) - sharps if semitones % 12 else 0


def moved_key(key: Key, fifths: int) -> Key:
    sharps = key.sharps + fifths
    return key._replace(sharps=sharps if abs(sharps) <= 7 else _plainest(sharps))


def moved_chord(chord: Chord, fifths: int) -> Chord:
    if chord.type == NO_CHORD:
        return chord
    bass = _root(chord.bass, fifths) if chord.bass else None
    return chord._replace(root=_root(chord.root, fifths), bass=bass)


def _root(root: Root, fifths: int) -> Root:
    place = FIFTHS.index(root.letter) + 7 * root.sharps + fifths
    while fifths and not -6 <= place <= 11:  # from C flat to A sharp, with no double signs
        place += 12 if place < 0 else -12
    return Root(FIFTHS[place % 7], place // 7)


def _plainest(sharps: int) -> int:
    """The key signature that sounds the same, from five flats to six sharps."""
    return (sharps + 5) % 12 - 5


def _moved_setting(setting: Setting, semitones: int) -> Setting:
    match setting:
        case Control(number=number) if number >= KEY_PRESSURE:
            key = (number - KEY_PRESSURE + semitones) % 128
            return setting._replace(number=KEY_PRESSURE + key)
        case Control() | Program() | Exclusive():
            return setting
        case _:
            assert_never(setting)


def _moved_mark(mark: Mark, semitones: int, fifths: int, drums: set[int]) -> Mark:
    """`drums` are the channels whose notes stay."""
    match mark:
        case Key():
            return moved_key(mark, fifths)
        case Chord():
            return moved_chord(mark, fifths)
        case Fingering():
            if mark.channel in drums:
                return mark
            return mark._replace(key=(mark.key + semitones) % 128)
        case Rehearsal() | Label() | Point() | Phrase() | Guide() | Fretboard() | Voicing():
            return mark
        case _:
            assert_never(mark)
