"""Checks the marks of notes and rests as they are read, and keeps them for later."""

from __future__ import annotations

from smafc.evaluate.brackets import Exact
from smafc.evaluate.note_marks.model import (
    Fermata,
    Grace,
    MarkedNote,
    Marking,
    Marks,
    Ornament,
    Share,
    Slur,
    marked_in,
)
from smafc.evaluate.state import PartCursor
from smafc.evaluate.statements.notes import Pitch
from smafc.evaluate.values import SEMITONES
from smafc.evaluate.written_keys import alteration
from smafc.score.parts import Note
from smafc.score.time import Time
from smafc.source.diagnostics import Fault
from smafc.syntax.tree import Token

LETTERS = list(SEMITONES)


def mark_notes(cursor: PartCursor, pitches: list[Pitch], length: Time) -> None:
    """The pitches have just been struck. An error here leaves the timing as it was written."""
    marking = cursor.scope.marking or Marking()
    struck = [note for note, _ in cursor.last_notes[-len(pitches) :]]
    new = [note for note in struck if note.time == cursor.time]  # The others are tied.
    all_marks = [(exact.marks or Marks()).over(marking.marks) for _, _, exact in pitches]
    for note, (_, word, _), marks in zip(struck, pitches, all_marks, strict=True):
        _add_share(cursor, note, word, marks, length)
    with cursor.env.report.catching():
        if marking.grace:
            _add_grace_notes(marking.grace, struck, all_marks)
            return
        if marking.slur:
            _add_to_slur(marking.slur, struck, cursor.time)
        if cursor.grace:
            _take_grace(cursor, cursor.grace, new, length)
        for marks in all_marks:
            if marks.fermata:
                _add_fermata(cursor, marks.fermata, length)
        _add_arpeggio(cursor, new, all_marks)


def mark_rest(cursor: PartCursor, word: Token, exact: Exact, length: Time) -> None:
    marks = exact.marks
    if marks and marks.fermata and marks == Marks(fermata=marks.fermata):
        _add_fermata(cursor, marks.fermata, length)
    else:
        cursor.env.report.error(word.at, "a rest takes no mark but a fermata", "write r4(fermata)")


def _add_share(cursor: PartCursor, note: Note, word: Token, marks: Marks, length: Time) -> None:
    share = Share(cursor.time, cursor.time + length, cursor.scope.swing, marks, (note.key,))
    marked = marked_in(cursor.env).notes.setdefault(note, MarkedNote())
    marked.shares.append(share)
    if marks.slur:
        marked.slurred = True
    if marks.ornament and not marks.ornament.is_tremolo:
        with cursor.env.report.catching():
            share.ornament_keys = _ornament_keys(cursor, word, note.key, marks.ornament)


def _ornament_keys(
    cursor: PartCursor, word: Token, key: int, ornament: Ornament
) -> tuple[int, ...]:
    name = ornament.word.text.lower()
    if cursor.part.drums:
        message = f"a drum has no notes above and below it for a {name}"
        raise Fault(ornament.word.at, message, "a roll is written snare2(tremolo 32)")
    keys = tuple(_neighbour(cursor, word, steps) if steps else key for steps in ornament.notes)
    for each in keys:
        if not 0 <= each <= 127:
            message = f"this {name} would need MIDI key {each}"
            raise Fault(ornament.word.at, message, "keys run from 0 to 127")
    return keys


def _neighbour(cursor: PartCursor, word: Token, steps: int) -> int:
    """The MIDI key that is so many letters from the written note, in the written key."""
    octaves, place = divmod(LETTERS.index(word.text[0]) + steps, len(LETTERS))
    octaves += word.text.count("'") - word.text.count(",")
    letter = LETTERS[place]
    semitones = SEMITONES[letter] + alteration(letter, cursor.written_key())
    return cursor.scope.c_key + 12 * octaves + semitones


def _add_to_slur(slur: Slur, notes: list[Note], time: Time) -> None:
    slur.notes += notes
    if slur.last_start is None or time > slur.last_start:
        slur.last_start = time


def _add_fermata(cursor: PartCursor, word: Token, length: Time) -> None:
    fermata = Fermata(cursor.time, cursor.time + length, cursor.scope.swing, word.at)
    marked_in(cursor.env).fermatas.append(fermata)


def _add_arpeggio(cursor: PartCursor, new: list[Note], all_marks: list[Marks]) -> None:
    words = [marks.arpeggio for marks in all_marks if marks.arpeggio]
    if not words:
        return
    if len(all_marks) == 1 or len(words) < len(all_marks):
        raise Fault(words[0].at, "an arpeggio is for a whole chord", "write [c e g]2(arpeggio)")
    if new:
        marked_in(cursor.env).arpeggios.append(new)


def _add_grace_notes(grace: Grace, notes: list[Note], all_marks: list[Marks]) -> None:
    grace.chords.append(notes)
    for marks in all_marks:
        word = marks.ornament.word if marks.ornament else marks.fermata or marks.arpeggio
        if word:
            hint = "put it on the main note, after the grace block"
            raise Fault(word.at, f'a grace note is too short for "{word.text}"', hint)


def _take_grace(cursor: PartCursor, grace: Grace, notes: list[Note], length: Time) -> None:
    cursor.grace = None
    if grace.time != cursor.time:
        cursor.env.report.fault(no_main_note(grace))
        return
    grace.main_notes, grace.main_length, grace.swing = notes, length, cursor.scope.swing
    marked_in(cursor.env).graces.append(grace)


def no_main_note(grace: Grace) -> Fault:
    hint = "they take their time from the note straight after them: grace { d } c4"
    return Fault(grace.at, "no note follows these grace notes", hint)
