"""The statements at a song's top level, and the names that they declare."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from typing import Any, TypeVar

from smafc.evaluate import values
from smafc.score.limits import MAX_CHANNELS, PORT_CHANNELS
from smafc.score.parts import DRUM_CHANNEL, ROLES, Part
from smafc.source.diagnostics import Fault, Report, where
from smafc.syntax import nodes

S = TypeVar("S", bound=nodes.Statement)
D = TypeVar("D", bound=nodes.Definition)
PART_FLAGS = ("drums", "silent", "overlap", "vibrate", "led")  # Each sets the field of its name.
CHANNEL_OPTIONS = ("channel", "vibrate", "led", "role", "key_control")


class TopLevel:
    """The statements that stand in no block: all as written, and the accepted ones by kind."""

    def __init__(self, statements: list[nodes.Statement]) -> None:
        self.statements = statements
        self._by_kind: dict[type, list[Any]] = defaultdict(list)

    def add(self, statement: nodes.Statement) -> None:
        self._by_kind[type(statement)].append(statement)

    def all(self, kind: type[S]) -> list[S]:
        return list(self._by_kind[kind])

    def first(self, kind: type[S]) -> S | None:
        return next(iter(self._by_kind[kind]), None)


def of_kind(kind: type[S], body: Iterable[nodes.Node]) -> list[S]:
    return [node for node in body if isinstance(node, kind)]


def by_name(definitions: Iterable[D], report: Report) -> dict[str, D]:
    found: dict[str, D] = {}
    for definition in definitions:
        name = definition.name
        with report.catching():
            first = found.setdefault(name.text, definition)
            if first.at.source.standard != definition.at.source.standard:
                # A song's own name wins, so that the standard library can grow without breaking it.
                if first.at.source.standard:
                    found[name.text] = definition
            elif first is not definition:
                place = where(first.at, name.at)
                message = f'there is already a {first.keyword} called "{name.text}", {place}'
                raise Fault(name.at, message, "give this one another name")
            values.name(name, definition.keyword)
    return found


def declare_parts(declarations: dict[str, nodes.Part], report: Report) -> dict[str, Part]:
    parts: dict[str, Part] = {}
    chosen: dict[str, int] = {}  # the channels that parts have asked for
    for name, declaration in declarations.items():
        part = parts[name] = Part(name, declaration.name.at)
        options = of_kind(nodes.PartOption, declaration.body)
        for option in options:
            with report.catching():
                _set_option(part, option, chosen)
        for option in options:
            if part.silent and option.keyword in CHANNEL_OPTIONS:
                message = f"{option.keyword} does nothing in a silent part, which has no channel"
                report.warning(option.at, message, "move it to a part that sounds")
    _assign_channels(list(parts.values()), chosen, report)
    return parts


def _set_option(part: Part, option: nodes.PartOption, chosen: dict[str, int]) -> None:
    """All but `guide`, which is a mark and so is read with the part's music."""
    if option.keyword in PART_FLAGS:
        setattr(part, option.keyword, True)
        return
    assert option.value
    if option.keyword == "key_control":
        part.key_control = values.switch(option.value, "key_control")
    elif option.keyword == "role":
        part.role = ROLES.index(values.choice(option.value, "role", ROLES))
    elif option.keyword == "channel":
        chosen[part.name] = values.integer(option.value, "a channel", 1, MAX_CHANNELS) - 1


def _assign_channels(parts: list[Part], chosen: dict[str, int], report: Report) -> None:
    drums = next((part for part in parts if part.drums and part.name not in chosen), None)
    if drums and DRUM_CHANNEL not in chosen.values():
        chosen[drums.name] = DRUM_CHANNEL
    taken = set(chosen.values())
    free = (c for c in range(MAX_CHANNELS) if c not in taken and c % PORT_CHANNELS != DRUM_CHANNEL)
    for part in parts:
        if part.silent:
            continue
        if part.name in chosen:
            part.channel = chosen[part.name]
        elif (channel := next(free, None)) is not None:
            part.channel, part.any_channel = channel, True
        else:
            hint = "two parts can share one with channel N"
            report.error(part.at, f'no channel is left for part "{part.name}"', hint)
