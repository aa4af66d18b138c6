"""A channel's state: instrument, controllers, bend, and system exclusive messages."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from functools import cache

from smafc.evaluate import values
from smafc.evaluate.state import Player, Ramp
from smafc.evaluate.statements import notes
from smafc.score import parts
from smafc.score.parts import Control, Exclusive, Program
from smafc.source.diagnostics import Fault
from smafc.source.library import table
from smafc.syntax.tree import Statement, Token

CONTROLLERS = {
    "volume": parts.VOLUME,
    "expression": parts.EXPRESSION,
    "pan": parts.PAN,
    "modulation": parts.MODULATION,
    "bend": parts.BEND,
    "aftertouch": parts.AFTERTOUCH,
}
PAN_NAMES = {"left": 0, "center": 64, "centre": 64, "right": 127}
PARAMETERS = {"rpn": (parts.RPN, parts.RPN_FINE), "nrpn": (parts.NRPN, parts.NRPN_FINE)}


@cache
def programs() -> dict[str, int]:
    return {name: number - 1 for number, names in table("instruments").items() for name in names}


def program_number(word: Token, voices: Iterable[str] = ()) -> int:
    """The names of the song's own `voices` are only suggested."""
    if word.type == "NUMBER":
        return values.integer(word, "an instrument's number", 1, 128) - 1
    if word.text.lower() in ("drums", "drum", "drum_kit", "percussion"):
        raise Fault(
            word.at, "drums are a kind of part, not an instrument", "write part beat { drums }"
        )
    known = programs() | dict.fromkeys(voices, 0)
    return values.lookup(word, "instrument", known, "smafc list instruments shows the names")


def instrument(player: Player, statement: Statement) -> None:
    word = statement.args[0]
    if player.part.drums and word.type != "NUMBER":
        raise Fault(
            word.at,
            "a drums part has a kit, not an instrument",
            "leave it out, or give a kit's number",
        )
    voice = player.draft.voices.get(word.text.lower())
    number = voice.like or 0 if voice else program_number(word, player.draft.voices)
    player.put(player.part.settings, Program(player.time, number, statement.at, voice))


def _send(player: Player, statement: Statement, *pairs: tuple[int, int]) -> None:
    for number, value in pairs:
        player.put(player.part.settings, Control(player.time, number, value, statement.at))


def _byte(word: Token, what: str) -> int:
    return values.integer(word, what, 0, 127)


def bank(player: Player, statement: Statement) -> None:
    coarse, fine, *_ = *(_byte(word, "a bank") for word in statement.args), 0
    before = player.part.settings[-1:]
    _send(player, statement, (parts.BANK, coarse), (parts.BANK_FINE, fine))
    # A bank acts at the next program change, but either order reads as one choice.
    if before and isinstance(before[0], Program) and before[0].time == player.time:
        player.put(player.part.settings, before[0])


def controller(player: Player, statement: Statement) -> None:
    _set_or_ramp(
        player, statement, CONTROLLERS[statement.keyword], statement.args[0], statement.keyword
    )


def control(player: Player, statement: Statement) -> None:
    number = _byte(statement.args[0], "a controller's number")
    _set_or_ramp(player, statement, number, statement.args[1], "a controller's value")


def _set_or_ramp(player: Player, statement: Statement, number: int, word: Token, what: str) -> None:
    def level(word: Token) -> int:
        if number == parts.BEND:
            return _bend(player, word)
        if number == parts.PAN and word.text.lower() in PAN_NAMES:
            return PAN_NAMES[word.text.lower()]
        return _byte(word, what)

    begin, settings = level(word), player.part.settings
    if target := statement.after("TO"):
        span = values.span(statement.after("OVER"), player.resolution)
        player.draft.ramps.append(Ramp(settings, len(settings), begin, level(target[0]), span))
    _send(player, statement, (number, begin))


def _bend(player: Player, word: Token) -> int:
    if not word.text.lower().endswith("st"):
        return parts.BEND_CENTER + values.integer(
            word, "bend", -8192, 8191, "or in semitones: bend +2st"
        )
    reach = player.draft.bend_ranges.get(player.channel, 2)
    hint = "bend_range 12 before it allows an octave"
    semitones = values.decimal(
        word._replace(text=word.text[:-2]), "a bend in semitones", -reach, reach, hint
    )
    return min(parts.BEND_CENTER + round(semitones * Fraction(8192, reach or 1)), 16383)


def sustain(player: Player, statement: Statement) -> None:
    _send(player, statement, (parts.SUSTAIN, 127 * values.switch(statement.args[0], "sustain")))


def bend_range(player: Player, statement: Statement) -> None:
    semitones = values.integer(statement.args[0], "a bend range", 0, 24)
    player.draft.bend_ranges[player.channel] = semitones
    _send(player, statement, (parts.RPN, 0), (parts.RPN_FINE, 0), (parts.DATA, semitones))


def parameter(player: Player, statement: Statement) -> None:
    given = [_byte(word, f"each value of {statement.keyword}") for word in statement.args]
    if statement.keyword == "rpn" and given[:2] == [0, 0]:
        player.draft.bend_ranges[player.channel] = given[2]
    numbers = (*PARAMETERS[statement.keyword], parts.DATA, parts.DATA_FINE)
    _send(player, statement, *zip(numbers, given, strict=False))


def key_pressure(player: Player, statement: Statement) -> None:
    word, pressure = statement.args
    key = _byte(word, "a key") if word.type == "NUMBER" else notes.key_of(player, word)
    if key is None:
        raise Fault(word.at, "a rest has no key to press")
    _send(player, statement, (parts.KEY_PRESSURE + key, _byte(pressure, "pressure")))


def sysex(player: Player, statement: Statement) -> None:
    data = values.exclusive(statement.args[0])
    player.put(player.part.settings, Exclusive(player.time, data, statement.at))
