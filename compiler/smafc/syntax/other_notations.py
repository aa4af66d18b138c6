"""Tells an ABC, LilyPond or MML file from a song. It is asked only about text that has errors."""

from __future__ import annotations

import re
from collections.abc import Callable

from smafc.source.diagnostics import Fault
from smafc.source.position import Position, Source
from smafc.source.tuples import NamedTuple

# A text with one of these is a song, whatever habits its author has brought along.
OWN_SIGNS = re.compile(
    r'(?<![\\\w])((part|section|pattern)\s+[\w-]+\s*\{|include\s+")', re.IGNORECASE
)
ABC_OPENING = re.compile(r"^(%abc|[XTML]:).*", re.MULTILINE)
ABC_KEY = re.compile(r"^K:", re.MULTILINE)
LILYPOND_COMMAND = re.compile(
    r"\\(version|relative|fixed|absolute|score|new|header|clef|key|time|tempo|language|include"
    r"|addlyrics|lyricmode|chordmode|drummode)\b"
)
MML_COMMAND = re.compile(r"MML@|(?<![h-qs-z])[tolv@]\d+|[a-g]{2}[<>][a-g]", re.IGNORECASE)
# Comments, lines such as #TITLE, and the name of a channel at the start of a line.
MML_ASIDE = re.compile(r"/\*[^*]*\*/|//.*|^[ \t]*[#;'].*|(?<=\s);.*|^[A-Z]+\d*[ \t]", re.MULTILINE)
MML_MUSIC = re.compile(r"MML@|[tolvqnpk@]-?\d+|[a-gr][-+#]?\d*\.*|[\d<>&^,;:|\[\]]", re.IGNORECASE)
MML_SHARE = 0.85  # of the characters, since each dialect adds commands of its own


def _abc(text: str) -> re.Match[str] | None:
    return ABC_OPENING.search(text) if ABC_KEY.search(text) else None


def _lilypond(text: str) -> re.Match[str] | None:
    return LILYPOND_COMMAND.search(text) if "{" in text else None


def _mml(text: str) -> re.Match[str] | None:
    text = MML_ASIDE.sub(lambda aside: " " * len(aside[0]), text)
    characters = sum(map(len, text.split()))
    if sum(map(len, MML_MUSIC.findall(text))) < MML_SHARE * characters:
        return None
    return MML_COMMAND.search(text)


class Notation(NamedTuple):
    """Another way of writing music as text."""

    name: str
    suffixes: tuple[str, ...]
    find_sign: Callable[[str], re.Match[str] | None]  # the place that gives it away
    to_midi: str


NOTATIONS = [
    Notation("ABC notation", (".abc",), _abc, "with abc2midi"),
    Notation("LilyPond", (".ly", ".ily"), _lilypond, "with a \\midi block in LilyPond"),
    Notation("MML (Music Macro Language)", (".mml",), _mml, "with the program that it is for"),
]


def recognise(source: Source) -> Fault | None:
    """The one thing to say about the source, if it is in another notation. Contents win."""
    if OWN_SIGNS.search(source.text):
        return None
    for notation in NOTATIONS:
        if sign := notation.find_sign(source.text):
            return _fault(notation, Position(source, sign.start(), len(sign[0])))
    for notation in NOTATIONS:
        if source.name.lower().endswith(notation.suffixes):
            return _fault(notation, Position(source, 0))
    return None


def _fault(notation: Notation, at: Position) -> Fault:
    hint = (
        f"make a MIDI file of it {notation.to_midi}; smafc build and smafc import read that\n"
        "smafc's own notation looks like this: part melody { c4 d e8 f g4 | }"
    )
    return Fault(at, f"this file is {notation.name}, which smafc does not read", hint)
