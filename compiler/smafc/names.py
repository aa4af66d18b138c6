"""The standard library's names for instruments and chords."""

from __future__ import annotations

from smafc.score.marks import NO_CHORD, Chord, Root
from smafc.source.library import table


def instrument_name(number: int) -> str:
    return str(table("instruments")[number + 1][0])


def root_name(root: Root) -> str:
    sign = "#" if root.sharps > 0 else "b"
    return root.letter + sign * abs(root.sharps)


def _suffix(chord_type: int) -> str:
    return str(table("chords")[chord_type]["names"][0])


def chord_text(chord: Chord) -> str:
    if chord.type == NO_CHORD:
        return "N.C."
    text = root_name(chord.root) + _suffix(chord.type)
    if chord.bass:
        text += f"/{root_name(chord.bass)}"
    if chord.bass and chord.bass_type is not None:
        text += _suffix(chord.bass_type) or "maj"  # A bare letter would be one note.
    return text
