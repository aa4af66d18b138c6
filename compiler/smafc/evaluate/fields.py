"""Blocks of names and their values, such as xf { country JP }."""

from __future__ import annotations

from collections.abc import Callable, Container, Iterable, Mapping, Sequence
from typing import Any

from smafc.evaluate import values
from smafc.source.diagnostics import Fault, Report
from smafc.syntax import nodes
from smafc.syntax.tree import Token, part_at_comma


class Arguments:
    """What is left of a block, from just after a field's name."""

    def __init__(self, body: Sequence[nodes.Node]) -> None:
        self.left = list(reversed(body))  # The next is last.
        self.name: Token

    def peek(self) -> Token | None:
        if self.left and isinstance(word := self.left[-1], Token):
            return word
        return None

    def at_number(self) -> bool:
        word = self.peek()
        return word is not None and word.type == "NUMBER"

    def word(self) -> Token:
        if not (word := self.peek()):
            raise Fault(self.name.at, f'"{self.name.text}" needs a value')
        self.left.pop()
        return word

    def take(self, *texts: str) -> str:
        """An optional word, if it is one of these."""
        word = self.peek()
        if word and word.text.lower() in texts:
            return self.word().text.lower()
        return ""

    def all(self, *types: str) -> list[Token]:
        """One word, and every later one of these types."""
        found = [self.word()]
        while (word := self.peek()) and word.type in types:
            found.append(self.word())
        return found

    def pair(self) -> tuple[Token, Token]:
        words: list[Token] = []
        while len(words) < 3 and self.peek():
            words.append(self.word())
        self.left += reversed(part_at_comma(words))
        return self.word(), self.word()

    def duration(self) -> nodes.Duration:
        number, unit = self.word(), self.peek()
        if self.take("bar", "bars", "beat", "beats"):
            return nodes.Duration(number, unit)
        return nodes.Duration(number)

    def block(self) -> nodes.Fields:
        if self.left and isinstance(block := self.left[-1], nodes.Fields):
            self.left.pop()
            return block
        name = self.name.text
        raise Fault(self.name.at, f'"{name}" needs a block: {name} {{ ... }}')

    def skip_to(self, names: Container[str]) -> None:
        while self.left:
            word = self.peek()
            if word and word.text.lower() in names:
                return
            self.left.pop()


Reader = Callable[[Arguments], Any]


def number(low: int, high: int) -> Reader:
    return lambda args: values.integer(args.word(), args.name.text, low, high)


def one_of(names: Iterable[str] | Mapping[str, Any]) -> Reader:
    table = names if isinstance(names, Mapping) else {name: name for name in names}
    return lambda args: values.lookup(args.word(), args.name.text.lower(), table)


def switch(args: Arguments) -> bool:
    return values.switch(args.word(), args.name.text)


def flag(args: Arguments) -> bool:
    """A name that stands alone, or is followed by on or off."""
    return args.take("on", "off") != "off"


def read_fields(
    block: nodes.Group,
    what: str,
    readers: Mapping[str, Reader],
    report: Report,
    many: Iterable[str] = (),
) -> dict[str, Any]:
    """The value of each name, in the order written. A name in `many` may recur, and gets a list."""
    found: dict[str, Any] = {}
    args = Arguments(block.body)
    while args.left:
        try:
            if not isinstance(node := args.left.pop(), Token):
                raise Fault(node.at, f"a block cannot stand here in {what}")
            args.name = node
            name = values.choice(node, f"{what} setting", readers)
            value = readers[name](args)
            if name in many:
                found.setdefault(name, []).append(value)
            elif name in found:
                raise Fault(node.at, f'"{name}" is set twice in this block', "remove one")
            else:
                found[name] = value
        except Fault as fault:
            report.fault(fault)
            args.skip_to(readers)
    return found | {name: [] for name in many if name not in found}
