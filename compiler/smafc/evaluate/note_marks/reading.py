"""The words and signs of marks, as stdlib/marks.yaml defines them."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from smafc.evaluate import values
from smafc.evaluate.note_marks import hints
from smafc.evaluate.note_marks.model import Marks, Ornament
from smafc.evaluate.values import DYNAMICS
from smafc.score.time import WHOLE, divide
from smafc.source.diagnostics import Fault
from smafc.source.library import table
from smafc.syntax.tree import Token

KINDS = {
    "length": "mark of length",
    "stress": "accent",
    "dynamic": "dynamic",
    "ornament": "ornament",
    "arpeggio": "arpeggio",
    "fermata": "fermata",
    "slur": "slur",
}


def read_marks(words: list[Token], has_velocity: bool = False) -> Marks:
    """`has_velocity` says that their brackets also hold one, such as v90."""
    found: dict[str, Any] = {}
    written: dict[str, Token] = {}
    remaining = iter(words)
    for word in remaining:
        kind, value = _read_mark(word, remaining)
        if kind in found:
            hint = f'keep "{written[kind].text}" or "{word.text}"'
            raise Fault(word.at, f"a note takes only one {KINDS[kind]}", hint)
        if kind == "dynamic" and has_velocity:
            hint = f'keep "{word.text}" or the number after "v"'
            raise Fault(word.at, "this note already has a velocity", hint)
        found[kind], written[kind] = value, word
    return Marks(**found)


def _read_mark(word: Token, remaining: Iterator[Token]) -> tuple[str, object]:
    """The field of `Marks` that it sets, and its value."""
    known = table("marks")
    name = known["signs"].get(word.text, word.text.lower())
    for kind in ("length", "stress"):
        if name in known[kind]:
            return kind, known[kind][name]
    if name in DYNAMICS:
        return "dynamic", DYNAMICS[name]
    if figure := known["ornaments"].get(name):
        step, repeats = divide(WHOLE, figure["step"]), figure.get("repeats", False)
        return "ornament", Ornament(word, tuple(figure["notes"]), step, repeats)
    if name == "tremolo":
        return "ornament", _tremolo(word, next(remaining, None))
    if name in ("arpeggio", "fermata", "slur"):
        return name, word
    message = f'"{word.text}" cannot stand in round brackets here'
    raise Fault(word.at, message, hints.in_brackets(word.text))


def _tremolo(word: Token, value: Token | None) -> Ornament:
    if not value or not value.text[0].isdigit():
        message = "a tremolo needs the note value of its strokes"
        raise Fault(word.at, message, "for example: c2(tremolo 16)")
    return Ornament(word, (0,), values.note_value(value.text, value), repeats=True)
