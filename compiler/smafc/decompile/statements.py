"""Settings and marks as statements."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from math import floor
from typing import assert_never

from smafc.decompile.precision import Precision
from smafc.evaluate.statements.channel import CONTROLLERS, PARAMETERS
from smafc.evaluate.statements.conductor import microseconds
from smafc.evaluate.statements.practice import TUNINGS
from smafc.evaluate.values import Span
from smafc.names import chord_text, instrument_name, root_name
from smafc.score import parts
from smafc.score.marks import (
    FIFTHS,
    PARAGRAPH,
    Chord,
    Fretboard,
    Key,
    Label,
    Phrase,
    Point,
    Rehearsal,
    Root,
    Voicing,
)
from smafc.score.parts import Control, Exclusive, Part, Program
from smafc.score.time import Bar, Time, divide
from smafc.source.quoting import quote
from smafc.source.tuples import NamedTuple

NAMES = {number: name for name, number in CONTROLLERS.items()}
SHARPS = ["c", "c#", "d", "d#", "e", "f", "f#", "g", "g#", "a", "a#", "b"]
# The marks that are a statement each. The others are written in the chart, or with a part or note.
StatedMark = Key | Rehearsal | Label | Point | Phrase | Fretboard | Voicing


class Direction(NamedTuple):
    """A statement that stands among the notes."""

    time: Time
    text: str
    in_ticks: bool = False  # It may not be shifted in milliseconds.
    controller: int | None = None  # When quantising, only its last value at one place is kept.
    selects_sound: bool = False  # When quantising, it stays between the same two notes.
    hand: str = ""  # left or right, if it is for one hand only


def tempo_text(exact: int) -> str:
    """The shortest decimal that gives these microseconds."""
    for places in range(13):
        scaled = floor(Fraction(60_000_000 * 10**places, exact))
        for candidate in (scaled, scaled + 1):
            if candidate and microseconds(Fraction(candidate, 10**places)) == exact:
                digits = str(candidate)
                if places:
                    digits = f"{digits[:-places]}.{digits[-places:]}"
                return f"tempo {digits}"
    raise AssertionError(exact)


def hex_text(data: bytes) -> str:
    if data.startswith(b"\xf0") or data.endswith(b"\xf7"):  # or they would be taken for its frame
        data = b"\xf0" + data + b"\xf7"
    return f'"{data.hex(" ").upper()}"'


def _control_text(control: Control) -> str:
    number, value = control.number, control.value
    if number >= parts.KEY_PRESSURE:
        return f"key_pressure {number - parts.KEY_PRESSURE} {value}"
    if number == parts.SUSTAIN and value in (0, 127):
        return f"sustain {'on' if value else 'off'}"
    if number == parts.BEND:
        value -= parts.BEND_CENTER
    name = NAMES.get(number, f"control {number}")
    return f"{name} {value}"


def _group(settings: list[parts.Setting], start: int) -> tuple[str, int] | None:
    """Several controllers of one moment that are one statement, and how many they are."""
    controls = [
        setting
        for setting in settings[start : start + 3]
        if isinstance(setting, Control) and setting.time == settings[start].time
    ]
    if controls != settings[start : start + len(controls)]:
        return None
    numbers = [control.number for control in controls]
    for name, (coarse, fine) in PARAMETERS.items():
        if numbers in ([coarse, fine, parts.DATA], [fine, coarse, parts.DATA]):
            values = {control.number: control.value for control in controls}
            data = values[parts.DATA]
            if name == "rpn" and values[coarse] == values[fine] == 0 and data <= 24:
                return f"bend_range {data}", 3
            return f"{name} {values[coarse]} {values[fine]} {data}", 3
    after_program = start > 0 and isinstance(settings[start - 1], Program)
    if numbers[:2] == [parts.BANK, parts.BANK_FINE] and not after_program:
        bank, fine_bank = controls[:2]
        return f"bank {bank.value} {fine_bank.value}", 2
    return None


def _instrument(program: Program, drums: bool) -> str:
    if program.voice:
        return program.voice.name
    return str(program.number + 1) if drums else instrument_name(program.number)


def _is_bank(setting: parts.Setting) -> bool:
    return isinstance(setting, Control) and setting.number in (parts.BANK, parts.BANK_FINE)


def _setting_direction(setting: parts.Setting, drums: bool) -> Direction:
    match setting:
        case Program():
            text = f"instrument {_instrument(setting, drums)}"
            return Direction(setting.time, text, selects_sound=True)
        case Exclusive():
            return Direction(setting.time, f"sysex {hex_text(setting.data)}")
        case Control():
            controller = setting.number if setting.number in NAMES else None
            text, is_bank = _control_text(setting), _is_bank(setting)
            return Direction(setting.time, text, controller=controller, selects_sound=is_bank)
        case _:
            assert_never(setting)


def settings_of(part: Part) -> Iterator[Direction]:
    index = 0
    match part.settings:
        case [Program(time=0, number=0, voice=None), *_] if part.drums:
            index = 1  # The standard kit needs no word.
    while index < len(part.settings):
        setting = part.settings[index]
        if group := _group(part.settings, index):
            text, size = group
            yield Direction(setting.time, text, selects_sound=_is_bank(setting))
            index += size
        else:
            yield _setting_direction(setting, part.drums)
            index += 1


def _pitch(key: int) -> str:
    return f"{SHARPS[key % 12].capitalize()}{key // 12 - 1}"


def _key_text(key: Key) -> str:
    # The circle of fifths starts at F. A minor key's tonic is three steps on from the major's.
    steps_from_f, mode = (4, "minor") if key.minor else (1, "major")
    sharps, letter = divmod(key.sharps + steps_from_f, 7)
    return f"key {root_name(Root(FIFTHS[letter], sharps))} {mode}"


def _fretboard_text(board: Fretboard) -> str:
    name = list(TUNINGS)[board.kind]
    text = f"fretboard {name}"
    if board.tuning != TUNINGS[name]:
        text += f' tuning "{" ".join(map(_pitch, reversed(board.tuning)))}"'
    if board.capo:
        text += f" capo {board.capo}"
    return text


def _voicing_text(voicing: Voicing) -> str:
    strings = voicing.strings[::-1]
    frets = " ".join("x" if fret is None else str(fret) for fret, _ in strings)
    fingers = " ".join(str(finger) for _, finger in strings)
    return f'voicing "{frets}" fingers "{fingers}"'


def mark_text(mark: StatedMark) -> str:
    match mark:
        case Key():
            return _key_text(mark)
        case Rehearsal():
            return f"mark {mark.name}" + "'" * mark.variation
        case Label():
            return f"{mark.kind} {quote(mark.text)}"
        case Point():
            return mark.kind
        case Phrase():
            if mark.channel is not None and mark.level >= PARAGRAPH:
                return f"phrase {mark.level} in_part"
            return f"phrase {mark.level}"
        case Fretboard():
            return _fretboard_text(mark)
        case Voicing():
            return _voicing_text(mark)
        case _:
            assert_never(mark)


def hand_name(left: bool) -> str:
    return "left" if left else "right"


def _slots(bar: Bar, count: int) -> list[Time]:
    return [bar.start + divide((bar.end - bar.start) * i, count) for i in range(count)]


def _share_bar(bar: Bar, chords: list[Chord], precision: Precision) -> dict[Time, Chord | None]:
    """As few equal shares as put the chords in their places, or else one share for each."""
    for count in (1, 2, 3, 4, 6, 8, 12, 16, len(chords)):
        slots = _slots(bar, count)
        placed: dict[Time, Chord] = {}
        for chord in chords:
            slot = next((slot for slot in slots if precision.same(slot, chord.time)), None)
            if slot is not None:
                placed[slot] = chord
        if len(placed) == len(chords):
            return {slot: placed.get(slot) for slot in slots}
    return dict(zip(_slots(bar, len(chords)), chords, strict=True))


def _chart_item(slot: Time, chord: Chord | None, precision: Precision) -> str:
    if not chord:
        return "."
    if precision.quantize:
        shift: Span | None = precision.between(slot, chord.time)
    else:
        shift = precision.shift(slot, chord.time)
    if shift and shift.amount:
        return chord_text(chord) + precision.brackets(shift)
    return chord_text(chord)


def chart_bars(chords: list[Chord], precision: Precision, until: Time) -> Iterator[list[str]]:
    """To the bar of the last chord, or on to `until`."""
    score = precision.score
    waiting = [chord for chord in reversed(chords) if chord.time < score.length]
    for bar in score.bars.between(0, score.length):
        own = []
        while (
            waiting and waiting[-1].time < bar.end and not precision.same(waiting[-1].time, bar.end)
        ):
            own.append(waiting.pop())
        shares = _share_bar(bar, own, precision)
        yield [*(_chart_item(slot, chord, precision) for slot, chord in shares.items()), "|"]
        if not waiting and bar.end >= until:
            return
