"""Hints for a word that is no note: most are habits from ABC, LilyPond or MML."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable

from smafc.source.diagnostics import odd_character, suggest
from smafc.syntax import usage

LENGTH = r"(\d*\.*)"
OCTAVES = "write c' for one note an octave up, c, for one down, or octave 5 for all that follow"
SOLFEGE = {
    "do": "c",
    "re": "d",
    "mi": "e",
    "fa": "f",
    "sol": "g",
    "so": "g",
    "la": "a",
    "si": "b",
    "ti": "b",
}
MML = {
    "o": "octave {}",
    "t": "tempo {}",
    "v": "velocity {}",
    "l": "the length on a note: c{}",
    "@": "instrument {}",
}


def _dutch(match: re.Match[str]) -> str:
    signs = "#" * match[2].count("is") or "b" * match[2].count("s")
    return f"write {match[1]}{signs}{match[3]}: # is a sharp and b is a flat"


def _capital(match: re.Match[str]) -> str:
    note = match[1].lower() + match[2]
    if not match[3]:
        return f"notes are small letters: write {note}"
    return (
        "notes are small letters, and a number after one is its length; "
        f"for the pitch {match[0]} write octave {match[3]} {note}"
    )


HABITS: list[tuple[str, str | Callable[[re.Match[str]], str]]] = [
    (r"<[a-g].*|.*[a-g][#b',]*>[\d.]+", f"a chord is written [c e g]4; for an octave, {OCTAVES}"),
    (r"[<>]+.*|.*[<>]", OCTAVES),
    (
        rf"([a-g])(\++)([',]*{LENGTH})",
        lambda m: f"write {m[1]}{'#' * len(m[2])}{m[3]}: # is a sharp",
    ),
    (rf"([a-g])(-+)([',]*{LENGTH})", lambda m: f"write {m[1]}{'b' * len(m[2])}{m[3]}: b is a flat"),
    (r"([\^_])([a-gA-G]).*", lambda m: f"write {m[2].lower()}{'#' if m[1] == '^' else 'b'}"),
    (
        r"=([a-gA-G]).*|([a-g])[♮=!n]\d*",
        lambda m: f"a plain {(m[1] or m[2]).lower()} is always natural, whatever the key",
    ),
    (rf"([a-g])(is(?:is)?|(?:e|(?<=[ae]))s(?:es)?)([',]*{LENGTH})", _dutch),
    (r"([A-G])([#b♯♭]*)([0-9]?)", _capital),
    (
        r"[A-G][#b♯♭]*[',]*\d*\.*|R\d*\.*",
        lambda m: f"notes are small letters: write {m[0].lower()}",
    ),
    (
        r"[A-G][#b]?(m|maj|min|dim|aug|sus|M).*|[A-G][#b]?/[A-G].*",
        "chord names go in a chart, chords { Am | }; to sound a chord write [a c' e']",
    ),
    (rf"[hH]([',]*{LENGTH})", lambda m: f"write b{m[1]} for H, and bb{m[1]} for the German B"),
    (rf"(?:z|s|rest|R){LENGTH}", lambda m: f"a rest is r{m[1]}"),
    (r"([otvl@])(\d+\.?)", lambda m: "write " + MML[m[1]].format(m[2])),
    (r"p+|m[pf]|ff+|!?\\?[pmf]{2,3}!?", lambda m: f"write velocity {m[0].strip('!' + chr(92))}"),
    (
        r"(do|re|mi|fa|sol?|la|si|ti)(\d*\.*)",
        lambda m: f"notes are letters: write {SOLFEGE[m[1]]}{m[2]}",
    ),
    (r":|:.*|.*:", "a repeat is written repeat 2 { ... }"),
    (r".*[&^].*|[a-g]\d+\.*-", "a tie is written c2~ c8"),
    (r"[a-gr][#b]*[',]*\.+", "a dot follows a length: write c4."),
    (r"[a-gr][#b]*[',]*\d*/\d*", "a length is the note value: c2 is a half note and c8 an eighth"),
    (r"[a-g][#b]*[’‘`´]+.*", "an octave up is a straight apostrophe: c'"),
    (
        r"([a-g][#b]*[',]*\d+\.*)[,;]",
        lambda m: (
            f"notes are parted by spaces alone; write {m[1]}, or put an octave comma before the"
            " length: c,4"
        ),
    ),
    (r"r[#b',]+.*", "a rest has a length but no pitch: r4"),
    (
        r"[a-g][#b',\d.]*[#']+[#b',\d.]*|[a-g][',\d.]+b[\d.]*",
        "the order is letter, accidental, octave marks, length, dots: f#'8.",
    ),
]
RUN_TOGETHER = re.compile(r"([a-gr][#+]?[',]*\d*\.*){2,24}")


def hint(text: str, drums: Iterable[str], in_drums: bool, patterns: Iterable[str]) -> str:
    stem = text.rstrip("0123456789.").lower()
    if odd := odd_character(text.replace("♯", "").replace("♭", "").replace("♮", "")):
        return odd + (
            "; an octave up is a straight apostrophe: c'" if re.search("[’‘´]", text) else ""
        )
    if text in patterns:
        return f"write play {text}"
    if stem in usage.MUSIC or stem in usage.ANYWHERE:
        return f"write it with a space: {usage.USAGE[stem]}"
    if in_drums:
        return suggest(stem, [*drums, *usage.MUSIC], "smafc list drums shows the names")
    if stem in drums:
        return 'drum names need a part that says "drums": part beat { drums }'
    for pattern, advice in HABITS:
        if match := re.fullmatch(pattern, text[:40]):
            return advice if isinstance(advice, str) else advice(match)
    if RUN_TOGETHER.fullmatch(text):
        return "put spaces between notes: c d e"
    general = "a note is a letter from a to g, such as c, f#'8. or bb2, and r is a rest"
    return suggest(stem, [*usage.MUSIC, *usage.ANYWHERE], general) if len(stem) > 2 else general
