"""Markers that stand for rehearsal marks, which a file had no other way to hold."""

from __future__ import annotations

from smafc.score.marks import PHRASE_NAMES, REHEARSAL_NAMES, Label, Mark, Rehearsal
from smafc.score.song import Score

MOST_PRIMES = 7
NAMES = {name.capitalize(): name for name in REHEARSAL_NAMES + PHRASE_NAMES}


def restore_marks(score: Score, xf: bool) -> None:
    score.marks = [_restored(mark, score, xf) for mark in score.marks]


def _restored(mark: Mark, score: Score, xf: bool) -> Mark:
    if not isinstance(mark, Label) or mark.kind != "marker":
        return mark
    stem = mark.text.rstrip("'")
    name, primes = NAMES.get(stem), len(mark.text) - len(stem)
    if not name or primes > MOST_PRIMES:
        return mark
    # XF has messages for these, so there a marker is only a marker. And it wants them at bar lines.
    if name in REHEARSAL_NAMES and (xf or not score.bars.is_line(mark.time)):
        return mark
    return Rehearsal(mark.time, name, primes, mark.at)
