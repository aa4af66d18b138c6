"""The names that a song declares: parts, patterns, sections and drums."""

from __future__ import annotations

import re
from collections.abc import Iterator

from smafc.language import values
from smafc.language.draft import Draft
from smafc.language.syntax import Statement, Word
from smafc.score.parts import DRUM_CHANNEL, Part
from smafc.source.diagnostics import Fault, Report
from smafc.source.library import table


def by_name(statements: list[Statement], report: Report) -> dict[str, Statement]:
    found: dict[str, Statement] = {}
    for statement in statements:
        word = statement.args[0]
        with report.catching():
            if (first := found.setdefault(word.text, statement)) is not statement:
                message = f'there is already a {statement.keyword} called "{word.text}", on line {first.at.line}'
                raise Fault(word.at, message, "give this one another name")
            values.name(word, statement.keyword)
    return found


def sound_name(word: Word, what: str) -> str:
    """A name that will stand among notes, with a length after it."""
    name = values.name(word, what).lower()
    if re.fullmatch(r"[a-g]b?b?|r|.*[0-9]", name):
        hint = "it must not look like a note or end in a digit, because a length may follow it"
        raise Fault(word.at, f'"{word.text}" cannot be the name of a {what}', hint)
    return name


def declare_drums(draft: Draft, statements: list[Statement]) -> None:
    draft.drum_keys = {name: key for key, names in table("drums").items() for name in names}
    for statement in by_name(statements, draft.report).values():
        with draft.report.catching():
            name = sound_name(statement.args[0], "drum")
            draft.drum_keys[name] = 35  # So a slip in the key is not reported at every use too.
            draft.drum_keys[name] = values.integer(statement.args[1], "a drum's key", 0, 127)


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
                if option.keyword == "drums":
                    parts[name].drums = True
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
    for part in parts.values():
        part.channel = chosen[part.name] if part.name in chosen else next(free, -1)
        if part.channel < 0:
            part.channel = 0
            hint = "there are 16, and 10 is kept for drums; two parts can share one with channel N"
            report.error(part.at, f'no channel is left for part "{part.name}"', hint)
    _check_shared_channels(list(parts.values()), report)
    return parts


def _check_shared_channels(parts: list[Part], report: Report) -> None:
    first: dict[int, Part] = {}
    for part in parts:
        if (other := first.setdefault(part.channel, part)).drums != part.drums:
            message = f'parts "{other.name}" and "{part.name}" share channel {part.channel + 1}, but only one plays drums'
            report.error(part.at, message, "give one of them another channel")
