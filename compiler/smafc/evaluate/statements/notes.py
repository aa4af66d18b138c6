"""Notes, rests, chords and ties."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

from smafc.evaluate import values
from smafc.evaluate.brackets import PLAIN, Exact, read_exact
from smafc.evaluate.state import FULL, Check, Draft, Feel, Player, Tie
from smafc.evaluate.statements import practice
from smafc.evaluate.values import Span
from smafc.score.parts import Note
from smafc.score.sounds import Sample
from smafc.score.time import Time, divide
from smafc.source.diagnostics import Fault
from smafc.source.position import Position
from smafc.syntax.tree import Node, Placed, Statement, Token

SEMITONES = {"c": 0, "d": 2, "e": 4, "f": 5, "g": 7, "a": 9, "b": 11}
KEY_NAMES = ["c", "c#", "d", "eb", "e", "f", "f#", "g", "ab", "a", "bb", "b"]


@lru_cache(4096)
def split(text: str) -> tuple[str, str]:
    """A note's or drum's name, and its length."""
    stem = text.rstrip(".").rstrip("0123456789")
    return (stem, text[len(stem) :]) if text[len(stem) : len(stem) + 1].isdigit() else (text, "")


@lru_cache(4096)
def _semitones(stem: str) -> int:
    signs = stem[1:].rstrip("',")
    return SEMITONES[stem[0]] + values.sharps(signs) + 12 * (stem.count("'") - stem.count(","))


def key_of(player: Player, word: Token) -> int | None:
    """The MIDI key of a pitch or a drum name, or None for a rest."""
    stem, draft, reading = split(word.text)[0], player.draft, player.reading
    if stem == "r":
        return None
    if player.part.drums:
        if stem.lower() in draft.drum_keys:
            return draft.drum_keys[stem.lower()]
        if word.type == "NOTE":
            message = (
                f'"{player.part.name}" is a drums part, so it takes drum names and not pitches'
            )
            raise Fault(word.at, message, "write kick, snare, hihat, or name a key: drum zap 27")
    elif word.type == "NOTE":
        key = 12 * (reading.octave + 1) + _semitones(stem) + reading.transpose
        if not 0 <= key <= 127:
            message = (
                f'"{word.text}" is too {"low" if key < 0 else "high"}: it would be MIDI key {key}'
            )
            raise Fault(word.at, message, "keys run from c in octave -1 to g in octave 9")
        return key
    from smafc.evaluate import note_hints

    hint = note_hints.hint(word.text, draft.drum_keys, player.part.drums, draft.patterns)
    raise Fault(word.at, f'"{word.text}" is not a {"drum" if player.part.drums else "note"}', hint)


def sound(player: Player, word: Token, exact: Exact = PLAIN) -> None:
    key = key_of(player, word)
    length = _length(player, split(word.text)[1], word)
    player.last = []
    if key is not None:
        strike(player, [(key, word, exact)], length)
    elif exact is not PLAIN:
        if (
            not exact.hold
            or exact != Exact(hold=exact.hold)
            or exact.hold.unit != "time"
            or word.text != "r"
        ):
            raise Fault(
                word.at,
                "a rest's round brackets hold only its length",
                "for example: r(37t) or r(5/16)",
            )
        length = exact.hold.amount
    player.time += length


@lru_cache(4096)
def _decoded(text: str) -> tuple[int | None, Time] | None:
    """A valid note's semitones from C (None for a rest) and its length (0 if it has none)."""
    stem, value = split(text)
    length = values.note_length(value) if value else 0
    return None if length is None else (None if stem == "r" else _semitones(stem), length)


def plain_run(player: Player, body: list[Node], index: int) -> int:
    """Takes plain notes and bar checks, and gives the index of the first thing that is not one.

    It does what `sound` and `bar_check` do, in local variables, since most of a song is this.
    """
    reading, draft = player.reading, player.draft
    if player.part.drums or player.fingers or draft.ties[player.part.name] or reading.scale != 1:
        return index
    notes, checks, first = player.part.notes, player.run.checks, len(player.part.notes)
    time, length, velocity = player.time, reading.length, reading.velocity
    lowest, make = 12 * (reading.octave + 1) + reading.transpose, tuple.__new__
    size, horizon = len(body), draft.horizon
    while index < size and time <= horizon:
        word: Any = body[index]
        if word[0] == "CHECK":
            checks.append(make(Check, (time, player.checked, player.sure, word)))
            player.checked, player.sure = time, True
        elif word[0] != "NOTE" or not (decoded := _decoded(word[1])):
            break
        else:
            semitones, length = decoded[0], decoded[1] or length
            if semitones is not None and not 0 <= lowest + semitones <= 127:
                break
            start, time = time, time + length
            if semitones is not None:
                notes.append(
                    Note(
                        start,
                        time,
                        lowest + semitones,
                        velocity,
                        make(Position, (word[2], word[3], len(word[1]), False)),
                    )
                )
        index += 1
    struck, feel = notes[first:], None
    if reading.gate is not FULL or reading.swing or reading.shift:
        draft.feels += (
            feel := Feel(note, reading.gate, reading.swing, reading.swing, reading.shift)
            for note in struck
        )
    if reading.sings and reading.first_voice:
        player.run.sung += struck
    if time != player.time:
        player.last = [(note, feel) for note in struck[-1:]]
    player.time, reading.length = time, length
    return index


