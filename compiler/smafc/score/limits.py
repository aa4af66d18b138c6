"""The largest song that any command takes."""

from __future__ import annotations

from smafc.score.song import Score
from smafc.score.time import MAX_HOURS, MAX_MS

MAX_CHANNELS = 1024  # SMAF has room for 256 Handy Phone tracks of four.
PORT_CHANNELS = 16  # of one MIDI port, and of a phone
MAX_BARS = 100_000
TOO_MANY_BARS = f"the song has more than {MAX_BARS:,} bars, which is the limit"
TOO_MANY_HOURS = f"the song lasts more than {MAX_HOURS} hours, which is the limit"


def limit_passed(score: Score) -> str | None:
    """What to say of a song that is too long."""
    if score.tempo_map.ms(score.length) > MAX_MS:
        return TOO_MANY_HOURS
    last = score.bars.at(score.length)
    bars = last.number - 1 if last.start == score.length else last.number
    return TOO_MANY_BARS if bars > MAX_BARS else None
