"""The time by which a song must be too long, whichever of its tempos and metres apply."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress

from smafc.evaluate.statements import conductor
from smafc.evaluate.step_limit import RUNAWAY_HINT
from smafc.score.limits import MAX_BARS, TOO_MANY_BARS, TOO_MANY_HOURS
from smafc.score.record import record
from smafc.score.time import DEFAULT_TEMPO, MAX_MS, MILLISECOND, WHOLE, Time
from smafc.source.diagnostics import Fault
from smafc.source.position import Position
from smafc.syntax import nodes
from smafc.syntax.tree import Token


@record
class LengthLimit:
    """Evaluation stops after this time, for a song that gets so far is too long."""

    time: Time
    message: str  # which limit it has passed


class Overrun(Exception):
    """The song has passed its length limit. Not a Fault, since nothing may carry on after it."""

    def __init__(self, at: Position, limit: LengthLimit) -> None:
        super().__init__(limit.message)
        self.fault = Fault(at, limit.message, RUNAWAY_HINT)


def find(top_level: Sequence[nodes.Statement]) -> LengthLimit:
    shortest_quarter = DEFAULT_TEMPO  # in microseconds
    longest_bar: Time = WHOLE
    for statement in _tempos_and_meters(top_level):
        with suppress(Fault):  # It is reported when the statement is read.
            if isinstance(statement, nodes.TimeSignature):
                longest_bar = max(longest_bar, conductor.meter(statement, 0).bar_length)
                continue
            fastest = max(conductor.tempo_range(statement))
            shortest_quarter = min(shortest_quarter, conductor.microseconds(fastest))
    bars = MAX_BARS
    if any(isinstance(statement, nodes.Pickup) for statement in top_level):
        bars += 1  # It is not counted as a bar.
    time, message = min(
        (MAX_MS * MILLISECOND // shortest_quarter + 1, TOO_MANY_HOURS),
        (bars * longest_bar, TOO_MANY_BARS),
    )
    return LengthLimit(time, message)


def _tempos_and_meters(body: Sequence[nodes.Node]) -> Iterator[nodes.Tempo | nodes.TimeSignature]:
    for node in [node for node in body if not isinstance(node, Token)]:
        statement = node.node if isinstance(node, nodes.Placed) else node
        if isinstance(statement, (nodes.Tempo, nodes.TimeSignature)):
            yield statement
        elif isinstance(statement, nodes.Group):
            yield from _tempos_and_meters(statement.body)
