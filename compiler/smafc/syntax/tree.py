"""The syntax tree."""

from __future__ import annotations

from smafc.source.position import Position, Source
from smafc.source.tuples import NamedTuple


class Token(NamedTuple):
    """One word or sign of a source, and where it starts."""

    type: str  # a terminal of the grammar
    text: str
    source: Source
    offset: int

    @property
    def at(self) -> Position:
        if self.source.text.startswith(self.text, self.offset):
            return Position(self.source, self.offset, len(self.text))
        return Position(self.source, self.offset)  # It was rewritten, so only its start is known.

    def piece(self, kind: str, text: str, start: int) -> Token:
        """A part of this word, `start` characters in."""
        return Token(kind, text, self.source, self.offset + start)


class Statement(NamedTuple):
    """A rule of the grammar: its first word, the words after it, and what its brackets hold."""

    kind: str
    head: Token
    args: list[Token]
    body: list[Node]
    close: Token | None

    @property
    def at(self) -> Position:
        return self.head.at

    @property
    def keyword(self) -> str:
        return self.head.text.lower()

    def after(self, keyword: str) -> list[Token]:
        """The arguments that follow an optional keyword, or none."""
        types = [word.type for word in self.args]
        if keyword not in types:
            return []
        return self.args[types.index(keyword) + 1 :]


class Placed(NamedTuple):
    """Something followed by round brackets: c8(+5t)."""

    node: Token | Statement
    exact: Token

    @property
    def at(self) -> Position:
        return self.node.at


Node = Token | Statement | Placed


def part_at_comma(words: list[Token]) -> list[Token]:
    """The words start with a pair. Drop its comma, however it is spaced: `1,2`, `1, 2`, `1 , 2`."""
    for index, word in enumerate(words[:2]):
        before, comma, after = word.text.partition(",")
        between_the_pair = index == 0 or not before
        if comma and between_the_pair and word.type in ("WORD", "NUMBER", "NOTE"):
            halves = [word._replace(text=before), word.piece("WORD", after, len(before) + 1)]
            return [*words[:index], *(half for half in halves if half.text), *words[index + 1 :]]
    return words
