"""Statements for the whole song, from where they stand: tempo, time, key and marks."""

from __future__ import annotations

import re
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from smafc.evaluate import values
from smafc.evaluate.state import Cue, Cursor, PartCursor, Ramp, Swing
from smafc.evaluate.statements import practice
from smafc.score.marks import FIFTHS, PHRASE_NAMES, REHEARSAL_NAMES, Key, Label, Point, Rehearsal
from smafc.score.time import QUARTER, WHOLE, Meter, Tempo, Time
from smafc.source.diagnostics import Fault
from smafc.source.lazy import lazy
from smafc.syntax import nodes
from smafc.syntax.strings import string
from smafc.syntax.tree import Token

jump_hint = lazy("smafc.syntax.form_hints:jump")

FASTEST = 1000
MODES = {"major": 0, "minor": -3}  # in sharps, from the major key on the same tonic
FOLLOWS_KEY = {"key": True, "written": False}
MARKS = {name: name for name in REHEARSAL_NAMES + PHRASE_NAMES} | {"verse": "A", "bridge": "B"}
MARKS_HINT = (
    "choose intro, ending, fill, A to M, verse, bridge, chorus, interlude, refrain, or phrase_a to"
    " phrase_z"
)
SWUNG_VALUES = {"4": 4, "8": 8, "16": 16, "32": 32}


def microseconds(bpm: Time) -> int:
    return 60_000_000 // bpm


def tempo_range(node: nodes.Tempo) -> tuple[Fraction, Fraction]:
    """The first and last tempo, in quarter notes. A ramp keeps its beat unless it names another."""
    beat = _beat(node.bpm, QUARTER)
    first = _bpm(node.bpm, beat)
    if not node.ramp:
        return first, first
    target = node.ramp.target
    return first, _bpm(target, _beat(target, beat))


def _beat(word: Token, otherwise: Time) -> Time:
    """The length before the = of `4.=60`."""
    length, equals, _ = word.text.rpartition("=")
    if not equals:
        return otherwise
    if not (beat := values.note_length(length)):
        message = f'a tempo\'s beat is a note length, not "{length}"'
        raise Fault(word.at, message, "write tempo 4=120, tempo 4.=60 or tempo 2=50")
    return beat


def _bpm(word: Token, beat: Time) -> Fraction:
    *_, count = word.text.rpartition("=")
    if values.DECIMAL.fullmatch(count):
        bpm = Fraction(count) * beat / QUARTER
        if bpm > 0 and 0 < microseconds(bpm) <= 0xFFFFFF:
            return bpm
    hint = (
        "it counts quarter notes a minute: tempo 120; or other beats, with no spaces: tempo 4.=60"
    )
    raise Fault(word.at, f'a tempo is a number from 4 up, not "{word.text}"', hint)


def _clock_free_time(cursor: Cursor, statement: nodes.Statement) -> Time:
    """Tempo and metre define the clock and the beat, so neither seconds nor swing can move them."""
    if not cursor.shift:
        return cursor.time
    if cursor.shift.unit != "time" or cursor.time + cursor.shift.amount < 0:
        message = f'"{statement.keyword}" can be shifted only in ticks, and within the song'
        raise Fault(statement.at, message)
    return cursor.time + cursor.shift.amount


def tempo(cursor: Cursor, node: nodes.Tempo) -> None:
    bpm, last_bpm = tempo_range(node)
    tempos = cursor.env.score.tempos
    for word in node.operands():
        fix = "write the new tempo itself, such as tempo 130, or tempo 120 to 130 over 2 bars"
        values.warn_of_plus("tempo", word, fix, cursor.env.report)
    time = _clock_free_time(cursor, node)
    if bpm > FASTEST:
        hint = "it counts quarter notes a minute"
        cursor.env.report.warning(node.bpm.at, "this is a very fast tempo", hint, once="fast")
    if ramp := node.ramp:
        span = values.span(ramp.over, cursor.resolution)
        if span.unit == "ms":
            message = "a change of tempo cannot be timed in seconds"
            raise Fault(ramp.over.number.at, message, "write over 2 bars")
        cursor.env.pending.ramps.append(Ramp(tempos, len(tempos), bpm, last_bpm, span))
    tempos.append(Tempo(time, microseconds(bpm), node.at))


def meter(node: nodes.TimeSignature, time: Time) -> Meter:
    word = node.signature
    if match := re.fullmatch(r"([0-9]{1,3})/(1|2|4|8|16|32|64|128)", word.text):
        beats, unit = map(int, match.groups())
        if 1 <= beats <= 255:
            return Meter(time, beats, unit, node.at)
    hint = "write it like 3/4 or 6/8; the lower number is 1, 2, 4, 8, 16 and so on"
    raise Fault(word.at, f'"{word.text}" is not a time signature', hint)


