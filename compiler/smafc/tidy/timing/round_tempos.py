"""Rounds a score's tempos, and drops the changes that make no difference."""

from __future__ import annotations

from smafc.score.song import Score
from smafc.score.time import QUARTER

DRIFT_MS = 2  # The music is never further than this from where it was.
MINUTE = 60_000_000  # in microseconds


def round_tempos(score: Score) -> None:
    ends = [*(tempo.time for tempo in score.tempos[1:]), score.length]
    drift_ms, rounded = 0.0, score.tempos[:0]
    for tempo, end in zip(score.tempos, ends, strict=True):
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
