"""Hints for a word that is no note: most such words are notation from ABC, LilyPond or MML."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable

from smafc.evaluate.note_marks.hints import among_notes
from smafc.source.diagnostics import odd_character, suggest
from smafc.source.library_names import pattern_file
from smafc.syntax import form_hints, usage
from smafc.syntax.tree import Token

LENGTH = r"\d*\.*"
OCTAVES = "write c' for one note an octave up, c, for one down, or octave 5 for all that follow"
PEDAL_POSITIONS = ("on", "off", "down", "up")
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


def _plus_or_minus(letter: str, signs: str, rest: str) -> str:
    if "+" in signs:
        return f"write {letter}{'#' * len(signs)}{rest}: # is a sharp"
    return f"write {letter}{'b' * len(signs)}{rest}: b is a flat"


def _dutch(letter: str, suffix: str, rest: str) -> str:
    signs = "#" * suffix.count("is") or "b" * suffix.count("s")
    return f"write {letter}{signs}{rest}: # is a sharp and b is a flat"


def _natural(letter: str) -> str:
    return f"write {letter.lower()}n; a plain letter is natural too, except under accidentals key"


def _capital(letter: str, accidentals: str, octave: str) -> str:
    note = letter.lower() + accidentals
    if not octave:
        return f"notes are small letters: write {note}"
    return (
        "notes are small letters, and a number after one is its length; "
        f"for the pitch {letter}{accidentals}{octave} write octave {octave} {note}"
    )


# The first pattern that matches gives the hint. A function is called with the pattern's groups.
MISSPELLINGS: list[tuple[str, str | Callable[..., str]]] = [
    (r"[a-g].*\*\d+|(?:[a-gr][#b',]*\d*\.*)[x×]\d+", "a count is written c8*4, or [c e]8*4"),
    (r"<[a-g].*|.*[a-g][#b',]*>[\d.]+", f"a chord is written [c e g]4; for an octave, {OCTAVES}"),
    (r"[<>]+.*|.*[<>]", OCTAVES),
    (rf"([a-g])(\++|-+)([',]*{LENGTH})", _plus_or_minus),
    (r"\^([a-gA-G]).*", lambda letter: f"write {letter.lower()}#"),
    (r"_([a-gA-G]).*", lambda letter: f"write {letter.lower()}b"),
    (r"=([a-gA-G]).*", _natural),
    (r"([a-g])[=!]\d*", _natural),
    (rf"([a-g])(is(?:is)?|(?:e|(?<=[ae]))s(?:es)?)([',]*{LENGTH})", _dutch),
    (r"([A-G])([#b♯♭]*)([0-9]?)", _capital),
    (
        r"([A-G][#b♯♭]*[',]*\d*\.*|R\d*\.*)",
        lambda note: f"notes are small letters: write {note.lower()}",
    ),
    (
        r"[A-G][#b]?(m|maj|min|dim|aug|sus|M).*|[A-G][#b]?/[A-G].*",
        "chord names go in a chart, chords { Am | }; to sound a chord write [a c' e']",
    ),
    (rf"[hH]([',]*{LENGTH})", lambda rest: f"write b{rest} for H, and bb{rest} for the German B"),
    (rf"(?:z|s|rest|R)({LENGTH})", lambda length: f"a rest is r{length}"),
    (r"([otvl@])(\d+\.?)", lambda command, number: "write " + MML[command].format(number)),
    (r"(p+|m[pf]|ff+|!?\\?[pmf]{2,3}!?)", lambda mark: "write velocity " + mark.strip("!\\")),
    (
        rf"(do|re|mi|fa|sol?|la|si|ti)({LENGTH})",
        lambda name, length: f"notes are letters: write {SOLFEGE[name]}{length}",
    ),
    (r":|:.*|.*:", "a repeat is written repeat 2 { ... }"),
    (r".*[&^].*|[a-g]\d+\.*-", "a tie is written c2~ c8"),
    (r"[a-gr][#b]*[',]*\.+", "a dot follows a length: write c4."),
    (r"[a-gr][#b]*[',]*\d*/\d*", "a length is the note value: c2 is a half note and c8 an eighth"),
    (r"[a-g][#b]*[’‘`´]+.*", "an octave up is a straight apostrophe: c'"),
    (
        r"([a-g][#b]*[',]*\d+\.*)[,;]",
        lambda note: (
            f"notes are parted by spaces alone; write {note}, or put an octave comma before the"
            " length: c,4"
        ),
    ),
    (r"r[#b',]+.*", "a rest has a length but no pitch: r4"),
    (
        r"[a-g][#b',\d.]*[#']+[#b',\d.]*|[a-g][',\d.]+b[\d.]*",
        "the order is letter, accidental, octave marks, length, dots: f#'8.",
    ),
]
RUN_TOGETHER = r"([a-gr][#+]?[',]*\d*\.*){2,24}"


def blamed_word(word: Token) -> Token:
    """The word itself, or the `pedal` that it goes with, so that `pedal off` is one error."""
    before = word.source.text[max(word.offset - 20, 0) : word.offset]
    last = re.search(r"([^\s{|]+) +$", before)
    if last and last[1].lower() in usage.PEDAL_WORDS and word.text.lower() in PEDAL_POSITIONS:
        return word.piece("WORD", last[1], -len(last[0]))
    return word


def hint(
    text: str, drums: Iterable[str], in_drums: bool, patterns: Iterable[str], voices: Iterable[str]
) -> str:
    stem = text.rstrip("0123456789.").lower()
    if odd := odd_character(text.replace("♯", "").replace("♭", "").replace("♮", "")):
        if re.search("[’‘´]", text):
            return f"{odd}; an octave up is a straight apostrophe: c'"
        return odd
    if text in patterns:
        return f"write play {text}"
    if stem in voices and stem not in drums:
        if in_drums:
            return f"it is a voice; give it a key at the top: drum {stem} 40 {{ voice {stem} }}"
        return f"it is a voice; write instrument {stem}"
    if jump := form_hints.jump(text):
        return jump
    if stem in drums and stem in usage.MARK_FORMS:
        return f'this song has a drum called "{stem}", which hides the mark: rename the drum'
    if stem not in drums and (mark := among_notes(text)):
        return mark
    if stem in usage.MUSIC or stem in usage.ANYWHERE:
        return f"write it with a space: {usage.USAGE[stem]}"
    if stem in usage.PEDAL_WORDS and not in_drums:
        return usage.PEDAL
    if in_drums and (file := pattern_file(text)):
        return f'write play {text}, and put include "{file}" at the top'
    if in_drums:
        return suggest(stem, [*drums, *usage.MUSIC], "smafc list drums shows the names")
    if stem in drums:
        return 'drum names need a part that says "drums": part beat { drums }'
    for pattern, advice in MISSPELLINGS:
        if match := re.fullmatch(pattern, text[:40]):
            return advice if isinstance(advice, str) else advice(*match.groups())
    if re.fullmatch(RUN_TOGETHER, text):
        return "put spaces between notes: c d e"
    general = "a note is a letter from a to g, such as c, f#'8. or bb2, and r is a rest"
    if len(stem) > 2:
        return suggest(stem, [*usage.MUSIC, *usage.ANYWHERE], general)
    return general
