"""Takes the pauses out of an opening reset, where writing the song would put them back."""

from __future__ import annotations

from smafc.formats.midi import smf
from smafc.formats.midi.resets import paced_ticks
from smafc.score.parts import Exclusive
from smafc.score.song import Score
from smafc.score.time import QUARTER, divide


def close_reset_pauses(score: Score) -> None:
    """The score is finished, and has the reset that its file sends at the very start."""
    if score.midi.reset not in ("gm", "gs"):  # As yet, "xg" is two messages with no pause.
        return
    division = score.midi.resolution
    ticks = paced_ticks(2, score.tempo_map, division)
    _, ready, xg_ready = (divide(tick * QUARTER, division) for tick in ticks)
    events = [event for part in score.parts for event in (*part.settings, *part.notes[:1])]
    match [event for event in events if event.time < xg_ready]:
        case [Exclusive() as only] if score.midi.reset == "gm" and only.time == ready:
            if only.data == bytes.fromhex(smf.RESETS["xg"][-1]):
                score.midi.reset, ready = "xg", xg_ready
                events.remove(only)
                for part in score.parts:
                    part.settings = [setting for setting in part.settings if setting is not only]
    if all(event.time >= ready for event in events):
        for part in score.parts:
            part.settings = [s._replace(time=0) if s.time == ready else s for s in part.settings]
