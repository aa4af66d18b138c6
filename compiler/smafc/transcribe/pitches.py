"""The names of notes and drums."""

from __future__ import annotations

from collections import Counter
from functools import lru_cache

from smafc.score.sheet import SEMITONES_OF_LETTERS, Pitch
from smafc.source.library import table
from smafc.transform.transpose import fifths_for

BY_FIFTHS = "fcgdaeb"
ACCIDENTALS = {-2: "bb", -1: "b", 0: "n", 1: "#", 2: "##"}
DEFAULT_OCTAVE = 4
FEWEST_MARKS_SAVED = 3


@lru_cache(4096)
def concert_pitch(written: Pitch, semitones: int, written_key: int) -> Pitch:
    """It keeps its place in the scale, so a clarinet's F sharp is an E and never an F flat."""
    place = BY_FIFTHS.index(written.letter) + 7 * written.sharps
    place += fifths_for(written_key, semitones)
    while place // 7 not in ACCIDENTALS:
        place += 12 if place < 0 else -12
    sharps, index = divmod(place, 7)
    letter = BY_FIFTHS[index]
    c_key = written.key + semitones - sharps - SEMITONES_OF_LETTERS[letter]
    return Pitch(letter, sharps, c_key // 12 - 1)


@lru_cache(4096)
def pitch_name(pitch: Pitch, octave: int, key_sharps: int) -> str:
    """As it is written under `accidentals key`."""
    # A signature alters the letters in their order by fifths.
    in_signature = (key_sharps - BY_FIFTHS.index(pitch.letter) + 6) // 7
    accidental = "" if pitch.sharps == in_signature else ACCIDENTALS[pitch.sharps]
    octaves_up = pitch.octave - octave
    return pitch.letter + accidental + ("'" if octaves_up > 0 else ",") * abs(octaves_up)


def best_octave(pitches: list[Pitch], usual: int) -> int:
    """The one that needs the fewest octave marks. Leaving the usual one must be worth it."""
    counts = Counter(pitch.octave for pitch in pitches)

    def marks_needed(octave: int) -> int:
        return sum(abs(each - octave) * count for each, count in counts.items())

    octaves = [octave for octave in counts if -1 <= octave <= 9]
    best = min(octaves, key=marks_needed, default=usual)
    return best if marks_needed(usual) - marks_needed(best) >= FEWEST_MARKS_SAVED else usual


def drum_name(key: int) -> str:
    """A name cannot end in a digit, since a length follows it."""
    name, *_ = table("drums").get(key, [f"key{key}_"])
    return str(name)
