"""The longest song that any command takes."""

from __future__ import annotations

from smafc.score.song import Score
from smafc.score.time import MAX_HOURS, MAX_MS
from smafc.source.diagnostics import Fault

MAX_BARS = 100_000
TOO_MANY_BARS = f"the song has more than {MAX_BARS:,} bars, which is the limit"
TOO_MANY_HOURS = f"the song lasts more than {MAX_HOURS} hours, which is the limit"


def check_length(score: Score) -> None:
    if score.tempo_map.ms(score.length) > MAX_MS:
        raise Fault(score.at, TOO_MANY_HOURS)
    last = score.bars.at(score.length)
    if last.number - (last.start == score.length) > MAX_BARS:
        raise Fault(score.at, TOO_MANY_BARS)
