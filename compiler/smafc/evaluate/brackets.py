"""The round brackets that place a note exactly."""

from __future__ import annotations

import re
from typing import Any

from smafc.evaluate import values
from smafc.evaluate.values import Span
from smafc.source.diagnostics import Fault
from smafc.source.tuples import NamedTuple
from smafc.syntax.tree import Token


class Exact(NamedTuple):
    """What round brackets say of a note: when it starts, how long it sounds, and how loud."""

    shift: Span | None = None
    hold: Span | None = None
    velocity: int | None = None

    def over(self, other: Exact) -> Exact:
        """`other` fills in what this leaves unsaid."""
        return Exact(
            self.shift or other.shift,
            self.hold or other.hold,
            other.velocity if self.velocity is None else self.velocity,
        )


PLAIN = Exact()


def read_exact(word: Token, resolution: int) -> Exact:
    """(+5t 220t v90): a shift, a sounding length and a velocity, each optional."""
    found: dict[str, Any] = {}
    for match in re.finditer(r"[^\s,]+", word.text[1:-1]):
        item = word.piece("NUMBER", match.group(), match.start() + 1)
        name, value = _read_item(item, resolution)
        if value is None or name in found:
            hint = (
                "they hold a shift (+5t, -10ms), a sounding length (220t) and a velocity (v90);"
                " slurs are not written"
            )
            raise Fault(item.at, f'"{item.text}" cannot stand in round brackets here', hint)
        found[name] = value
    return Exact(**found)


def _read_item(item: Token, resolution: int) -> tuple[str, Span | int | None]:
    """The field that it sets, and its value, or None if it has no meaning."""
    if re.fullmatch(r"[vV][0-9]+", item.text):
        return "velocity", values.integer(item._replace(text=item.text[1:]), "velocity", 0, 127)
    if item.text.startswith(("+", "-")):
        return "shift", values.measure(item, resolution)
    return "hold", values.measure(item, resolution)
