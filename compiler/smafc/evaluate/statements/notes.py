"""Notes, rests, chords and ties."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache, lru_cache, partial

from smafc.evaluate import values
from smafc.evaluate.brackets import PLAIN, Exact, read_exact
from smafc.evaluate.handlers import LATE
from smafc.evaluate.state import FULL, BarCheck, Environment, NoteTiming, PartCursor, Tie
from smafc.evaluate.statements import practice
from smafc.evaluate.values import SEMITONES, Span
from smafc.evaluate.written_keys import alteration
from smafc.score.parts import Note, Part
from smafc.score.sounds import Sample
from smafc.score.time import Time, divide
from smafc.source.diagnostics import Fault
from smafc.source.position import Position
from smafc.syntax import nodes
from smafc.syntax.tree import Token

KEY_NAMES = ["c", "c#", "d", "eb", "e", "f", "f#", "g", "ab", "a", "bb", "b"]
Pitch = tuple[int, Token, Exact]  # a MIDI key, the word that names it, and its round brackets


@lru_cache(4096)
def split_length(text: str) -> tuple[str, str]:
    """A note's or drum's name, and its length, which may be empty."""
    name = text.rstrip(".").rstrip("0123456789")
    length = text.removeprefix(name)
    if length[:1].isdigit():
        return name, length
    return text, ""


@lru_cache(4096)
def semitones(name: str, key_sharps: int = 0) -> int:
    """From a natural c. A letter with no accidental of its own follows the key signature."""
    letter, accidentals = name[:1], name[1:].rstrip("',")
    octaves = name.count("'") - name.count(",")
    sharps = values.sharps(accidentals) if accidentals else alteration(letter, key_sharps)
    return SEMITONES[letter] + sharps + 12 * octaves


def key_sharps(cursor: PartCursor) -> int:
    """Of the key signature that plain letters follow here, which by default is none."""
    return cursor.written_key() if cursor.scope.follows_key else 0


def key_of(cursor: PartCursor, word: Token) -> int | None:
    """The MIDI key of a pitch or a drum name, or None for a rest."""
    name, _ = split_length(word.text)
    if name == "r":
        return None
    if cursor.part.drums:
        return _drum_key(cursor, name.lower(), word)
    if word.type != "NOTE":
        raise _unknown_word(cursor, word, "note")
    key = cursor.scope.c_key + semitones(name, key_sharps(cursor))
    if not 0 <= key <= 127:
        side = "low" if key < 0 else "high"
        message = f'"{word.text}" is too {side}: it would be MIDI key {key}'
        raise Fault(word.at, message, "keys run from c in octave -1 to g in octave 9")
    return key


def _drum_key(cursor: PartCursor, name: str, word: Token) -> int:
    keys = cursor.env.symbols.drum_keys
    if name in keys:
        return keys[name]
    if word.type == "NOTE":
        message = f'"{cursor.part.name}" is a drums part, so it takes drum names and not pitches'
        raise Fault(word.at, message, "write kick, snare, hihat, or name a key: drum zap 27")
    raise _unknown_word(cursor, word, "drum")


def _unknown_word(cursor: PartCursor, word: Token, what: str) -> Fault:
    symbols = cursor.env.symbols
    word = LATE["blamed_word"](word)
    hint = LATE["unknown_word_hint"](
        word.text, symbols.drum_keys, cursor.part.drums, symbols.patterns, symbols.voices
    )
    return Fault(word.at, f'"{word.text}" is not a {what}', hint)


def sound(cursor: PartCursor, word: Token, exact: Exact = PLAIN) -> None:
    """A note, a drum or a rest."""
    key = key_of(cursor, word)
    _, written_length = split_length(word.text)
    length = _length(cursor, written_length, word)
    cursor.last_notes = []
    if key is not None:
        strike(cursor, [(key, word, exact)], length)
    elif exact is not PLAIN:
        placing = exact._replace(marks=None)
        if placing != PLAIN or not exact.marks:
            length = _exact_rest(word, placing)
        if exact.marks:
            LATE["mark_rest"](cursor, word, exact, length)
    cursor.time += length


def _exact_rest(word: Token, exact: Exact) -> Time:
    hold = exact.hold
    if not hold or exact != Exact(hold=hold) or hold.unit != "time" or word.text != "r":
        hint = "for example: r(37t) or r(5/16)"
        raise Fault(word.at, "a rest's round brackets hold only its length and a fermata", hint)
    return hold.amount


@cache
def _decoder(key_sharps: int) -> Callable[[str], tuple[int | None, Time | None] | None]:
    """A cache for each key signature, since one whose key is a bare string is quickest."""
    return lru_cache(4096)(partial(_decode, key_sharps))


def _decode(key_sharps: int, text: str) -> tuple[int | None, Time | None] | None:
    """A note's semitones from c (None for a rest) and its own length, or None if it is wrong."""
    name, written_length = split_length(text)
    length = values.note_length(written_length)
    if written_length and length is None:
        return None
    if name == "r":
        return None, length
    return semitones(name, key_sharps), length


