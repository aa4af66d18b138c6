"""The round brackets that place a note exactly."""

from __future__ import annotations

import re
from typing import NamedTuple

from smafc.evaluate import values
from smafc.evaluate.values import Span
from smafc.source.diagnostics import Fault
from smafc.syntax.tree import Token


class Exact(NamedTuple):
    shift: Span | None = None
    hold: Span | None = None
    velocity: int | None = None

    def over(self, other: Exact) -> Exact:
        return Exact(
            self.shift or other.shift,
            self.hold or other.hold,
            other.velocity if self.velocity is None else self.velocity,
        )


PLAIN = Exact()


def read_exact(word: Token, resolution: int) -> Exact:
    """(+5t 220t v90): a shift, a sounding length and a velocity, each optional."""
    found: dict[str, Span | int] = {}
    for match in re.finditer(r"[^\s,]+", word.text[1:-1]):
        item = word.piece("NUMBER", match[0], match.start() + 1)
        value: Span | int | None
        if re.fullmatch(r"[vV][0-9]+", item.text):
            name, value = (
                "velocity",
                values.integer(item._replace(text=item.text[1:]), "velocity", 0, 127),
            )
        else:
            name, value = (
                "shift" if item.text[0] in "+-" else "hold",
                values.measure(item, resolution),
            )
        if value is None or name in found:
            hint = (
                "they hold a shift (+5t, -10ms), a sounding length (220t) and a velocity (v90);"
                " slurs are not written"
            )
            raise Fault(item.at, f'"{item.text}" cannot stand in round brackets here', hint)
        found[name] = value
    return Exact(**found)  # type: ignore[arg-type]
