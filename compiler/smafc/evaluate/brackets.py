"""The round brackets that place a note exactly, and hold its marks."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING, Any

from smafc.evaluate import values
from smafc.evaluate.handlers import LATE
from smafc.evaluate.values import Span
from smafc.source.diagnostics import Fault
from smafc.source.tuples import NamedTuple
from smafc.syntax.tree import Token

if TYPE_CHECKING:
    from smafc.evaluate.note_marks.model import Marks


class Exact(NamedTuple):
    """What round brackets say of a note: its start, its sounding length, its velocity and marks."""

    shift: Span | None = None
    hold: Span | None = None
    velocity: int | None = None
    marks: Marks | None = None

    def over(self, other: Exact) -> Exact:
        """`other` fills in what this leaves unsaid."""
        marks = self.marks.over(other.marks) if self.marks else other.marks
        if marks and self.velocity is not None:
            marks = marks._replace(dynamic=None)
        return Exact(
            self.shift or other.shift,
            self.hold or other.hold,
            other.velocity if self.velocity is None else self.velocity,
            marks,
        )


PLAIN = Exact()


def read_exact(word: Token, resolution: int) -> Exact:
    """(+5t 220t v90 trill): a shift, a sounding length, a velocity and marks, each optional."""
    found: dict[str, Any] = {}
    others: list[Token] = []
    for match in re.finditer(r"[^\s,]+", word.text[1:-1]):
        item = word.piece("NUMBER", match.group(), match.start() + 1)
        name, value = _read_item(item, resolution)
        if value is None:
            others.append(item)
        elif name in found:
            hint = "they hold one shift (+5t), one sounding length (220t) and one velocity (v90)"
            raise Fault(item.at, f'"{item.text}" cannot stand in round brackets here', hint)
        else:
            found[name] = value
    if others:
        found["marks"] = LATE["read_marks"](others, "velocity" in found)
    return Exact(**found)


def _read_item(item: Token, resolution: int) -> tuple[str, Span | int | None]:
    """The field that it sets, and its value, or None if it has no meaning."""
    if re.fullmatch(r"[vV][0-9]+", item.text):
        return "velocity", values.integer(item._replace(text=item.text[1:]), "velocity", 0, 127)
    if item.text.startswith(("+", "-")):
        return "shift", values.measure(item, resolution)
    return "hold", values.measure(item, resolution)