def take_plain_notes(cursor: PartCursor, body: Sequence[nodes.Node], start: int) -> int:
    """The fast path: takes notes, rests and bar checks, and gives the index of what stops it.

    It does what `sound` and `bar_check` do, in local variables, since most of a song is this.
    """
    scope, env, part = cursor.scope, cursor.env, cursor.part
    if part.drums or cursor.fingering or env.pending.ties[part.name] or scope.scale != 1:
        return start
    if scope.marking or cursor.grace:
        return start
    time, length, velocity, c_key = cursor.time, scope.length, scope.velocity, scope.c_key
    stop, checks = env.length_limit.time, cursor.passage.bar_checks
    if scope.follows_key and (change := env.keys.next_change(time)) is not None:
        stop = min(stop, change)
    decode = _decoder(key_sharps(cursor))
    new_tuple = tuple.__new__  # Twice as quick as calling a named tuple's class.
    struck: list[Note] = []
    for index in range(start, len(body)):
        word = body[index]
        if time >= stop or not isinstance(word, Token):
            break
        if word.type == "NOTE":
            text = word.text
            decoded = decode(text)
            if decoded is None:
                break
            semitones, own_length = decoded
            key = None if semitones is None else c_key + semitones
            if key is not None and not 0 <= key <= 127:
                break
            length = own_length or length
            end = time + length
            if key is not None:
                at = new_tuple(Position, (word.source, word.offset, len(text), False))
                struck.append(Note(time, end, key, velocity, at))
            time = end
        elif word.type == "CHECK":
            checks.append(BarCheck(time, cursor.last_bar_check, cursor.reliable, word))
            cursor.last_bar_check, cursor.reliable = time, True
        else:
            break
    else:
        index = len(body)
    if time != cursor.time:
        _add_plain_notes(cursor, struck)
    cursor.time, scope.length = time, length
    return index


def _add_plain_notes(cursor: PartCursor, struck: list[Note]) -> None:
    scope = cursor.scope
    cursor.part.notes += struck
    if scope.follows_key and struck:
        cursor.env.keys.note_use(struck[-1].time)
    if scope.velocity_ramp:
        scope.velocity_ramp.apply(struck)
    timing = None
    if scope.gate is not FULL or scope.swing or scope.shift:
        timings = cursor.env.pending.note_timings
        for note in struck:
            timing = NoteTiming(note, scope.gate, scope.swing, scope.swing, scope.shift)
            timings.append(timing)
    if scope.sings and scope.first_voice:
        cursor.passage.sung += struck
    cursor.last_notes = [(struck[-1], timing)] if struck else []


def chord(cursor: PartCursor, node: nodes.Chord, exact: Exact = PLAIN) -> None:
    pitches: list[Pitch] = []
    ties: list[tuple[int, Token]] = []  # how many pitches come before each
    for member in node.body:
        word, own = _unwrap(member, cursor)
        if word.type == "TIE":
            ties.append((len(pitches), word))
        else:
            pitches.append((_chord_key(cursor, word), word, own.over(exact)))
    if not pitches or any(before == 0 for before, _ in ties):
        raise Fault(node.at, "a chord starts with a note", "for example: [c e g]4")
    length = _length(cursor, node.close.text.removeprefix("]"), node.close)
    cursor.last_notes = []
    strike(cursor, pitches, length)
    cursor.time += length
    for before, word in ties:
        note, timing = cursor.last_notes[before - 1]
        _open_tie(cursor, note, timing, word)


def _unwrap(member: nodes.Node, cursor: PartCursor) -> tuple[Token, Exact]:
    if isinstance(member, Token):
        return member, PLAIN
    assert isinstance(member, nodes.Placed)
    assert isinstance(member.node, Token)
    return member.node, read_exact(member.exact, cursor.resolution)


def _chord_key(cursor: PartCursor, word: Token) -> int:
    key = key_of(cursor, word)
    if key is None:
        raise Fault(word.at, "a rest cannot be part of a chord", "leave it out")
    _, length = split_length(word.text)
    if length:
        hint = 'write it after "]": [c e g]4'
        raise Fault(word.at, "the notes of a chord share one length", hint)
    return key


def _length(cursor: PartCursor, written: str, word: Token) -> Time:
    """A length stays until it is changed."""
    scope = cursor.scope
    if written:
        scope.length = values.note_value(written, word)
    if scope.scale == 1:
        return scope.length
    return divide(scope.length * scope.scale, 1)


