"""Statements for the whole song, from where they stand: tempo, time, key and marks."""

from __future__ import annotations

import re
from collections.abc import Callable
from fractions import Fraction

from smafc.evaluate import values
from smafc.evaluate.state import Cue, Cursor, Ramp, Swing
from smafc.evaluate.statements import practice
from smafc.score.marks import FIFTHS, PHRASE_NAMES, REHEARSAL_NAMES, Key, Label, Point, Rehearsal
from smafc.score.time import WHOLE, Meter, Tempo, Time
from smafc.source.diagnostics import Fault
from smafc.syntax.strings import string
from smafc.syntax.tree import Statement, Token

FASTEST = 1000


def microseconds(bpm: Time) -> int:
    return 60_000_000 // bpm


def bpm_of(word: Token) -> Fraction:
    bpm = Fraction(word.text) if values.DECIMAL.fullmatch(word.text) else Fraction(0)
    if bpm <= 0 or not 0 < microseconds(bpm) <= 0xFFFFFF:
        raise Fault(
            word.at,
            f'a tempo is a number from 4 up, not "{word.text}"',
            "it counts quarter notes a minute: tempo 120",
        )
    return bpm


def _clock_free_time(cursor: Cursor, statement: Statement) -> Time:
    """Tempo and metre define the clock and the beat, so neither seconds nor swing can move them."""
    if not cursor.shift:
        return cursor.time
    if cursor.shift.unit != "time" or cursor.time + cursor.shift.amount < 0:
        raise Fault(
            statement.at, f'"{statement.keyword}" can be shifted only in ticks, and within the song'
        )
    return cursor.time + cursor.shift.amount


def tempo(cursor: Cursor, statement: Statement) -> None:
    bpm, tempos = bpm_of(statement.args[0]), cursor.draft.score.tempos
    time = _clock_free_time(cursor, statement)
    if bpm > FASTEST:
        cursor.draft.report.warning(
            statement.args[0].at,
            "this is a very fast tempo",
            "it counts quarter notes a minute",
            once="fast",
        )
    if target := statement.after("TO"):
        span = values.span(over := statement.after("OVER"), cursor.resolution)
        if span.unit == "ms":
            raise Fault(
                over[0].at, "a change of tempo cannot be timed in seconds", "write over 2 bars"
            )
        cursor.draft.ramps.append(Ramp(tempos, len(tempos), bpm, bpm_of(target[0]), span))
    tempos.append(Tempo(time, microseconds(bpm), statement.at))


def meter(statement: Statement, time: Time) -> Meter:
    word = statement.args[0]
    match = re.fullmatch(r"([0-9]{1,3})/(1|2|4|8|16|32|64|128)", word.text)
    if not match or not 1 <= int(match[1]) <= 255:
        hint = "write it like 3/4 or 6/8; the lower number is 1, 2, 4, 8, 16 and so on"
        raise Fault(word.at, f'"{word.text}" is not a time signature', hint)
    return Meter(time, int(match[1]), int(match[2]), statement.at)


def time(cursor: Cursor, statement: Statement) -> None:
    cursor.draft.score.meters.append(meter(statement, _clock_free_time(cursor, statement)))


def key(cursor: Cursor, statement: Statement) -> None:
    tonic, mode = statement.args
    if not (match := re.fullmatch(r"([A-Ga-g])([#b♯♭]?)", tonic.text)):
        raise Fault(
            tonic.at, f'"{tonic.text}" is not the name of a key', "for example: key F# minor"
        )
    if mode.text.lower() not in ("major", "minor"):
        raise Fault(
            mode.at,
            f'a key is major or minor, not "{mode.text}"',
            f"for example: key {tonic.text} major",
        )
    minor = mode.text.lower() == "minor"
    sharps = FIFTHS.index(match[1].upper()) - 1 + 7 * values.sharps(match[2]) - 3 * minor
    if abs(sharps) > 7:
        fifths = sharps - 12 * (1 if sharps > 0 else -1) + 1 + 3 * minor
        same = FIFTHS[fifths % 7] + {-1: "b", 0: "", 1: "#"}[fifths // 7]
        message = (
            f"{tonic.text} {mode.text} would need {abs(sharps)}"
            f" {'sharps' if sharps > 0 else 'flats'}"
        )
        raise Fault(tonic.at, message, f"write key {same} {mode.text}")
    cursor.put(cursor.draft.score.marks, Key(cursor.time, sharps, minor, statement.at))


def mark(cursor: Cursor, statement: Statement) -> None:
    word = statement.args[0]
    stem = word.text.rstrip("'")
    name = values.choice(word._replace(text=stem), "mark", REHEARSAL_NAMES + PHRASE_NAMES)
    if (variation := len(word.text) - len(stem)) > 7:
        raise Fault(word.at, "a mark has at most 7 primes")
    cursor.put(cursor.draft.score.marks, Rehearsal(cursor.time, name, variation, statement.at))


def label(cursor: Cursor, statement: Statement) -> None:
    text = string(statement.args[0])
    cursor.put(cursor.draft.score.marks, Label(cursor.time, statement.keyword, text, statement.at))


def point(cursor: Cursor, statement: Statement) -> None:
    cursor.put(cursor.draft.score.marks, Point(cursor.time, statement.keyword, statement.at))


def cue(cursor: Cursor, statement: Statement) -> None:
    cursor.put(cursor.draft.cues, Cue(cursor.time, statement, None, statement.at))


def swing(cursor: Cursor, statement: Statement) -> None:
    word, unit = statement.args[0], statement.after("ON")
    if word.text.lower() == "off":
        cursor.reading.swing = None
        return
    if match := re.fullmatch(r"([1-9][0-9]?):([1-9][0-9]?)", word.text):
        first = Fraction(int(match[1]), int(match[1]) + int(match[2]))
    else:
        percent = word._replace(text=word.text.removesuffix("%"))
        first = (
            values.decimal(percent, "swing", 10, 90, "or a ratio, swing 2:1, or swing off") / 100
        )
    note = (
        values.lookup(unit[0], "note value to swing", {"4": 4, "8": 8, "16": 16, "32": 32})
        if unit
        else 8
    )
    cursor.reading.swing = Swing(first, 2 * WHOLE // note)


STATEMENTS: dict[str, Callable[[Cursor, Statement], None]] = {
    "tempo": tempo,
    "time": time,
    "key": key,
    "mark": mark,
    "label": label,
    "point": point,
    **dict.fromkeys(["show", "backdrop", "origin", "event"], cue),
    "swing": swing,
    "phrase": practice.phrase,
    "fretboard": practice.fretboard,
}
