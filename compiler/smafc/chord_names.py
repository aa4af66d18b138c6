"""Chord symbols, as a chart or a karaoke file writes them."""

from __future__ import annotations

import re
from functools import cache

from smafc.score.marks import NO_CHORD, Chord, Root
from smafc.score.time import Time
from smafc.source.diagnostics import Fault, listed, nearest
from smafc.source.library import table
from smafc.source.position import Position

ROOT = r"([A-G])(#{1,3}|b{0,3})"
NAME = re.compile(f"{ROOT}(.*?)(?:(?:/|on){ROOT}(.*))?")


@cache
def chord_types() -> dict[str, int]:
    return {name: number for number, kind in table("chords").items() for name in kind["names"]}


def read_chord(written: str, time: Time, at: Position) -> Chord:
    if written.upper() in ("N.C.", "N.C", "NC"):
        return Chord(time, Root("C", 0), NO_CHORD, None, at)
    text = written.replace("♯", "#").replace("♭", "b")
    if not (match := NAME.fullmatch(text)):
        hint = "a chord starts with a capital from A to G: C, F#m7, Bb/D"
        if text in ("%", "-", "/"):
            hint = 'write "." to continue the chord before'
        raise Fault(at, f'"{written}" is not a chord', hint)
    letter, accidentals, kind, bass_letter, bass_accidentals, bass_kind = match.groups()
    root = Root(letter, _sharps(accidentals))
    number = _type_number(kind, letter + accidentals, written, at)
    bass = Root(bass_letter, _sharps(bass_accidentals)) if bass_letter else None
    bass_type = None
    if bass_kind:
        bass_type = _type_number(bass_kind, text.removesuffix(bass_kind), written, at)
    return Chord(time, root, number, bass, at, bass_type)


def _type_number(kind: str, before: str, written: str, at: Position) -> int:
    """`before` is what stands before the type in the `written` chord."""
    kind = re.sub(r"[(), ]", "", kind)
    kind = re.sub("(?i)maj|min|dim|aug|sus|add", lambda word: word.group().lower(), kind)
    if kind not in chord_types():
        close = [before + name for name in nearest(kind, chord_types())]
        hint = f"the nearest are {listed(close)}" if close else "smafc list chords shows all 35"
        raise Fault(
            at, f'"{written}" is not one of the chord types that XF and SMAF can hold', hint
        )
    return chord_types()[kind]


def _sharps(accidentals: str) -> int:
    return accidentals.count("#") - accidentals.count("b")
