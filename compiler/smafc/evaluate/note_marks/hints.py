"""The nearest right form of a mark that is misspelt or misplaced."""

from __future__ import annotations

import re
from difflib import get_close_matches

from smafc.evaluate.values import DYNAMICS
from smafc.source.diagnostics import odd_character
from smafc.source.library import table
from smafc.source.spelling import nearest
from smafc.syntax.usage import MARK_FORMS, PEDAL, PEDAL_WORDS, USAGE, mark_hint

IN_BRACKETS = (
    "they hold marks such as staccato or trill, a shift (+5t, -10ms), a sounding length (220t)"
    " and a velocity (v90)"
)
NOTE = r"[a-g](?:##?|bb?|n)?[',]*\d*\.*"


def _form(name: str) -> str:
    """How to write the mark that this word names, or is close to. Empty if there is none."""
    if not mark_hint(name) and len(name) > 3:
        name = next(iter(nearest(name, MARK_FORMS)), "")
    return mark_hint(name)


def in_brackets(text: str) -> str:
    """For a word in round brackets that means nothing there."""
    name = text.lower()
    if odd := odd_character(text):
        return odd
    if re.fullmatch(NOTE, text):
        return f"slurs are written {MARK_FORMS['slur']}"
    if name in PEDAL_WORDS:
        return PEDAL
    if text == "~":
        return "a tie goes after the brackets: c2(>)~ c8"
    if re.fullmatch(r"p+|f+", name):
        return f"the dynamics are {', '.join(DYNAMICS)}"
    if re.fullmatch(r"(de)?cresc.*|dim.*|<", name):
        return "write velocity p to f over 2 bars before the notes"
    signs = re.escape("".join(table("marks")["signs"]))
    pieces = re.findall(rf"[{signs}]|[pmf]+", name)
    if len(pieces) > 1 and "".join(pieces) == name:
        return f"put spaces between marks: c4({' '.join(pieces)})"
    if name in USAGE and name not in MARK_FORMS:
        return f"write it before the note, without brackets: {USAGE[name]}"
    return _form(name.strip("\\!.:=0123456789")) or IN_BRACKETS


def among_notes(text: str) -> str:
    """For a word that is no note, if it looks like a mark or a note with one. Otherwise empty."""
    signs = table("marks")["signs"]
    if match := re.fullmatch(rf"({NOTE})(?:[-_^]([-.!>^])|(?<=[\d.])(!))", text):
        note, sign = match[1], match[2] or match[3]
        return f"write {note}({sign}) for {signs[sign]}"
    if match := re.fullmatch(rf"({NOTE})(?<=[\d.])>", text):
        return f"write {match[1]}(>) for an accent, or c' for a note an octave up"
    for word in re.findall(r"[a-z]{2,}", text.lower()):
        if mark_hint(word) or (len(word) > 3 and _is_slip(word)):
            return _form(word)
    return ""


def _is_slip(word: str) -> bool:
    """Whether a mark is nearer to it than any other statement is."""
    closest = get_close_matches(word, USAGE | MARK_FORMS, n=1, cutoff=0.8)
    return any(name in MARK_FORMS for name in closest)
