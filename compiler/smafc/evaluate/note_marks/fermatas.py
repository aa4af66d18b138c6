"""Slows the song's tempo under each fermata."""

from __future__ import annotations

from bisect import bisect_left, bisect_right

from smafc.evaluate.note_marks.model import Fermata
from smafc.evaluate.timing import by_time, swung
from smafc.score.song import Score
from smafc.score.time import Tempo, last_at_each_time
from smafc.source.diagnostics import Fault
from smafc.source.library import table

SLOWEST = 0xFFFFFF  # microseconds a quarter note: what a MIDI file can say


def slow_down(score: Score, fermatas: list[Fermata]) -> None:
    """The score's tempos are in order, with their ramps expanded."""
    tempos, changes = score.tempos, []
    for fermata in _merged([_as_played(fermata, score) for fermata in fermatas]):
        first = bisect_right(tempos, fermata.start, key=by_time) - 1
        under = tempos[first : bisect_left(tempos, fermata.end, key=by_time)]
        changes += [_slowed(tempo, fermata) for tempo in under]
        after = tempos[bisect_right(tempos, fermata.end, key=by_time) - 1]
        changes.append(after._replace(time=fermata.end))
    score.tempos = last_at_each_time([*tempos, *changes])
    score.forget_maps()


def _as_played(fermata: Fermata, score: Score) -> Fermata:
    start, end = (swung(time, fermata.swing, score) for time in (fermata.start, fermata.end))
    return Fermata(start, end, None, fermata.at)


def _merged(fermatas: list[Fermata]) -> list[Fermata]:
    """Those that overlap or touch become one."""
    merged: list[Fermata] = []
    for fermata in sorted(fermatas, key=lambda fermata: fermata.start):
        if merged and fermata.start <= merged[-1].end:
            merged[-1].end = max(merged[-1].end, fermata.end)
        elif fermata.start < fermata.end:
            merged.append(fermata)
    return merged


def _slowed(tempo: Tempo, fermata: Fermata) -> Tempo:
    microseconds = int(tempo.microseconds * table("marks")["fermata"]["stretch"])
    if microseconds > SLOWEST:
        hint = "write a faster tempo and longer notes"
        raise Fault(fermata.at, "this fermata would make the tempo too slow to store", hint)
    return Tempo(max(tempo.time, fermata.start), microseconds, fermata.at)
