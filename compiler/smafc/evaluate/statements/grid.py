"""Drum grids: a row of steps for each sound."""

from __future__ import annotations

import re
from collections.abc import Sequence
from fractions import Fraction

from smafc.evaluate import values
from smafc.evaluate.brackets import Exact
from smafc.evaluate.state import PartCursor
from smafc.evaluate.statements.notes import bar_check, key_of, split_length, strike
from smafc.score.time import Time, divide
from smafc.source.diagnostics import Fault, counted
from smafc.syntax import nodes
from smafc.syntax.tree import Token

GRID_HITS = {"x": Fraction(1), "X": Fraction(127, 100), "o": Fraction(1, 2)}  # of the velocity
GRID_RESTS = ".-"


def grid(cursor: PartCursor, node: nodes.Grid) -> None:
    step = divide(values.note_value(node.step.text, node.step) * cursor.scope.scale, 1)
    start, sings = (cursor.time, cursor.last_bar_check), cursor.scope.sings
    first_size = None
    try:
        for name, row in _rows(node.body):
            size = len(re.sub(r"[\s|]", "", row.text[1:-1]))
            if first_size is None:
                first_size = size
            if size != first_size:
                message = f"this row has {counted(size, 'step')}, but the first has {first_size}"
                raise Fault(row.at, message, "fill it out with dots")
            cursor.time, cursor.last_bar_check = start
            _play_row(cursor, name, row, step)
            cursor.scope.sings = False  # Only the first row takes syllables.
    finally:
        cursor.scope.sings = sings
    cursor.last_notes = []


def hit_velocity(sign: str, level: int) -> int:
    return max(1, min(127, round(level * GRID_HITS[sign])))


def _rows(words: Sequence[Token]) -> list[tuple[Token, Token]]:
    for index, word in enumerate(words):
        is_row, should_be_row = word.type == "STRING", index % 2 == 1
        is_last = index == len(words) - 1
        if is_row != should_be_row or (is_last and not is_row):
            hint = 'for example: kick "x...x..."'
            raise Fault(word.at, "a grid holds pairs of a name and its row", hint)
    return list(zip(words[::2], words[1::2], strict=True))


def _play_row(cursor: PartCursor, name: Token, row: Token, step: Time) -> None:
    key = key_of(cursor, name)
    _, length = split_length(name.text)
    if key is None or length:
        raise Fault(name.at, "a row starts with a drum or a pitch, without a length")
    for column, sign in enumerate(row.text[1:-1], 1):
        word = row.piece("WORD", sign, column)
        if sign in GRID_HITS:
            velocity = hit_velocity(sign, cursor.scope.velocity_at(cursor.time))
            hit = name._replace(offset=word.offset)
            strike(cursor, [(key, hit, Exact(velocity=velocity))], step)
            cursor.time += step
        elif sign in GRID_RESTS:
            cursor.time += step
        elif sign == "|":
            bar_check(cursor, word)
        elif not sign.isspace():
            hint = "x is a hit, X an accent, o a soft hit, . a rest"
            raise Fault(word.at, f'"{sign}" is not a step', hint)
