"""Settings and marks as statements."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from math import floor

from smafc.decompile.part import SHARPS, Said
from smafc.decompile.precision import Precision
from smafc.evaluate.statements.channel import CONTROLLERS, PARAMETERS
from smafc.evaluate.statements.conductor import microseconds
from smafc.evaluate.statements.practice import TUNINGS
from smafc.names import chord_text, instrument_name, root_name
from smafc.score import parts
from smafc.score.marks import (
    FIFTHS,
    Chord,
    Fretboard,
    Key,
    Label,
    Mark,
    Phrase,
    Point,
    Rehearsal,
    Root,
    Voicing,
)
from smafc.score.parts import Control, Exclusive, Part, Program
from smafc.score.time import divide
from smafc.source.quoting import quote

NAMES = {number: name for name, number in CONTROLLERS.items()}


def tempo_text(exact: int) -> str:
    """The shortest decimal that gives these microseconds."""
    for places in range(13):
        scaled = floor(Fraction(60_000_000 * 10**places, exact))
        for candidate in (scaled, scaled + 1):
            if candidate and microseconds(Fraction(candidate, 10**places)) == exact:
                digits = str(candidate)
                return (
                    f"tempo {digits[:-places]}.{digits[-places:]}" if places else f"tempo {digits}"
                )
    raise AssertionError(exact)


def hex_text(data: bytes) -> str:
    framed = data[:1] == b"\xf0" or data[-1:] == b"\xf7"  # or they would be taken for its frame
    return f'"{"F0 " * framed}{data.hex(" ").upper()}{" F7" * framed}"'


def _control_text(control: Control) -> str:
    _, number, value, _ = control
    if number >= parts.KEY_PRESSURE:
        return f"key_pressure {number - parts.KEY_PRESSURE} {value}"
    if number == parts.SUSTAIN and value in (0, 127):
        return f"sustain {'on' if value else 'off'}"
    return (
        f"{NAMES.get(number, f'control {number}')}"
        f" {value - parts.BEND_CENTER * (number == parts.BEND)}"
    )


def _group(settings: list[parts.Setting], start: int) -> tuple[str, int]:
    """Several controllers of one moment that are one statement, and how many they are."""
    run = [
        s
        for s in settings[start : start + 3]
        if isinstance(s, Control) and s.time == settings[start].time
    ]
    run = run if run == settings[start : start + len(run)] else []
    numbers, values = [s.number for s in run], [s.value for s in run]
    for name, (coarse, fine) in PARAMETERS.items():
        if numbers in ([coarse, fine, parts.DATA], [fine, coarse, parts.DATA]):
            which = (values[numbers.index(coarse)], values[numbers.index(fine)])
            plain = name == "rpn" and which == (0, 0) and values[2] <= 24
            return (
                f"bend_range {values[2]}" if plain else f"{name} {which[0]} {which[1]} {values[2]}"
            ), 3
    after_program = start and isinstance(settings[start - 1], Program)
    if numbers[:2] == [parts.BANK, parts.BANK_FINE] and not after_program:
        return f"bank {values[0]} {values[1]}", 2
    return "", 0


def settings_of(part: Part) -> Iterator[Said]:
    index = 0
    while index < len(part.settings):
        setting = part.settings[index]
        text, size = _group(part.settings, index)
        if size:
            yield Said(setting.time, text)
        elif isinstance(setting, Program):
            name = (
                setting.voice.name
                if setting.voice
                else setting.number + 1
                if part.drums
                else instrument_name(setting.number)
            )
            if name != 1 or index or setting.time:  # The standard kit needs no word.
                yield Said(setting.time, f"instrument {name}")
        elif isinstance(setting, Exclusive):
            yield Said(setting.time, f"sysex {hex_text(setting.data)}")
        else:
            yield Said(
                setting.time,
                _control_text(setting),
                replaces=setting.number if setting.number in NAMES else None,
            )
        index += size or 1


def _pitch(key: int) -> str:
    return f"{SHARPS[key % 12].capitalize()}{key // 12 - 1}"


def mark_text(mark: Mark) -> str:
    match mark:
        case Key(_, sharps, minor):
            fifths = sharps + 1 + 3 * minor
            return (
                f"key {root_name(Root(FIFTHS[fifths % 7], fifths // 7))}"
                f" {'minor' if minor else 'major'}"
            )
        case Rehearsal(_, name, variation):
            return f"mark {name}" + "'" * variation
        case Label(_, kind, text):
            return f"{kind} {quote(text)}"
        case Point(_, kind):
            return kind
        case Phrase(_, level):
            return f"phrase {level}"
        case Fretboard(_, _, kind, capo, tuning):
            name = list(TUNINGS)[kind]
            strings = f' tuning "{" ".join(map(_pitch, tuning[::-1]))}"' * (tuning != TUNINGS[name])
            return f"fretboard {name}{strings}" + f" capo {capo}" * bool(capo)
        case Voicing(_, _, held):
            frets = " ".join("x" if fret is None else str(fret) for fret, _ in held[::-1])
            return (
                f'voicing "{frets}" fingers "{" ".join(str(finger) for _, finger in held[::-1])}"'
            )
    return ""


def chart_bars(chords: list[Chord], precision: Precision) -> Iterator[list[str]]:
    """Each bar in as few equal shares as put its chords in their places."""
    score, waiting = (
        precision.score,
        [chord for chord in chords[::-1] if chord.time < precision.score.length],
    )
    for bar in score.bars.between(0, score.length):
        own = []
        while (
            waiting and waiting[-1].time < bar.end and not precision.same(waiting[-1].time, bar.end)
        ):
            own.append(waiting.pop())
        for count in (n for n in (1, 2, 3, 4, 6, 8, 12, 16, len(own)) if n >= len(own)):
            slots = [bar.start + divide((bar.end - bar.start) * i, count) for i in range(count)]
            places = [
                next((i for i, slot in enumerate(slots) if precision.same(slot, chord.time)), -1)
                for chord in own
            ]
            if -1 not in places and len(set(places)) == len(places):
                break
        else:
            places = list(range(len(own)))
        items = ["."] * len(slots)
        for chord, place in zip(own, places, strict=True):
            shift = (
                precision.shift(slots[place], chord.time)
                if not precision.quantize
                else precision.between(slots[place], chord.time)
            )
            items[place] = chord_text(chord) + (
                f" ({precision.text(shift, True)})" if shift and shift.amount else ""
            )
        yield [*items, "|"]
        if not waiting:
            return