def time_signature(cursor: Cursor, node: nodes.TimeSignature) -> None:
    cursor.env.score.meters.append(meter(node, _clock_free_time(cursor, node)))


def key(cursor: Cursor, node: nodes.Key) -> None:
    tonic, mode = node.tonic, node.mode.text.lower()
    match = re.fullmatch(r"([A-Ga-g])([#b♯♭]?)", tonic.text)
    if not match:
        hint = "for example: key F# minor"
        raise Fault(tonic.at, f'"{tonic.text}" is not the name of a key', hint)
    if mode not in MODES:
        hint = f"for example: key {tonic.text} major"
        raise Fault(node.mode.at, f'a key is major or minor, not "{node.mode.text}"', hint)
    letter, accidental = match.groups()
    fifths_from_c = FIFTHS.index(letter.upper()) - FIFTHS.index("C") + 7 * values.sharps(accidental)
    sharps = fifths_from_c + MODES[mode]
    if sharps > 7:
        raise _remote_key(node, f"{sharps} sharps", fifths_from_c - 12)
    if sharps < -7:
        raise _remote_key(node, f"{-sharps} flats", fifths_from_c + 12)
    cursor.env.keys.add(cursor.time, sharps)
    cursor.put(cursor.env.score.marks, Key(cursor.time, sharps, mode == "minor", node.at))


def accidentals(cursor: Cursor, node: nodes.Accidentals) -> None:
    cursor.scope.follows_key = values.lookup(node.mode, "way to read accidentals", FOLLOWS_KEY)
    cursor.env.chose_accidentals.add(cursor.part.name if isinstance(cursor, PartCursor) else None)


def _remote_key(node: nodes.Key, needed: str, enharmonic_fifths: int) -> Fault:
    sharps, letter = divmod(FIFTHS.index("C") + enharmonic_fifths, 7)
    enharmonic = FIFTHS[letter] + {-1: "b", 0: "", 1: "#"}[sharps]
    message = f"{node.tonic.text} {node.mode.text} would need {needed}"
    return Fault(node.tonic.at, message, f"write key {enharmonic} {node.mode.text}")


def mark(cursor: Cursor, node: nodes.Mark) -> None:
    word = node.name
    stem = word.text.rstrip("'")
    if stem not in MARKS and (hint := jump_hint(stem)):
        raise Fault(word.at, f'unknown mark "{stem}"', hint)
    if tag := re.fullmatch("P([a-z])", stem):  # as the SMAF specification names a user phrase
        raise Fault(word.at, f'unknown mark "{stem}"', f"write mark phrase_{tag[1]}")
    name = values.lookup(word._replace(text=stem), "mark", MARKS, MARKS_HINT)
    primes = len(word.text) - len(stem)
    if primes > 7:
        raise Fault(word.at, "a mark has at most 7 primes")
    cursor.put(cursor.env.score.marks, Rehearsal(cursor.time, name, primes, node.at))


def label(cursor: Cursor, node: nodes.Label) -> None:
    cursor.put(cursor.env.score.marks, Label(cursor.time, node.keyword, string(node.text), node.at))


def point(cursor: Cursor, node: nodes.Point) -> None:
    cursor.put(cursor.env.score.marks, Point(cursor.time, node.keyword, node.at))


def cue(cursor: Cursor, node: nodes.ScreenStatement) -> None:
    cursor.put(cursor.env.pending.cues, Cue(cursor.time, node, until=None, at=node.at))


def swing(cursor: Cursor, node: nodes.Swing) -> None:
    word = node.amount
    if word.text.lower() == "off":
        cursor.scope.swing = None
        return
    if match := re.fullmatch(r"([1-9][0-9]?):([1-9][0-9]?)", word.text):
        first, second = map(int, match.groups())
        share = Fraction(first, first + second)
    else:
        percent = word._replace(text=word.text.removesuffix("%"))
        hint = "or a ratio, swing 2:1, or swing off"
        share = values.decimal(percent, "swing", 10, 90, hint) / 100
    note_value = 8
    if node.note_value:
        note_value = values.lookup(node.note_value, "note value to swing", SWUNG_VALUES)
    cursor.scope.swing = Swing(share, pair=2 * WHOLE // note_value)


STATEMENTS: dict[type, Callable[[Cursor, Any], None]] = {
    nodes.Tempo: tempo,
    nodes.TimeSignature: time_signature,
    nodes.Key: key,
    nodes.Accidentals: accidentals,
    nodes.Mark: mark,
    nodes.Label: label,
    nodes.Point: point,
    nodes.Show: cue,
    nodes.Backdrop: cue,
    nodes.Origin: cue,
    nodes.Event: cue,
    nodes.Swing: swing,
    nodes.Phrase: practice.phrase,
    nodes.Fretboard: practice.fretboard,
}
