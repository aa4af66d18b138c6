"""Chooses the marks that the language allows on a note, and writes them."""

from __future__ import annotations

from functools import cache

from smafc.source.library import table
from smafc.transcribe.chords import Chord
from smafc.transcribe.loudness import LEVELS

ROLL = "tremolo 32"
ON_GRACE_NOTES = ("length", "stress", "dynamic")
ON_FIRST_OF_TIED = ("stress", "dynamic", "ornament", "arpeggio")


@cache
def _kind(mark: str) -> str:
    known = table("marks")
    for kind in ("length", "stress"):
        if mark in known[kind]:
            return kind
    if mark in known["ornaments"] or mark.startswith("tremolo"):
        return "ornament"
    return "dynamic" if mark in LEVELS else mark


@cache
def _short(mark: str) -> str:
    signs: dict[str, str] = {name: sign for sign, name in table("marks")["signs"].items()}
    return signs.get(mark, mark)


def allowed_marks(chord: Chord) -> dict[str, str]:
    """By kind, since a note takes one of each. The first in the score wins."""
    marks: dict[str, str] = {}
    for mark in chord.note.marks:
        kind = _kind(mark)
        if not chord.tones and kind != "fermata":
            continue
        if chord.start == chord.end and kind not in ON_GRACE_NOTES:
            continue
        if kind == "arpeggio" and len(chord.tones) < 2:
            continue
        if mark in table("marks")["ornaments"] and chord.tones[0].head.drum is not None:
            if mark == "trill":
                marks.setdefault(kind, ROLL)
            continue
        marks.setdefault(kind, mark)
    return marks


def lost_marks(chord: Chord) -> list[str]:
    """Those that would sound, and of whose kind the text has none."""
    if not chord.tones or not chord.note.marks:
        return []
    kept = allowed_marks(chord)
    return [mark for mark in chord.note.marks if _kind(mark) not in kept]


def brackets(chord: Chord, is_first: bool, is_last: bool) -> str:
    """For one of the tied values that write a chord."""
    if not chord.note.marks:
        return ""
    words = [
        _short(mark)
        for kind, mark in allowed_marks(chord).items()
        if (is_first or kind not in ON_FIRST_OF_TIED) and (is_last or kind != "length")
    ]
    return f"({' '.join(words)})" if words else ""
