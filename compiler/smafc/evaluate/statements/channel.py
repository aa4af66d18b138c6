"""A channel's state: instrument, controllers, bend, and system exclusive messages."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from functools import cache

from smafc.evaluate import values
from smafc.evaluate.state import PartCursor, Ramp
from smafc.evaluate.statements import notes
from smafc.score import parts
from smafc.score.parts import Control, Exclusive, Program
from smafc.source.diagnostics import Fault
from smafc.source.library import table
from smafc.syntax import nodes
from smafc.syntax.tree import Token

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


def instrument(cursor: PartCursor, node: nodes.Instrument) -> None:
    word = node.name
    if cursor.part.drums and word.type != "NUMBER":
        raise Fault(
            word.at,
            "a drums part has a kit, not an instrument",
            "leave it out, or give a kit's number",
        )
    voices = cursor.env.symbols.voices
    if voice := voices.get(word.text.lower()):
        number = voice.like or 0
    else:
        number = program_number(word, voices)
    cursor.put(cursor.part.settings, Program(cursor.time, number, node.at, voice))


def _send(cursor: PartCursor, node: nodes.Statement, *controls: tuple[int, int]) -> None:
    for number, value in controls:
        cursor.put(cursor.part.settings, Control(cursor.time, number, value, node.at))


def _byte(word: Token, what: str) -> int:
    return values.integer(word, what, 0, 127)


def bank(cursor: PartCursor, node: nodes.Bank) -> None:
    coarse = _byte(node.coarse, "a bank")
    fine = _byte(node.fine, "a bank") if node.fine else 0
    previous = next(reversed(cursor.part.settings), None)
    _send(cursor, node, (parts.BANK, coarse), (parts.BANK_FINE, fine))
    # A bank acts at the next program change, but either order reads as one choice.
    if isinstance(previous, Program) and previous.time == cursor.time:
        cursor.put(cursor.part.settings, previous)


def controller(cursor: PartCursor, node: nodes.Controller) -> None:
    _set_or_ramp(cursor, node, CONTROLLERS[node.keyword], node.keyword)


def control(cursor: PartCursor, node: nodes.Control) -> None:
    number = _byte(node.number, "a controller's number")
    _set_or_ramp(cursor, node, number, "a controller's value")


def _set_or_ramp(
    cursor: PartCursor, node: nodes.Controller | nodes.Control, number: int, what: str
) -> None:
    def level(word: Token) -> int:
        if number == parts.BEND:
            return _bend(cursor, word)
        if number == parts.PAN and word.text.lower() in PAN_NAMES:
            return PAN_NAMES[word.text.lower()]
        return _byte(word, what)

    begin, settings = level(node.value), cursor.part.settings
    if node.ramp:
        span = values.span(node.ramp.over, cursor.resolution)
        end = level(node.ramp.target)
        cursor.env.pending.ramps.append(Ramp(settings, len(settings), begin, end, span))
    _send(cursor, node, (number, begin))


def _bend(cursor: PartCursor, word: Token) -> int:
    if not word.text.lower().endswith("st"):
        return parts.BEND_CENTER + values.integer(
            word, "bend", -8192, 8191, "or in semitones: bend +2st"
        )
    reach = cursor.env.bend_ranges.get(cursor.channel, 2)
    hint = "bend_range 12 before it allows an octave"
    semitones = values.decimal(
        word._replace(text=word.text[:-2]), "a bend in semitones", -reach, reach, hint
    )
    return min(parts.BEND_CENTER + round(semitones * Fraction(8192, reach or 1)), 16383)


def sustain(cursor: PartCursor, node: nodes.Sustain) -> None:
    value = 127 if values.switch(node.switch, "sustain") else 0
    _send(cursor, node, (parts.SUSTAIN, value))


def bend_range(cursor: PartCursor, node: nodes.BendRange) -> None:
    semitones = values.integer(node.semitones, "a bend range", 0, 24)
    cursor.env.bend_ranges[cursor.channel] = semitones
    _send(cursor, node, (parts.RPN, 0), (parts.RPN_FINE, 0), (parts.DATA, semitones))


def parameter(cursor: PartCursor, node: nodes.Parameter) -> None:
    what = f"each value of {node.keyword}"
    number, number_fine = _byte(node.number, what), _byte(node.number_fine, what)
    data = _byte(node.data, what)
    select, select_fine = PARAMETERS[node.keyword]
    controls = [(select, number), (select_fine, number_fine), (parts.DATA, data)]
    if node.data_fine:
        controls.append((parts.DATA_FINE, _byte(node.data_fine, what)))
    if node.keyword == "rpn" and number == number_fine == 0:
        cursor.env.bend_ranges[cursor.channel] = data
    _send(cursor, node, *controls)


def key_pressure(cursor: PartCursor, node: nodes.KeyPressure) -> None:
    word = node.key
    key: int | None
    if word.type == "NUMBER":
        key = (_byte(word, "a key") + cursor.passage.transpose) % 128
    else:
        key = notes.key_of(cursor, word)
    if key is None:
        raise Fault(word.at, "a rest has no key to press")
    _send(cursor, node, (parts.KEY_PRESSURE + key, _byte(node.pressure, "pressure")))


def sysex(cursor: PartCursor, node: nodes.Sysex) -> None:
    cursor.put(cursor.part.settings, Exclusive(cursor.time, values.exclusive(node.data), node.at))
