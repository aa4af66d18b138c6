"""Counts what a song expands to before expanding it, so that a runaway is stopped at once."""

from __future__ import annotations

from smafc.evaluate import values
from smafc.evaluate.state import Draft
from smafc.source.diagnostics import Fault
from smafc.source.position import Position
from smafc.syntax.tree import Node, Placed, Statement

MAX_WORK = 2_000_000  # steps; a note is one
MAX_DEPTH = 128
MAX_REPEATS = 1_000_000
RAMP_STEP = 4
WEIGHTS = {"show": 20}  # of statements that cost more than one step
BLOCK = 2
RUNAWAY_HINT = "look for a repeat count that is too large"


def spend(draft: Draft, steps: int, at: Position) -> None:
    draft.work += steps
    if draft.work > MAX_WORK:
        raise Fault(
            at,
            f"the song expands to more than {MAX_WORK:,} steps, which is the limit",
            RUNAWAY_HINT,
        )


def spend_on(draft: Draft, statements: list[Statement]) -> None:
    counter = _Counter(draft)
    for statement in statements:
        spend(draft, counter.steps(statement, 0), statement.at)


class _Counter:
    def __init__(self, draft: Draft) -> None:
        self.draft = draft
        self.patterns = {
            name.casefold(): pattern for name, pattern in draft.patterns.items()
        } | draft.patterns
        self.known: dict[int, int] = {}

    def steps(self, node: Node, depth: int) -> int:
        node = node.node if isinstance(node, Placed) else node
        if not isinstance(node, Statement):
            return (
                len(node.text) if node.type == "STRING" else 1
            )  # A grid's row, or a line of lyrics.
        if depth > 2 * MAX_DEPTH:
            raise Fault(
                node.at, f"blocks and patterns nest more than {MAX_DEPTH} deep, which is the limit"
            )
        if id(node) not in self.known:
            self.known[id(node)] = 0  # A pattern that plays itself is reported when it is read.
            self.known[id(node)] = steps = self.statement(node, depth)
            if steps > MAX_WORK:
                spend(self.draft, steps, node.at)
        return self.known[id(node)]

    def statement(self, statement: Statement, depth: int) -> int:
        if statement.kind == "play":
            name = statement.args[0].text
            pattern = self.patterns.get(name) or self.patterns.get(name.casefold())
            return 1 + (self.steps(pattern, depth + 1) if pattern else 0)
        others = [node for node in statement.body if node[0] != "NOTE"]
        inside = (
            len(statement.body)
            - len(others)
            + sum([self.steps(node, depth + 1) for node in others])
        )
        steps = inside + WEIGHTS.get(statement.kind, BLOCK if statement.close else 1)
        count = (
            statement.args[0].text
            if statement.keyword == "repeat" and statement.kind != "part_block"
            else ""
        )
        return steps * (
            int(count) if values.INTEGER.fullmatch(count) and 0 < int(count) <= MAX_REPEATS else 1
        )
