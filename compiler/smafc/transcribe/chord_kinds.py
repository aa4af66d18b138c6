"""A score's chord kinds and degrees, as the nearest of the types that XF and SMAF have."""

from __future__ import annotations

import re
from functools import cache

from smafc.chord_names import chord_types
from smafc.score.marks import NO_CHORD
from smafc.score.sheet import Degree
from smafc.source.library import table
from smafc.source.tuples import NamedTuple

# Semitones above the root. Degrees count from a dominant chord, so the seventh is minor.
SCALE = (0, 2, 4, 5, 7, 9, 10)
# The degrees of each kind besides its root. Those that players leave out under an eleventh or a
# thirteenth are left out here too.
KINDS = {
    "major": "3 5",
    "minor": "b3 5",
    "augmented": "3 #5",
    "diminished": "b3 b5",
    "dominant": "3 5 7",
    "dominant-seventh": "3 5 7",
    "major-seventh": "3 5 #7",
    "minor-seventh": "b3 5 7",
    "diminished-seventh": "b3 b5 b7",
    "augmented-seventh": "3 #5 7",
    "half-diminished": "b3 b5 7",
    "major-minor": "b3 5 #7",
    "minor-major": "b3 5 #7",
    "major-sixth": "3 5 6",
    "minor-sixth": "b3 5 6",
    "dominant-ninth": "3 5 7 9",
    "major-ninth": "3 5 #7 9",
    "minor-ninth": "b3 5 7 9",
    "augmented-ninth": "3 #5 7 9",
    "dominant-11th": "5 7 9 11",
    "major-11th": "3 5 #7 9 11",
    "minor-11th": "b3 5 7 11",
    "dominant-13th": "3 5 7 13",
    "major-13th": "3 5 #7 9 13",
    "minor-13th": "b3 5 7 9 13",
    "suspended-second": "2 5",
    "suspended-fourth": "4 5",
    "neapolitan": "3 5",
    "italian": "3 #6",
    "french": "3 #4 #6",
    "german": "3 5 #6",
    "tristan": "#2 #4 #6",
    "power": "5",
    "pedal": "",
}
# What it costs to lose each note, by its semitones above the root. Thirds and sevenths say most
# about a chord, then altered notes. A note that the chord did not have costs more than a lost one.
LOSS = (0, 3, 2, 8, 8, 3, 4, 1, 4, 2, 6, 6)
FOREIGN_NOTE = 5
PERFECT_FIFTH = 7


class ChordType(NamedTuple):
    """One of XF's types, and whether it has just the notes that were asked for."""

    number: int
    is_exact: bool


class _Tone(NamedTuple):
    """A note of a chord."""

    degree: int
    sharps: int

    @property
    def semitones(self) -> int:
        return (SCALE[(self.degree - 1) % len(SCALE)] + self.sharps) % 12


@cache
def chord_type(kind: str, degrees: tuple[Degree, ...], printed: str) -> ChordType:
    """A kind that MusicXML does not define is known by its name, or by how it is printed."""
    if kind == "none":
        return ChordType(NO_CHORD, True)
    if kind.lower() in KINDS:
        return _nearest(_changed(_tones(KINDS[kind.lower()]), degrees))
    for name in (kind, re.sub(r"[(), ]", "", printed)):
        if name and name in chord_types():
            return ChordType(chord_types()[name], name != kind or not degrees)
    if degrees:
        return _nearest(_changed(set(), degrees))
    return ChordType(chord_types()["major"], not kind and not printed)


def _tones(degrees: str) -> set[_Tone]:
    return {
        _Tone(int(word.lstrip("b#")), word.count("#") - word.count("b")) for word in degrees.split()
    }


def _changed(tones: set[_Tone], degrees: tuple[Degree, ...]) -> set[_Tone]:
    for action, number, sharps in degrees:
        present = {tone for tone in tones if tone.degree == number}
        if action == "subtract":
            tones = tones - present
        elif action == "alter" and present:
            # Some programs state again the flat that the kind already has.
            altered = {
                tone if tone.sharps == sharps else _Tone(number, tone.sharps + sharps)
                for tone in present
            }
            tones = tones - present | altered
        else:
            tones = tones - {_Tone(number, 0)} | {_Tone(number, sharps)}
    return tones


def _nearest(tones: set[_Tone]) -> ChordType:
    wanted = {0} | {tone.semitones for tone in tones}
    costs = {
        number: _cost(wanted, {note % 12 for note in kind["notes"]})
        for number, kind in table("chords").items()
        if number != NO_CHORD
    }
    best = min(costs, key=costs.__getitem__)
    return ChordType(best, costs[best] == 0)


def _cost(wanted: set[int], offered: set[int]) -> int:
    lost = sum(LOSS[note] for note in wanted - offered)
    foreign = sum(LOSS[note] + FOREIGN_NOTE for note in offered - wanted - {PERFECT_FIFTH})
    gains_a_fifth = PERFECT_FIFTH in offered - wanted
    return lost + foreign + gains_a_fifth
