"""Drum grids: a row of steps for each sound."""

from __future__ import annotations

import re
from fractions import Fraction

from smafc.evaluate import values
from smafc.evaluate.brackets import Exact
from smafc.evaluate.state import Player
from smafc.evaluate.statements.notes import bar_check, key_of, split, strike
from smafc.score.time import Time, divide
from smafc.source.diagnostics import Fault, counted
from smafc.syntax.tree import Statement, Token

GRID_HITS = {"x": Fraction(1), "X": Fraction(127, 100), "o": Fraction(1, 2)}


def grid(player: Player, statement: Statement) -> None:
    step = divide(
        values.note_value(statement.args[0].text, statement.args[0]) * player.reading.scale, 1
    )
    words = [node for node in statement.body if isinstance(node, Token)]
    start, checked, sings = player.time, player.checked, player.reading.sings
    for i, word in enumerate(words):
        if (word.type == "STRING") != i % 2 or (i == len(words) - 1 and word.type != "STRING"):
            raise Fault(
                word.at, "a grid holds pairs of a name and its row", 'for example: kick "x...x..."'
            )
    sizes = [len(re.sub(r"[\s|]", "", row.text[1:-1])) for row in words[1::2]]
    try:
        for name, row, size in zip(words[::2], words[1::2], sizes, strict=True):
            if size != sizes[0]:
                message = f"this row has {counted(size, 'step')}, but the first has {sizes[0]}"
                raise Fault(row.at, message, "fill it out with dots")
            player.time, player.checked = start, checked
            _grid_row(player, name, row, step)
            player.reading.sings = False
    finally:
        player.reading.sings = sings
    player.last = []


def _grid_row(player: Player, name: Token, row: Token, step: Time) -> None:
    key = key_of(player, name)
    if key is None or split(name.text)[1]:
        raise Fault(name.at, "a row starts with a drum or a pitch, without a length")
    for i, sign in enumerate(row.text[1:-1], 1):
        word = row.piece("WORD", sign, i)
        if sign in GRID_HITS:
            velocity = max(1, min(127, round(player.reading.velocity * GRID_HITS[sign])))
            strike(
                player, [(key, name._replace(offset=word.offset), Exact(velocity=velocity))], step
            )
        elif sign == "|":
            bar_check(player, word)
        elif sign not in ".-" and not sign.isspace():
            raise Fault(
                word.at,
                f'"{sign}" is not a step',
                "x is a hit, X an accent, o a soft hit, . a rest",
            )
        if sign in GRID_HITS or sign in ".-":
            player.time += step
