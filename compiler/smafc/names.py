"""The standard library's names for instruments and chords."""

from __future__ import annotations

from smafc.score.marks import NO_CHORD, Chord, Root
from smafc.source.library import table


def instrument_name(number: int) -> str:
    return str(table("instruments")[number + 1][0])


def root_name(root: Root) -> str:
    return root.letter + "#" * root.sharps + "b" * -root.sharps


def chord_text(chord: Chord) -> str:
    if chord.type == NO_CHORD:
        return "N.C."
    return (
        root_name(chord.root)
        + str(table("chords")[chord.type]["names"][0])
        + (f"/{root_name(chord.bass)}" if chord.bass else "")
    )
