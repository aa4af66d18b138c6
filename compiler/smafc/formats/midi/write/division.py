"""Choosing the ticks in a quarter note."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from math import ceil, lcm

from smafc.score.song import Score
from smafc.score.time import QUARTER, Time

LIMIT = 32767
# Sequencers and keyboards expect modest numbers, so gates alone never take it past this.
MODEST = 3840
FINE_MICROSECONDS = 200  # the longest tick where onsets must be rounded
FEW = 8  # kinds of tuplet; more are taken for a performance


def _denominators(times: Iterable[Time]) -> list[int]:
    """Into how many parts a quarter note must be cut to hit each time."""
    offsets = {time % QUARTER for time in set(times)}
    return sorted({Fraction(offset, QUARTER).denominator for offset in offsets})


def choose_division(score: Score) -> int:
    """The song's resolution, or else a number that puts every onset exactly on a tick."""
    base = score.midi.resolution
    onsets = _denominators(
        [
            score.length,
            *(change.time for change in score.tempos),
            *(note.time for part in score.parts for note in part.notes),
        ]
    )
    ends = _denominators(note.end for part in score.parts for note in part.notes)
    for denominators in (onsets + ends, onsets):
        division = lcm(base, *denominators)
        if division <= max(MODEST, base):
            return division
    exact = lcm(*onsets)
    if exact <= MODEST:
        return exact * ceil(base / exact)
    # Nothing modest is exact, as when notes are placed in milliseconds. A large number may be.
    if exact <= LIMIT and len(onsets) <= FEW:
        return exact
    slowest = max(tempo.microseconds for tempo in score.tempos)
    fine = base * ceil(slowest / (base * FINE_MICROSECONDS))
    return min(fine, LIMIT // base * base)