def chord(player: Player, statement: Statement, exact: Exact = PLAIN) -> None:
    members: list[tuple[int, Token, Exact]] = []
    ties = []
    for node in statement.body:
        word, own = _unwrap(node, player)
        if word.type == "TIE":
            ties.append((len(members) - 1, word))
        elif (key := key_of(player, word)) is None:
            raise Fault(word.at, "a rest cannot be part of a chord", "leave it out")
        elif split(word.text)[1]:
            raise Fault(
                word.at, "the notes of a chord share one length", 'write it after "]": [c e g]4'
            )
        else:
            members.append((key, word, own.over(exact)))
    assert statement.close
    if not members or (ties and ties[0][0] < 0):
        raise Fault(statement.at, "a chord starts with a note", "for example: [c e g]4")
    length = _length(player, statement.close.text[1:], statement.close)
    player.last = []
    strike(player, members, length)
    player.time += length
    for index, word in ties:
        _open_tie(player, *player.last[index], word)


def _unwrap(node: Node, player: Player) -> tuple[Token, Exact]:
    word = node.node if isinstance(node, Placed) else node
    assert isinstance(word, Token)
    return word, read_exact(node.exact, player.resolution) if isinstance(node, Placed) else PLAIN


def _length(player: Player, text: str, word: Token) -> Time:
    reading = player.reading
    if text:
        reading.length = values.note_value(text, word)
    return reading.length if reading.scale == 1 else divide(reading.length * reading.scale, 1)


def strike(player: Player, members: list[tuple[int, Token, Exact]], length: Time) -> None:
    reading, time = player.reading, player.time
    ties = player.draft.ties[player.part.name]
    first = None
    for key, word, exact in members:
        if ties and (waiting := ties.get((key, time))):
            if exact != PLAIN:
                raise Fault(word.at, "round brackets go on the first of tied notes")
            note, feel, _ = waiting.pop(0)
            if not waiting:
                del ties[key, time]
            note.end = time + length
            if reading.swing and not feel:
                player.draft.feels.append(feel := Feel(note, FULL, None, None))
            if feel:
                feel.end_swing = reading.swing
        else:
            note, feel = (
                Note(
                    time,
                    time + length,
                    key,
                    reading.velocity if exact.velocity is None else exact.velocity,
                    word.at,
                ),
                None,
            )
            player.part.notes.append(note)
            if player.part.drums and player.draft.sounds:
                note.sound = player.draft.sounds.get(split(word.text)[0].lower())
                if isinstance(note.sound, Sample) and not exact.hold:  # It rings out, like a drum.
                    exact = exact._replace(hold=Span(note.sound.ms, "ms"))
            shift = exact.shift or reading.shift
            if reading.gate is not FULL or reading.swing or shift or exact.hold:
                feel = Feel(note, reading.gate, reading.swing, reading.swing, shift, exact.hold)
                player.draft.feels.append(feel)
            first = first or note
        player.last.append((note, feel))
    if first and reading.sings and reading.first_voice:
        player.run.sung.append(first)
    if player.fingers:
        practice.apply_fingers(player, [key for key, _, _ in members])


def tie(player: Player, word: Token) -> None:
    held = [(note, feel) for note, feel in player.last if note.end == player.time]
    if not held and player.sure:
        raise Fault(word.at, "this tie has no note before it", "a tie is written c2~ c8")
    player.last = []
    for note, feel in held:
        _open_tie(player, note, feel, word)


def _open_tie(player: Player, note: Note, feel: Feel | None, word: Token) -> None:
    waiting = player.draft.ties[player.part.name].setdefault((note.key, note.end), [])
    if not any(tie.note is note for tie in waiting):
        waiting.append(Tie(note, feel, word.at))


def check_ties(draft: Draft, unsure_parts: set[str]) -> None:
    """Report the ties that no note took up."""
    for part in draft.score.parts:
        if part.name in unsure_parts or not draft.ties[part.name]:
            continue
        starts = {note.time: note.key for note in part.notes}
        for (key, time), waiting in draft.ties[part.name].items():
            if time not in starts:
                message, hint = (
                    "this tie leads to no note",
                    "remove the ~, or write the same note after it",
                )
            else:
                message = "a tie joins two notes of the same pitch, but the next note is different"
                hint = "remove the ~; to tie only some notes of a chord write [c~ e g]"
                if not part.drums:
                    hint = (
                        f"this is {_key_name(key)} and the next is {_key_name(starts[time])}:"
                        f" {hint}"
                    )
            draft.report.error(waiting[0].at, message, hint)


def _key_name(key: int) -> str:
    return f"{KEY_NAMES[key % 12]} in octave {key // 12 - 1}"


def bar_check(player: Player, word: Token) -> None:
    player.run.checks.append(Check(player.time, player.checked, player.sure, word))
    player.checked, player.sure = player.time, True
