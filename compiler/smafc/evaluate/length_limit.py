"""The time by which a song must be too long, whichever of its tempos and metres apply."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress

from smafc.evaluate.statements import conductor
from smafc.evaluate.step_limit import RUNAWAY_HINT
from smafc.score.limits import MAX_BARS, TOO_MANY_BARS, TOO_MANY_HOURS
from smafc.score.time import DEFAULT_TEMPO, MAX_MS, MILLISECOND, WHOLE, Time
from smafc.source.diagnostics import Fault
from smafc.source.position import Position
from smafc.syntax.tree import Node, Placed, Statement


class Overrun(Exception):
    """Not a Fault itself, since reading must not carry on after it."""

    def __init__(self, at: Position, message: str) -> None:
        super().__init__(message)
        self.fault = Fault(at, message, RUNAWAY_HINT)


def find(tree: Sequence[Node]) -> tuple[Time, str]:
    """That time, and the limit which a song that reaches it has passed."""
    quickest = DEFAULT_TEMPO
    longest: Time = WHOLE
    for statement in _conducting(tree):
        with suppress(Fault):  # It is reported when the statement is read.
            if statement.kind == "time":
                longest = max(longest, conductor.meter(statement, 0).bar_length)
            else:
                for word in statement.args[:1] + statement.after("TO")[:1]:
                    quickest = min(quickest, conductor.microseconds(conductor.bpm_of(word)))
    pickup = any(node[0] == "pickup" for node in tree)  # It is not counted as a bar.
    return min(
        (MAX_MS * MILLISECOND // quickest + 1, TOO_MANY_HOURS),
        ((MAX_BARS + pickup) * longest, TOO_MANY_BARS),
    )


def _conducting(nodes: Sequence[Node]) -> Iterator[Statement]:
    for node in [node for node in nodes if node[0] != "NOTE"]:
        inner = node.node if isinstance(node, Placed) else node
        if isinstance(inner, Statement):
            if inner.kind in ("tempo", "time"):
                yield inner
            elif inner.body:
                yield from _conducting(inner.body)
