"""Reads a block of a part's music, with its repeats, tuplets, voices and patterns."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import Any

from smafc.evaluate import values
from smafc.evaluate.brackets import Exact, read_exact
from smafc.evaluate.length_limit import Overrun
from smafc.evaluate.state import FULL, Follow, Gate, Player
from smafc.evaluate.statements import channel, conductor, notes, practice
from smafc.evaluate.statements.grid import grid
from smafc.evaluate.step_limit import MAX_DEPTH, MAX_REPEATS
from smafc.score.record import replace
from smafc.score.time import divide
from smafc.source.diagnostics import Fault, counted
from smafc.source.library import table
from smafc.syntax.tree import Node, Placed, Statement, Token

MAX_TUPLETS = 16
DYNAMICS = {"ppp": 16, "pp": 32, "p": 48, "mp": 64, "mf": 80, "f": 96, "ff": 112, "fff": 127}
# After a slip in any other statement the bar checks can still judge.
TIMED = {"chord", "block", "tuplet", "repeat", "ending", "transpose", "voices", "play", "grid"}


def perform(player: Player, block: Statement) -> None:
    """Read a block's contents in the player's own settings."""
    body, index = block.body, 0
    while index < len(body) and not player.draft.report.full:
        if body[index][0] == "NOTE" and (index := notes.plain_run(player, body, index)) == len(
            body
        ):
            break
        node, index = body[index], index + 1
        if player.time > player.draft.horizon:
            raise Overrun(node.at, player.draft.too_long)
        try:
            _perform_node(player, node)
        except Fault as fault:
            player.draft.report.fault(fault)
            inner = node.node if isinstance(node, Placed) else node
            if (
                not isinstance(inner, Statement)
                or inner.kind in TIMED
                or _took_a_note(inner, fault)
            ):
                player.lose_track()


def _took_a_note(statement: Statement, fault: Fault) -> bool:
    """A statement without its value takes the next note for one."""
    return any(word.type == "NOTE" and word.at.start == fault.at.start for word in statement.args)


def _perform_node(player: Player, node: Node) -> None:
    if isinstance(node, Token):
        if not node.text:  # what the parser leaves for a slip that it has reported
            player.lose_track()
        else:
            SIGNS.get(node.type, notes.sound)(player, node)
    elif isinstance(node, Statement):
        STATEMENTS[node.kind](player, node)
    else:
        _perform_placed(player, node)


def _perform_placed(player: Player, placed: Placed) -> None:
    node, exact = placed.node, read_exact(placed.exact, player.resolution)
    if isinstance(node, Token) and node.type not in SIGNS:
        if node.text:
            notes.sound(player, node, exact)
    elif isinstance(node, Statement) and node.kind == "chord":
        notes.chord(player, node, exact)
    elif isinstance(node, Statement) and node.kind in SHIFTABLE and exact == Exact(exact.shift):
        player.shift = exact.shift
        try:
            STATEMENTS[node.kind](player, node)
        finally:
            player.shift = None
    else:
        hint = (
            "they follow a note, before any tie, or shift a setting: c8(+5t 220t)~, volume 90"
            " (+30t)"
        )
        raise Fault(placed.exact.at, "these round brackets cannot stand here", hint)


def _block(player: Player, block: Statement, **changes: Any) -> None:
    if player.depth >= MAX_DEPTH:
        raise Fault(
            block.at, f"blocks and patterns nest more than {MAX_DEPTH} deep, which is the limit"
        )
    outer = player.reading
    player.reading, player.depth = replace(outer, **changes), player.depth + 1
    perform(player, block)
    player.reading, player.depth = outer, player.depth - 1


def _tuplet(player: Player, statement: Statement) -> None:
    word = statement.args[0]
    if not (match := re.fullmatch(r"([1-9][0-9]{0,2}):([1-9][0-9]{0,2})", word.text)):
        raise Fault(
            word.at,
            f'"{word.text}" is not a tuplet\'s ratio',
            "three in the time of two is tuplet 3:2",
        )
    scale = divide(player.reading.scale * int(match[2]), int(match[1]))
    player.tuplets += 1
    try:
        if player.tuplets > MAX_TUPLETS:
            raise Fault(
                statement.at, f"tuplets nest more than {MAX_TUPLETS} deep, which is the limit"
            )
        _block(player, statement, scale=scale, swing=None)
    finally:
        player.tuplets -= 1


def _repeat(player: Player, statement: Statement) -> None:
    count = values.integer(statement.args[0], "a repeat count", 1, MAX_REPEATS)
    outer = player.ended
    for turn in range(1, count + 1):
        start, player.ended = player.time, False
        _block(player, statement, turn=(turn, count))
        # No turn is shorter than one without an ending, so the rest need not be read to know.
        earliest_end = player.time + (player.time - start) * (count - turn)
        if not player.ended and earliest_end > player.draft.horizon:
            raise Overrun(statement.args[0].at, player.draft.too_long)
    player.ended = outer


def _ending(player: Player, statement: Statement) -> None:
    if not player.reading.turn:
        raise Fault(
            statement.at,
            "an ending belongs inside a repeat",
            "repeat 2 { c d ending 1 { e } ending 2 { g } }",
        )
    turn, count = player.reading.turn
    hint = f"its repeat plays {counted(count, 'time')}"
    numbers = [
        word._replace(text=text) for word in statement.args for text in word.text.split(",") if text
    ]
    if turn in [values.integer(word, "an ending's number", 1, count, hint) for word in numbers]:
        player.ended = True
        _block(player, statement)


def _transpose(player: Player, statement: Statement) -> None:
    semitones = values.integer(statement.args[0], "a transposition in semitones", -127, 127)
    _block(player, statement, transpose=player.reading.transpose + semitones)


def _voices(player: Player, statement: Statement) -> None:
    start, checked = player.time, player.checked
    furthest = (start, checked)
    for i, line in enumerate(statement.body):
        assert isinstance(line, Statement)
        player.time, player.checked, player.last = start, checked, []
        _block(player, line, first_voice=player.reading.first_voice and i == 0)
        furthest = max(furthest, (player.time, player.checked))
    player.time, player.checked = furthest


def _play(player: Player, statement: Statement) -> None:
    hint = f"define it at the top level: pattern {statement.args[0].text} {{ ... }}"
    pattern = values.lookup(statement.args[0], "pattern", player.draft.patterns, hint)
    name = pattern.args[0]
    if name in player.playing:
        chain = " > ".join(
            word.text for word in [*player.playing[player.playing.index(name) :], name]
        )
        raise Fault(
            statement.at,
            f'pattern "{name.text}" plays itself, and would never end',
            f"the loop is {chain}",
        )
    player.playing.append(name)
    try:
        _block(player, pattern)
    finally:
        player.playing.pop()


def _follow(player: Player, statement: Statement) -> None:
    if player.part.drums:
        raise Fault(
            statement.at,
            "a drums part cannot follow the chords",
            'play a groove: include "std/grooves"',
        )
    style = values.lookup(
        statement.args[0], "accompaniment style", table("accompaniment") | {"off": None}
    )
    player.run.follows.append(Follow(player.time, style, replace(player.reading), statement.at))


def _octave(player: Player, statement: Statement) -> None:
    player.reading.octave = values.integer(
        statement.args[0], "an octave", -1, 9, "middle C is in octave 4"
    )


def _velocity(player: Player, statement: Statement) -> None:
    word, hint = statement.args[0], "or a dynamic: pp, p, mp, mf, f, ff"
    player.reading.velocity = DYNAMICS.get(word.text.lower()) or values.integer(
        word, "velocity", 1, 127, hint
    )


def _gate(player: Player, statement: Statement) -> None:
    word = statement.args[0]._replace(text=statement.args[0].text.removesuffix("%"))
    if (span := values.measure(word, player.resolution)) and span.amount:
        player.reading.gate = Gate(100 if word.text[0] in "+-" else 0, span)
    else:
        hint = "it is the percentage of its length that a note sounds; or gate -10t, or gate 50ms"
        percent = divide(values.decimal(word, "gate", 1, 200, hint), 1)
        player.reading.gate = FULL if percent == 100 else Gate(percent)


def _shift(player: Player, statement: Statement) -> None:
    word = statement.args[0]
    player.reading.shift = values.measure(word, player.resolution)
    if not player.reading.shift and word.text != "0":
        raise Fault(
            word.at, f'"{word.text}" is not a shift', "write shift +10t, shift -8ms or shift 0"
        )


def _sing(player: Player, statement: Statement) -> None:
    player.reading.sings = values.switch(statement.args[0], "sing")


def _hand(player: Player, statement: Statement) -> None:
    player.reading.left_hand = practice.is_left(statement.args[0])


def _declaration_only(player: Player, statement: Statement) -> None:
    hint = (
        f"write part {player.part.name} {{"
        f" {' '.join(w.text for w in [statement.head, *statement.args])} }}"
    )
    raise Fault(
        statement.at, f'"{statement.keyword}" belongs directly in the part\'s declaration', hint
    )


SIGNS: dict[str, Callable[[Player, Token], None]] = {"TIE": notes.tie, "CHECK": notes.bar_check}
SETTINGS: dict[str, Callable[[Player, Statement], None]] = {
    "instrument": channel.instrument,
    "bank": channel.bank,
    "controller": channel.controller,
    "control": channel.control,
    "sustain": channel.sustain,
    "bend_range": channel.bend_range,
    "parameter": channel.parameter,
    "key_pressure": channel.key_pressure,
    "sysex": channel.sysex,
    "voicing": practice.voicing,
}
SHIFTABLE = {*SETTINGS, *conductor.STATEMENTS} - {"swing", "fretboard"}
STATEMENTS: dict[str, Callable[[Player, Statement], None]] = {
    **conductor.STATEMENTS,
    **SETTINGS,
    "chord": notes.chord,
    "grid": grid,
    "block": _block,
    "tuplet": _tuplet,
    "repeat": _repeat,
    "ending": _ending,
    "transpose": _transpose,
    "voices": _voices,
    "play": _play,
    "octave": _octave,
    "velocity": _velocity,
    "gate": _gate,
    "hand": _hand,
    "sing": _sing,
    "follow": _follow,
    "shift": _shift,
    "finger": practice.finger,
    "declaration": _declaration_only,
}
