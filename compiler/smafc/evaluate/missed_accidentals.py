"""Spots a part that seems to expect the key signature to alter its notes."""

from __future__ import annotations

from collections import defaultdict

from smafc.evaluate import values
from smafc.evaluate.state import Environment
from smafc.evaluate.timing import by_time
from smafc.evaluate.written_keys import WrittenKeys, alteration
from smafc.score.parts import Note, Part

AGAIN_AND_AGAIN = 3  # times
SIGNS = {1: "#", -1: "b"}
Altered = tuple[str, int]  # a letter, and the semitones that a key adds to it


def suggest(env: Environment) -> None:
    """The notes must still be as written: not swung, and with no ornaments spelt out."""
    if None in env.chose_accidentals:  # Whoever has written the statement knows of it.
        return
    for part in env.score.parts:
        if part.drums or part.name in env.chose_accidentals:
            continue
        if missed := _first_missed(part, env.keys):
            (letter, sharps), note = missed
            altered = letter + SIGNS[sharps]
            message = (
                f'part "{part.name}" plays {letter} natural and never {altered}, which the key has:'
                ' letters follow the key only under "accidentals key"'
            )
            hint = (
                "put accidentals key at the top, or accidentals written if the naturals are meant"
            )
            env.report.advice(note.at, message, hint)


def _first_missed(part: Part, keys: WrittenKeys) -> tuple[Altered, Note] | None:
    plain, written = _spellings(part.notes)
    signatures = set(keys.sharps.values())
    for letter, notes in plain.items():
        expected = {alteration(letter, sharps) for sharps in signatures} - {0}
        for sharps in sorted(expected):
            if (letter, sharps) in written:
                continue
            against_the_key = [
                note for note in notes if alteration(letter, keys.in_force(note.time)) == sharps
            ]
            if len(against_the_key) >= AGAIN_AND_AGAIN:
                return (letter, sharps), min(against_the_key, key=by_time)
    return None


def _spellings(notes: list[Note]) -> tuple[dict[str, list[Note]], set[Altered]]:
    """The notes written as a plain letter, by letter, and the accidentals that the others have."""
    by_opening: dict[str, list[Note]] = defaultdict(list)
    for note in notes:
        at = note.at
        by_opening[at.source.text[at.offset : at.offset + 2]].append(note)
    plain: dict[str, list[Note]] = defaultdict(list)
    written: set[Altered] = set()
    for opening, alike in by_opening.items():
        letter, sign = opening[:1], opening[1:]
        if sign in values.ACCIDENTALS:
            written.add((letter, values.ACCIDENTALS[sign]))
        elif letter in values.SEMITONES:
            plain[letter] += alike
    return plain, written
