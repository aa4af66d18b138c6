"""Counts what a song expands to before expanding it, so that a runaway is stopped at once."""

from __future__ import annotations

from collections.abc import Iterable

from smafc.evaluate import values
from smafc.source.diagnostics import Fault
from smafc.source.position import Position
from smafc.syntax import nodes
from smafc.syntax.tree import Token

MAX_STEPS = 2_000_000
MAX_DEPTH = 128
MAX_REPEATS = 1_000_000
# What each of these costs, where a note or a plain statement is one step.
BLOCK_STEPS = 2
RAMP_EVENT_STEPS = 4
SHOW_STEPS = 20
PLAYING_STEPS = 10  # for whatever a repeat in arrange holds
RUNAWAY_HINT = "look for a repeat count that is too large"
TOO_DEEP = f"blocks and patterns nest more than {MAX_DEPTH} deep, which is the limit"


class StepBudget:
    """How many steps a song has expanded to so far."""

    def __init__(self) -> None:
        self.spent = 0

    def spend(self, steps: int, at: Position) -> None:
        self.spent += steps
        if self.spent > MAX_STEPS:
            message = f"the song expands to more than {MAX_STEPS:,} steps, which is the limit"
            raise Fault(at, message, RUNAWAY_HINT)


def spend_on(
    statements: Iterable[nodes.Statement], patterns: dict[str, nodes.Pattern], budget: StepBudget
) -> set[type]:
    """Gives the kinds of statement that were met, at any depth."""
    counter = _StepCounter(patterns, budget)
    for statement in statements:
        budget.spend(counter.steps(statement, 0), statement.at)
    return {type(statement) for statement in counter.known}


class _StepCounter:
    """Counts each statement once, however often it is played."""

    def __init__(self, patterns: dict[str, nodes.Pattern], budget: StepBudget) -> None:
        self.patterns = {name.casefold(): pattern for name, pattern in patterns.items()} | patterns
        self.budget = budget
        self.known: dict[nodes.Statement, int] = {}

    def steps(self, node: nodes.Node, depth: int) -> int:
        if isinstance(node, nodes.Placed):
            node = node.node
        if isinstance(node, Token):
            # A string is a grid's row or a line of lyrics.
            return len(node.text) if node.type == "STRING" else 1
        if depth > 2 * MAX_DEPTH:  # A pattern takes two levels: its play, and its block.
            raise Fault(node.at, TOO_DEEP)
        if node not in self.known:
            self.known[node] = 0  # A pattern that plays itself is reported when it is read.
            self.known[node] = self.count(node, depth)
            if self.known[node] > MAX_STEPS:
                self.budget.spend(self.known[node], node.at)
        return self.known[node]

    def count(self, statement: nodes.Statement, depth: int) -> int:
        if isinstance(statement, nodes.Play):
            name = statement.pattern.text
            pattern = self.patterns.get(name) or self.patterns.get(name.casefold())
            return 1 + self.steps(pattern, depth + 1) if pattern else 1
        if not isinstance(statement, nodes.Group):
            return 1
        steps = _own_steps(statement)
        for node in statement.body:
            if isinstance(node, Token) and node.type == "NOTE":  # the usual case, without a call
                steps += 1
            else:
                steps += self.steps(node, depth + 1)
        return steps * _times_played(statement)


def _own_steps(group: nodes.Group) -> int:
    if isinstance(group, nodes.Show):
        return SHOW_STEPS
    if isinstance(group, nodes.Counted):
        return 0
    return BLOCK_STEPS if group.close else 1


def _times_played(group: nodes.Group) -> int:
    """A wrong count is reported when the repeat is read."""
    if isinstance(group, (nodes.Repeat, nodes.ChartRepeat, nodes.Counted)):
        count = group.count.text
        if values.INTEGER.fullmatch(count) and 0 < int(count) <= MAX_REPEATS:
            return int(count)
    return 1
