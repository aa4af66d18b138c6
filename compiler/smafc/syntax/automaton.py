"""Runs the LALR tables. Notes stay in one flat list, and only a statement becomes a node."""

from __future__ import annotations

from functools import lru_cache

from smafc.source.diagnostics import Report
from smafc.syntax.tables import END, tables
from smafc.syntax.tree import Node, Placed, Statement, Token


@lru_cache(4096)  # A song asks the same few questions of the same few stacks.
def _accepts(states: tuple[int, ...], types: tuple[str, ...]) -> bool:
    """Try terminals on a copy of the stack: LALR tables alone say yes too often."""
    table, rules, stack = tables().states, tables().rules, list(states)
    for kind in types:
        while (action := table[stack[-1]].get(kind)) is not None and action < 0:
            name, length = rules[~action]
            del stack[len(stack) - length :]
            stack.append(table[stack[-1]][name])
        if action is None:
            return kind == END and stack[-1] == tables().end
        stack.append(action)
    return True


class Automaton:
    """An LALR parser's stack, and the nodes that it has built so far."""

    def __init__(self, report: Report) -> None:
        self.tables, self.report = tables(), report
        self.states = [self.tables.start]
        self.starts = [0]  # where in `nodes` the symbol under each state begins
        self.nodes: list[Token | Statement] = []

    def accepts(self, *types: str) -> bool:
        return _accepts(tuple(self.states), types)

    def feed(self, word: Token) -> None:
        """The word must be one that it accepts."""
        table, states, starts = self.tables.states, self.states, self.starts
        while (action := table[states[-1]].get(word.type, 0)) < 0:
            name, length = self.tables.rules[~action]
            inlined = name[0] == "_"  # As in lark, such a rule makes no node.
            if length == 1 and inlined:  # Most reductions only rename the latest symbol.
                states[-1] = table[states[-2]][name]
                continue
            start = starts[-length] if length else len(self.nodes)
            del states[len(states) - length :], starts[len(starts) - length :]
            if not inlined and name != "start":
                self.nodes[start:] = [self.statement(name, self.nodes[start:])]
            states.append(table[states[-1]][name])
            starts.append(start)
        if word.type != END:
            states.append(action)
            starts.append(len(self.nodes))
            self.nodes.append(word)

    def drop(self) -> list[Token | Statement]:
        """Take back the latest symbol."""
        self.states.pop()
        start = self.starts.pop()
        dropped, self.nodes[start:] = self.nodes[start:], []
        return dropped

    def statement(self, kind: str, inside: list[Token | Statement]) -> Statement:
        words: list[Token] = []
        for node in inside:
            assert isinstance(node, Token)
            words.append(node)
            if node.type in ("LBRACE", "LSQB"):
                close = inside[-1]
                assert isinstance(close, Token)
                body = self.body(inside[len(words) : -1])
                return Statement(kind, words[0], words[1:-1], body, close)
        return Statement(kind, words[0], words[1:], [], None)

    def body(self, inside: list[Token | Statement]) -> list[Node]:
        """Round brackets are joined to what they follow."""
        nodes: list[Node] = []
        for node in inside:
            if not isinstance(node, Token) or node.type != "EXACT":
                nodes.append(node)
            elif nodes and not isinstance(nodes[-1], Placed):
                nodes[-1] = Placed(nodes[-1], node)
            else:
                hint = "a note takes one pair: c8(. > +10ms); a slur is written slur { c d e }"
                self.report.error(node.at, "round brackets belong after a note", hint)
        return nodes
