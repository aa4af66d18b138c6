"""`playing 2 { }`: notes or chords for only some playings of their section."""

from __future__ import annotations

from collections.abc import Iterator

from smafc.evaluate import values
from smafc.evaluate.state import Environment, PartCursor, Playing
from smafc.evaluate.statements import music
from smafc.evaluate.step_limit import MAX_REPEATS
from smafc.source.diagnostics import Fault, counted
from smafc.syntax import nodes
from smafc.syntax.tree import Token


def play(cursor: PartCursor, block: nodes.OnPlayings) -> None:
    if is_due(block, cursor.passage.playing, cursor.env):
        music.play_block(cursor, block)


def is_due(block: nodes.OnPlayings, playing: Playing | None, env: Environment) -> bool:
    """After the highest number in the section, the count starts over."""
    if not playing:
        hint = (
            "put this music in a section; in a repeat among notes, write"
            " repeat 2 { c ending 1 { d } ending 2 { e } }"
        )
        raise Fault(block.at, '"playing" belongs in a section, whose playings it counts', hint)
    numbers = _numbers(block)
    if playing.section not in env.highest_playings:
        env.highest_playings[playing.section] = _highest(playing.section, env)
    return playing.times_before % env.highest_playings[playing.section] + 1 in numbers


def _numbers(block: nodes.OnPlayings) -> list[int]:
    return values.numbers(block.numbers, "a playing's number", MAX_REPEATS, "the first is 1")


def _blocks(section: nodes.Section, env: Environment) -> Iterator[nodes.OnPlayings]:
    """Those in the patterns that it plays are the section's too."""
    waiting: list[nodes.Group] = [section]
    seen: set[nodes.Pattern] = set()
    while waiting:
        for node in waiting.pop().body:
            if isinstance(node, nodes.OnPlayings):
                yield node
            if isinstance(node, nodes.Group):
                waiting.append(node)
            elif isinstance(node, nodes.Play):
                pattern = _pattern(node.pattern, env)
                if pattern and pattern not in seen:
                    seen.add(pattern)
                    waiting.append(pattern)


def _pattern(name: Token, env: Environment) -> nodes.Pattern | None:
    try:
        return values.lookup(name, "pattern", env.symbols.patterns)
    except Fault:  # It is reported when it is played.
        return None


def _highest(section: nodes.Section, env: Environment) -> int:
    highest = 1
    for block in _blocks(section, env):
        with env.report.catching():
            highest = max([highest, *_numbers(block)])
    return highest


def warn_of_unplayed(order: list[Playing], env: Environment) -> None:
    times_played = {playing.section: playing.times_before + 1 for playing in order}
    most: dict[nodes.OnPlayings, int] = {}  # A pattern's block may serve several sections.
    for section, times in times_played.items():
        for block in _blocks(section, env):
            most[block] = max(times, most.get(block, 0))
    for block, times in most.items():
        if min(_numbers(block)) > times:
            message = f"this is never played: its section plays {counted(times, 'time')}"
            env.report.warning(block.at, message, "play the section again in arrange { }")
