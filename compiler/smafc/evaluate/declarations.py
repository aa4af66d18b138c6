"""The names that a song declares: parts, patterns and sections."""

from __future__ import annotations

from collections.abc import Iterator

from smafc.evaluate import values
from smafc.score.parts import DRUM_CHANNEL, ROLES, Part
from smafc.source.diagnostics import Fault, Report, where
from smafc.syntax.tree import Statement


def by_name(statements: list[Statement], report: Report) -> dict[str, Statement]:
    found: dict[str, Statement] = {}
    for statement in statements:
        word = statement.args[0]
        with report.catching():
            first = found.setdefault(word.text, statement)
            # A song's own name wins, so that the standard library can grow without breaking it.
            if first.at.source.standard != statement.at.source.standard:
                found[word.text] = statement if first.at.source.standard else first
            elif first is not statement:
                message = (
                    f'there is already a {first.keyword} called "{word.text}",'
                    f" {where(first.at, word.at)}"
                )
                raise Fault(word.at, message, "give this one another name")
            values.name(word, statement.keyword)
    return found


def part_options(block: Statement) -> Iterator[Statement]:
    return (
        node for node in block.body if isinstance(node, Statement) and node.kind == "declaration"
    )


def declare_parts(blocks: dict[str, Statement], report: Report) -> dict[str, Part]:
    parts = {name: Part(name, block.args[0].at) for name, block in blocks.items()}
    chosen: dict[str, int] = {}
    for name, block in blocks.items():
        for option in part_options(block):
            with report.catching():
                if option.keyword in ("drums", "silent", "overlap", "vibrate", "led"):
                    setattr(parts[name], option.keyword, True)
                elif option.keyword == "key_control":
                    parts[name].key_control = values.switch(option.args[0], "key_control")
                elif option.keyword == "role":
                    parts[name].role = ROLES.index(values.choice(option.args[0], "role", ROLES))
                elif option.keyword == "channel":
                    chosen[name] = values.integer(option.args[0], "a channel", 1, 16) - 1
    drums = next((part for part in parts.values() if part.drums and part.name not in chosen), None)
    if drums and DRUM_CHANNEL not in chosen.values():
        chosen[drums.name] = DRUM_CHANNEL
    free = (
        channel
        for channel in range(16)
        if channel != DRUM_CHANNEL and channel not in chosen.values()
    )
    for part in (part for part in parts.values() if not part.silent):
        part.channel = chosen[part.name] if part.name in chosen else next(free, -1)
        if part.channel < 0:
            part.channel = 0
            hint = "there are 16, and 10 is kept for drums; two parts can share one with channel N"
            report.error(part.at, f'no channel is left for part "{part.name}"', hint)
    return parts
