"""Marks for learners: phrases, guide tracks, fingering, and guitar strings."""

from __future__ import annotations

import re

from smafc.evaluate import values
from smafc.evaluate.state import Cursor, Player
from smafc.score.marks import Fingering, Fretboard, Guide, Phrase, Voicing
from smafc.source.diagnostics import Fault, counted
from smafc.syntax.tree import Statement, Token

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


def phrase(cursor: Cursor, statement: Statement) -> None:
    level = values.integer(statement.args[0], "a phrase level", 1, 127) if statement.args else 8
    # XF's paragraph and chorus levels, 8 and up, always cut across all channels.
    silent = isinstance(cursor, Player) and cursor.part.silent
    channel = cursor.channel if level < 8 and not silent else None
    left = cursor.reading.left_hand and channel is not None
    cursor.put(cursor.draft.score.marks, Phrase(cursor.time, level, channel, left, statement.at))


def guide(player: Player, statement: Statement) -> None:
    left, score = is_left(statement.args[0]), player.draft.score
    if any(mark.left == left for mark in score.marks_of(Guide)):
        raise Fault(
            statement.at, f"another part already guides the {'left' if left else 'right'} hand"
        )
    score.marks.append(Guide(0, player.channel, left, statement.at))
    player.reading.left_hand = left


def finger(player: Player, statement: Statement) -> None:
    check_fingers_used(player)
    player.fingers = statement


def check_fingers_used(player: Player) -> None:
    if player.fingers and player.run.sure:
        player.draft.report.error(player.fingers.at, "no note follows this fingering")


def apply_fingers(player: Player, keys: list[int]) -> None:
    statement, player.fingers = player.fingers, None
    assert statement
    words = [word for word in statement.args if word.type not in MANNERS]
    manner = MANNERS.get(statement.args[-1].type, 0)
    with player.draft.report.catching():
        if len(words) != len(keys):
            message = f"{counted(len(words), 'finger')} for {counted(len(keys), 'note')}"
            raise Fault(
                statement.at, message, "give one for each note of the next chord; 0 is none"
            )
        for key, word in zip(keys, words, strict=True):
            number = (
                PICK
                if word.type == "PICK"
                else values.integer(word, "a finger", 0, 5, "1 is the thumb")
            )
            mark = Fingering(
                player.time, player.channel, key, number, player.reading.left_hand, manner, word.at
            )
            player.put(player.draft.score.marks, mark)


def fretboard(cursor: Cursor, statement: Statement) -> None:
    kind = values.choice(statement.args[0], "kind of fretboard", TUNINGS)
    tuning, capo = TUNINGS[kind], 0
    if words := statement.after("TUNING"):
        tuning = tuple(_string_pitch(word) for word in _items(words[0]))[::-1]
        if not 1 <= len(tuning) <= 12:
            raise Fault(words[0].at, "a tuning has 1 to 12 strings")
    if words := statement.after("CAPO"):
        capo = values.integer(words[0], "the capo's fret", 0, 23)
    mark = Fretboard(0, cursor.channel, list(TUNINGS).index(kind), capo, tuning, statement.at)
    cursor.draft.score.marks.append(mark)


def _string_pitch(word: Token) -> int:
    if match := re.fullmatch(r"([A-Ga-g])([#b]?)([0-8])", word.text):
        semitone = "c d ef g a b".index(match[1].lower()) + values.sharps(match[2])
        return 12 * (int(match[3]) + 1) + semitone
    raise Fault(
        word.at, f'"{word.text}" is not the pitch of a string', 'for example: "D2 A2 D3 G3 B3 E4"'
    )


def voicing(player: Player, statement: Statement) -> None:
    boards = [
        b for b in player.draft.score.marks_of(Fretboard) if b.channel in (player.channel, None)
    ]
    if not boards:
        raise Fault(
            statement.at,
            "a voicing needs a fretboard",
            "write fretboard guitar in the part's declaration",
        )
    board = boards[-1]
    frets = _per_string(statement.args[0], len(board.tuning), "a fret", 24)
    fingers = (
        frets
        if not (words := statement.after("FINGERS"))
        else _per_string(words[0], len(frets), "a finger", 5)
    )
    strings = tuple(
        (fret, (number or 0) if words else 0) for fret, number in zip(frets, fingers, strict=True)
    )
    player.put(
        player.draft.score.marks, Voicing(player.time, board.channel, strings[::-1], statement.at)
    )


def _per_string(word: Token, strings: int, what: str, high: int) -> list[int | None]:
    items = _items(word, r"\S+" if " " in word.text[1:-1].strip() else r"\S")
    if len(items) != strings:
        raise Fault(
            word.at, f"this gives {counted(len(items), 'string')}, but the fretboard has {strings}"
        )
    return [
        None if item.text in ("x", "X", "-") else values.integer(item, what, 0, high)
        for item in items
    ]


def _items(word: Token, pattern: str = r"\S+") -> list[Token]:
    return [word.piece("WORD", m[0], m.start() + 1) for m in re.finditer(pattern, word.text[1:-1])]
