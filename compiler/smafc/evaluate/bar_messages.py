"""What to say about bars that do not add up."""

from __future__ import annotations

import re
from fractions import Fraction
from functools import cache

from smafc.evaluate.bar_checks import Misfit
from smafc.score.parts import Note, Part
from smafc.score.time import WHOLE
from smafc.source.diagnostics import Report
from smafc.source.position import Position

# The octaves that are not also everyday lengths.
PITCH_NAME = re.compile(r"(?P<name>[a-g][#b♯♭n♮]*)(?P<octave>[35679])(\.*|\*\d+)")
TRIPLET_LENGTHS = ("3", "6")


def report_misfits(misfits: list[Misfit], report: Report) -> None:
    pitch_names_in = cache(_pitch_names)
    first_playings: dict[Position, Misfit] = {}
    for misfit in misfits:
        first_playings.setdefault(misfit.check.word.at, misfit)
    for at, misfit in first_playings.items():
        if report.full:
            return
        amount = abs(Fraction(misfit.excess, WHOLE))
        size = f"{amount.numerator}/{amount.denominator}"
        way = "long" if misfit.excess > 0 else "short"
        hint = _octave_hint(misfit, pitch_names_in(misfit.part)) or _length_hint(misfit)
        report.error(at, f'{misfit.bar} of part "{misfit.part.name}" is {size} too {way}', hint)


def _length_hint(misfit: Misfit) -> str:
    bar = misfit.bar
    if not bar.number:
        return f"the pickup is {Fraction(bar.end, WHOLE)} long"
    holds = Fraction(bar.end - bar.start + misfit.excess, WHOLE) * bar.meter.unit
    hint = (
        f"the time is {bar.meter.beats}/{bar.meter.unit}, and this bar holds"
        f" {holds.numerator}/{holds.denominator * bar.meter.unit}"
    )
    if bar.start == 0 and misfit.excess < 0:
        return hint + '; if the song starts on an upbeat, say how long it is at the top: "pickup 4"'
    return hint + "; a length stays until it is changed"


def _pitch_names(part: Part) -> list[tuple[Note, re.Match[str]]]:
    """The notes that are written as other notations write a pitch and its octave: c5."""
    return [(note, match) for note in part.notes if (match := PITCH_NAME.fullmatch(note.at.text))]


def _octave_hint(misfit: Misfit, pitch_names: list[tuple[Note, re.Match[str]]]) -> str:
    has_whole_triplets = Fraction(misfit.excess, WHOLE).denominator % 3 != 0
    for note, match in pitch_names:
        name, octave = match["name"], match["octave"]
        if not misfit.check.since <= note.time < misfit.check.time:
            continue
        if octave in TRIPLET_LENGTHS and has_whole_triplets:
            continue
        marks = "'" * (int(octave) - 4) + "," * (4 - int(octave))
        return (
            f"the {octave} in {name}{octave} is a length, 1/{octave} of a whole note, and not an"
            f" octave\nfor that pitch write octave {octave} {name}, or in octave 4 write"
            f" {name}{marks}"
        )
    return ""
