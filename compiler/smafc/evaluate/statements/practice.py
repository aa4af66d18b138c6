"""Marks for learners: phrases, guide tracks, fingering, and guitar strings."""

from __future__ import annotations

import re

from smafc.evaluate import values
from smafc.evaluate.state import Cursor, PartCursor
from smafc.score.marks import (
    HIGHEST_CAPO,
    HIGHEST_FRET,
    PARAGRAPH,
    Fingering,
    Fretboard,
    Guide,
    Phrase,
    Voicing,
)
from smafc.source.diagnostics import Fault, counted
from smafc.source.lazy import lazy
from smafc.syntax import nodes
from smafc.syntax.tree import Token

slide = lazy("smafc.transform.voicings:slide")

KEYBOARD = 0  # the manner of a fingering that names none
MANNERS = {"GUITAR": 1, "UPSTROKE": 2, "DOWNSTROKE": 3}
PICK = 6
# Standard tunings, from the first string.
TUNINGS = {
    "guitar": (64, 59, 55, 50, 45, 40),
    "bass": (43, 38, 33, 28),
    "ukulele": (69, 64, 60, 67),
}


def is_left(word: Token) -> bool:
    return values.choice(word, "hand", ["left", "right"]) == "left"


def phrase(cursor: Cursor, node: nodes.Phrase) -> None:
    level = PARAGRAPH
    if node.level:
        level = values.integer(node.level, "a phrase level", 1, 127)
    silent = isinstance(cursor, PartCursor) and cursor.part.silent
    if node.in_part and (silent or cursor.channel is None):
        hint = "move it to a part that sounds, or remove in_part to mark all channels"
        raise Fault(node.at, "in_part needs a part that has a channel", hint)
    is_for_one_channel = node.in_part or (level < PARAGRAPH and not silent)
    channel = cursor.channel if is_for_one_channel else None
    left = cursor.scope.left_hand and channel is not None
    cursor.put(cursor.env.score.marks, Phrase(cursor.time, level, channel, left, node.at))


def guide(cursor: PartCursor, option: nodes.PartOption) -> None:
    assert option.value
    left, score = is_left(option.value), cursor.env.score
    if any(mark.left == left for mark in score.marks_of(Guide)):
        side = "left" if left else "right"
        raise Fault(option.at, f"another part already guides the {side} hand")
    score.marks.append(Guide(0, cursor.channel, left, option.at))
    cursor.scope.left_hand = left


def finger(cursor: PartCursor, node: nodes.Finger) -> None:
    check_fingers_used(cursor)
    cursor.fingering = node


def check_fingers_used(cursor: PartCursor) -> None:
    if cursor.fingering and cursor.passage.reliable:
        cursor.env.report.error(cursor.fingering.at, "no note follows this fingering")


def apply_fingers(cursor: PartCursor, keys: list[int]) -> None:
    node, cursor.fingering = cursor.fingering, None
    assert node
    manner = MANNERS[node.manner.type] if node.manner else KEYBOARD
    left = cursor.scope.left_hand
    with cursor.env.report.catching():
        if len(node.fingers) != len(keys):
            message = f"{counted(len(node.fingers), 'finger')} for {counted(len(keys), 'note')}"
            raise Fault(node.at, message, "give one for each note of the next chord; 0 is none")
        for key, word in zip(keys, node.fingers, strict=True):
            mark = Fingering(cursor.time, cursor.channel, key, _finger(word), left, manner, word.at)
            cursor.put(cursor.env.score.marks, mark)


def _finger(word: Token) -> int:
    if word.type == "PICK":
        return PICK
    return values.integer(word, "a finger", 0, 5, "1 is the thumb")


def fretboard(cursor: Cursor, node: nodes.Fretboard) -> None:
    kind = values.choice(node.kind, "kind of fretboard", TUNINGS)
    tuning, capo = TUNINGS[kind], 0
    if node.tuning:
        tuning = tuple(reversed([_string_pitch(word) for word in _items(node.tuning)]))
        if not 1 <= len(tuning) <= 12:
            raise Fault(node.tuning.at, "a tuning has 1 to 12 strings")
    if node.capo:
        capo = values.integer(node.capo, "the capo's fret", 0, HIGHEST_CAPO)
    mark = Fretboard(0, cursor.channel, list(TUNINGS).index(kind), capo, tuning, node.at)
    cursor.env.score.marks.append(mark)


def _string_pitch(word: Token) -> int:
    if match := re.fullmatch(r"([A-Ga-g])([#b]?)([0-8])", word.text):
        letter, accidental, octave = match.groups()
        return 12 * (int(octave) + 1) + values.SEMITONES[letter.lower()] + values.sharps(accidental)
    hint = 'for example: "D2 A2 D3 G3 B3 E4"'
    raise Fault(word.at, f'"{word.text}" is not the pitch of a string', hint)


def voicing(cursor: PartCursor, node: nodes.Voicing) -> None:
    score = cursor.env.score
    boards = [each for each in score.marks_of(Fretboard) if each.channel in (cursor.channel, None)]
    if not boards:
        hint = "write fretboard guitar in the part's declaration"
        raise Fault(node.at, "a voicing needs a fretboard", hint)
    board = boards[-1]
    frets = _per_string(node.frets, len(board.tuning), "a fret", HIGHEST_FRET)
    fingers = [0 for _ in frets]
    if node.fingers:
        fingers = [number or 0 for number in _per_string(node.fingers, len(frets), "a finger", 5)]
    strings = tuple(zip(reversed(frets), reversed(fingers), strict=True))
    mark = Voicing(cursor.time, board.channel, strings, node.at)
    if cursor.scope.transpose:
        mark = slide(mark, cursor.scope.transpose, cursor.env.report)
    cursor.put(score.marks, mark)


def _per_string(word: Token, strings: int, what: str, high: int) -> list[int | None]:
    spaced = " " in word.text[1:-1].strip()  # Without spaces, each character is a string.
    items = _items(word, r"\S+" if spaced else r"\S")
    if len(items) != strings:
        raise Fault(
            word.at, f"this gives {counted(len(items), 'string')}, but the fretboard has {strings}"
        )
    return [
        None if item.text in ("x", "X", "-") else values.integer(item, what, 0, high)
        for item in items
    ]


def _items(word: Token, pattern: str = r"\S+") -> list[Token]:
    matches = re.finditer(pattern, word.text[1:-1])
    return [word.piece("WORD", match.group(), match.start() + 1) for match in matches]
