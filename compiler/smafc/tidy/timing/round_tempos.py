"""Rounds a score's tempos, and drops the changes that make no difference."""

from __future__ import annotations

from smafc.score.song import Score
from smafc.score.time import QUARTER, Bars, Tempo, Time, nearest

DRIFT_MS = 2  # The music is never further than this from where it was.
MINUTE = 60_000_000  # in microseconds


def round_tempos(score: Score) -> None:
    ends = [*(tempo.time for tempo in score.tempos[1:]), score.length]
    drift_ms, rounded = 0.0, score.tempos[:0]
    for tempo, end in zip(score.tempos, ends, strict=True):
        if rounded:
            time = _plain_place(tempo, rounded[-1], end, score.bars, drift_ms)
            drift_ms += _drift_of_moving(tempo, rounded[-1], time)
            tempo = tempo._replace(time=time)
        quarters = float(end - tempo.time) / QUARTER
        beats = MINUTE / tempo.microseconds
        plainer = [before.microseconds for before in rounded[-1:]]
        plainer += (MINUTE * scale // max(round(beats * scale), 1) for scale in (1, 10))
        for period in [*plainer, tempo.microseconds]:
            drifted = drift_ms + quarters * (period - tempo.microseconds) / 1000
            if abs(drifted) <= DRIFT_MS:
                break
        drift_ms = drifted
        rounded.append(tempo._replace(microseconds=period))
    score.tempos = rounded
    score.forget_maps()


def _plain_place(tempo: Tempo, before: Tempo, end: Time, bars: Bars, drift_ms: float) -> Time:
    """A bar line or a beat, if the change is so slight that it may as well come there."""
    bar = bars.at(tempo.time)
    for step in (bar.end - bar.start, QUARTER, QUARTER // 2, QUARTER // 4):
        time = bar.start + nearest(tempo.time - bar.start, step) * step
        drifted = drift_ms + _drift_of_moving(tempo, before, time)
        if before.time < time < end and abs(drifted) <= DRIFT_MS:
            return time
    return tempo.time


def _drift_of_moving(tempo: Tempo, before: Tempo, time: Time) -> float:
    return float(time - tempo.time) / QUARTER * (before.microseconds - tempo.microseconds) / 1000
