"""The order of a chord's notes is not heard, but it decides which velocities are written."""

from __future__ import annotations

from itertools import groupby, pairwise
from operator import attrgetter

from smafc.lower.timeline import TimedNote


def order_chords(notes: list[TimedNote]) -> list[TimedNote]:
    """A chord starts with the velocity before it, and ends with one that the next chord has."""
    # From the lowest key up, so that the same chord gives the same bytes however it is written.
    notes = sorted(notes, key=attrgetter("tick", "key"))
    if len({note.velocity for note in notes}) < 2:
        return notes
    chords = [list(chord) for _, chord in groupby(notes, key=attrgetter("tick"))]
    ordered: list[TimedNote] = []
    for chord, following in pairwise([*chords, []]):
        if len(chord) > 1:
            before = ordered[-1].velocity if ordered else None
            after = {note.velocity for note in following}
            chord.sort(key=lambda n: (n.velocity != before, n.velocity in after, n.velocity))
        ordered += chord
    return ordered
