"""Splits a note into the strokes of its ornaments."""

from __future__ import annotations

from itertools import pairwise

from smafc.evaluate.note_marks.model import Ornament, Share
from smafc.evaluate.state import Environment
from smafc.evaluate.timing import swung
from smafc.score.parts import Note
from smafc.score.time import Time, divide
from smafc.source.tuples import NamedTuple


class Stroke(NamedTuple):
    """One of the notes that a written note is played as."""

    key: int
    start: Time
    end: Time
    runs_on: bool = False  # It is held up to the next, whatever the gate.


def strokes_of(
    note: Note, shares: list[Share], start: Time, end: Time, shift: Time, env: Environment
) -> list[Stroke]:
    """An ornament lasts from the note that has it through the ties, up to another ornament."""
    strokes = [Stroke(note.key, start, end)]
    in_force = None
    for share in shares:
        ornament = share.marks.ornament
        if not ornament:
            continue
        figure = (share.ornament_keys, ornament.step)
        if ornament.repeats and figure == in_force:
            continue
        in_force, begin = figure, start
        if share.start != note.time:
            begin = max(start, swung(share.start, share.swing, env.score) + shift)
        if begin < end:
            _take_over(strokes, _figure(ornament, share.ornament_keys, begin, end, env))
    return strokes


def _take_over(strokes: list[Stroke], later: list[Stroke]) -> None:
    """Where the two meet on one key, the tie holds it."""
    first, *rest = later
    while strokes and strokes[-1].start >= first.start:
        strokes.pop()
    if strokes:
        held = strokes.pop()
        if held.key == first.key:
            first = first._replace(start=held.start)
        else:
            strokes.append(held._replace(end=first.start, runs_on=True))
    strokes += [first, *rest]


def _figure(
    ornament: Ornament, keys: tuple[int, ...], start: Time, end: Time, env: Environment
) -> list[Stroke]:
    length, count = end - start, len(keys)
    step = min(ornament.step, divide(length, count))
    if ornament.is_tremolo:
        count = -(-length // step)  # rounded up
    elif ornament.repeats:
        count = length // step
    env.steps.spend(count, ornament.word.at)
    times = [*(start + number * step for number in range(count)), end]
    return [
        Stroke(keys[number % len(keys)], since, until, until != end and not ornament.is_tremolo)
        for number, (since, until) in enumerate(pairwise(times))
    ]