def strike(cursor: PartCursor, pitches: list[Pitch], length: Time) -> None:
    """Sound the pitches together. One that a tie waits for lengthens the tied note instead."""
    ties = cursor.env.pending.ties[cursor.part.name]
    first_new = None
    is_marked = bool(cursor.scope.marking or cursor.grace)
    for key, word, exact in pitches:
        if exact.marks:
            is_marked = True
        if ties and (key, cursor.time) in ties:
            if exact._replace(marks=None) != PLAIN:
                hint = "a later one takes only marks, such as (.) or (fermata)"
                raise Fault(word.at, "round brackets go on the first of tied notes", hint)
            note, timing = _close_tie(cursor, key, length)
        else:
            note, timing = _new_note(cursor, key, word, exact, length)
            first_new = first_new or note
        cursor.last_notes.append((note, timing))
    if first_new and cursor.scope.sings and cursor.scope.first_voice:
        cursor.passage.sung.append(first_new)
    if is_marked:
        LATE["mark_notes"](cursor, pitches, length)
    if cursor.fingering:
        practice.apply_fingers(cursor, [key for key, _, _ in pitches])


def _new_note(
    cursor: PartCursor, key: int, word: Token, exact: Exact, length: Time
) -> tuple[Note, NoteTiming | None]:
    scope, env = cursor.scope, cursor.env
    velocity = scope.velocity_at(cursor.time) if exact.velocity is None else exact.velocity
    note = Note(cursor.time, cursor.time + length, key, velocity, word.at)
    cursor.part.notes.append(note)
    shift, hold = exact.shift or scope.shift, exact.hold
    if cursor.part.drums and env.symbols.sounds:
        name, _ = split_length(word.text)
        note.sound = env.symbols.sounds.get(name.lower())
        if isinstance(note.sound, Sample) and not hold:  # It rings out, like a drum.
            hold = Span(note.sound.ms, "ms")
    timing = None
    if scope.gate is not FULL or scope.swing or shift or hold:
        timing = NoteTiming(note, scope.gate, scope.swing, scope.swing, shift, hold)
        env.pending.note_timings.append(timing)
    return note, timing


def tie(cursor: PartCursor, word: Token) -> None:
    held = [(note, timing) for note, timing in cursor.last_notes if note.end == cursor.time]
    if not held and cursor.reliable:
        raise Fault(word.at, "this tie has no note before it", "a tie is written c2~ c8")
    cursor.last_notes = []
    for note, timing in held:
        _open_tie(cursor, note, timing, word)


def _open_tie(cursor: PartCursor, note: Note, timing: NoteTiming | None, word: Token) -> None:
    waiting = cursor.env.pending.ties[cursor.part.name].setdefault((note.key, note.end), [])
    if not any(tie.note is note for tie in waiting):
        waiting.append(Tie(note, timing, word.at))


def _close_tie(cursor: PartCursor, key: int, length: Time) -> tuple[Note, NoteTiming | None]:
    pending, swing = cursor.env.pending, cursor.scope.swing
    ties = pending.ties[cursor.part.name]
    waiting = ties[key, cursor.time]
    oldest = waiting.pop(0)
    if not waiting:
        del ties[key, cursor.time]
    note, timing = oldest.note, oldest.timing
    note.end = cursor.time + length
    if timing:
        timing.end_swing = swing
    elif swing:
        timing = NoteTiming(note, FULL, swing=None, end_swing=swing)
        pending.note_timings.append(timing)
    return note, timing


def check_ties(env: Environment, parts_in_doubt: set[str]) -> None:
    """Report the ties that no note took up."""
    for part in env.score.parts:
        ties = env.pending.ties[part.name]
        if part.name in parts_in_doubt or not ties:
            continue
        keys_by_time = {note.time: note.key for note in part.notes}
        for (key, time), (oldest, *_) in ties.items():
            env.report.fault(_loose_tie(oldest, part, key, keys_by_time.get(time)))


def _loose_tie(tie: Tie, part: Part, key: int, next_key: int | None) -> Fault:
    if next_key is None:
        hint = "remove the ~, or write the same note after it"
        return Fault(tie.at, "this tie leads to no note", hint)
    message = "a tie joins two notes of the same pitch, but the next note is different"
    hint = "remove the ~; to tie only some notes of a chord write [c~ e g]"
    if not part.drums:
        hint = f"this is {_key_name(key)} and the next is {_key_name(next_key)}: {hint}"
    return Fault(tie.at, message, hint)


def _key_name(key: int) -> str:
    return f"{KEY_NAMES[key % 12]} in octave {key // 12 - 1}"


def bar_check(cursor: PartCursor, word: Token) -> None:
    check = BarCheck(cursor.time, cursor.last_bar_check, cursor.reliable, word)
    cursor.passage.bar_checks.append(check)
    cursor.last_bar_check, cursor.reliable = cursor.time, True
