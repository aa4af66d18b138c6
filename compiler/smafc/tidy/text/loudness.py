"""Some files set the volume anew for each note. That is the note's velocity."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from copy import copy

from smafc.score.parts import DEFAULTS, EXPRESSION, VOLUME, Control, Note, Part
from smafc.score.record import replace
from smafc.score.time import QUARTER

FEWEST_CHANGES = 6
NEAR = QUARTER // 8  # A change this close to a note's start is for that note.
MOST_INSIDE = 0.25  # the share of the changes that may come while a note sounds


def with_volume_as_velocity(part: Part) -> Part:
    """The controller stays at its highest, and the notes are softer by as much as it was."""
    for number in (VOLUME, EXPRESSION):
        changes = [s for s in part.settings if isinstance(s, Control) and s.number == number]
        if len(changes) < FEWEST_CHANGES or not part.notes or _swells(changes, part.notes):
            continue
        times = [change.time for change in changes]
        values = [DEFAULTS[number], *(change.value for change in changes)]
        heard = [values[bisect_right(times, note.time)] for note in part.notes]
        if not min(heard):
            continue  # A velocity cannot silence a note.
        highest = max(heard)
        notes = [copy(note) for note in part.notes]
        for note, value in zip(notes, heard, strict=True):
            note.velocity = max(note.velocity * value // highest, 1)
        others = [s for s in part.settings if not (isinstance(s, Control) and s.number == number)]
        steady = changes[0]._replace(time=0, value=highest)
        part = replace(part, notes=notes, settings=[steady, *others])
    return part


def _swells(changes: list[Control], notes: list[Note]) -> bool:
    onsets = [note.time for note in notes]
    inside = 0
    for change in changes:
        following = bisect_left(onsets, change.time - NEAR)
        at_a_start = following < len(onsets) and onsets[following] <= change.time + NEAR
        if not at_a_start and following and notes[following - 1].end > change.time + NEAR:
            inside += 1
    return inside > MOST_INSIDE * len(changes)
