"""Choosing the ticks in a quarter note."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from math import lcm

from smafc.score.song import Score
from smafc.score.time import QUARTER, Time

LIMIT = 32767
# Sequencers and keyboards expect modest numbers, so gates alone never take it past this.
MODEST = 3840
FINE_MICROSECONDS = 200  # the longest tick where onsets must be rounded
FEW = 8  # kinds of tuplet; more are taken for a performance


def _needs(times: Iterable[Time]) -> list[int]:
    return sorted(
        {Fraction(rest, QUARTER).denominator for rest in {time % QUARTER for time in set(times)}}
    )


def choose_division(score: Score) -> int:
    """The song's resolution, or else a number that puts every onset exactly on a tick."""
    base = score.midi.resolution
    onsets = _needs(
        [
            score.length,
            *(change.time for change in score.tempos),
            *(note.time for part in score.parts for note in part.notes),
        ]
    )
    ends = _needs(note.end for part in score.parts for note in part.notes)
    for needs in (onsets + ends, onsets):
        if (division := lcm(base, *needs)) <= max(MODEST, base):
            return division
    if (exact := lcm(*onsets)) <= MODEST:
        return exact * -(-base // exact)
    # Nothing modest is exact, as when notes are placed in milliseconds. A large number may be.
    fine = base * -(
        -max(tempo.microseconds for tempo in score.tempos) // (base * FINE_MICROSECONDS)
    )
    return exact if exact <= LIMIT and len(onsets) <= FEW else min(fine, LIMIT // base * base)
