"""Takes the pauses out of an opening reset, where writing the song would put them back.

A file that has none is marked so, since it must keep its timing.
"""

from __future__ import annotations

from smafc.formats.midi import smf
from smafc.formats.midi.resets import paced_ticks
from smafc.score.parts import Exclusive
from smafc.score.song import Score
from smafc.score.time import QUARTER, Time, divide

XG_ON = bytes.fromhex(smf.RESETS["xg"][-1])


def close_reset_pauses(score: Score) -> None:
    """The score is finished, and has the reset that its file sends at the very start."""
    if not score.midi.reset:
        return
    is_paced = score.midi.reset != "xg"  # As yet, "xg" is two messages with no pause.
    if score.midi.reset == "gm":
        _take_xg_reset(score)
    ready = _ready(score, len(smf.RESETS[score.midi.reset]))
    settings = [setting for part in score.parts for setting in part.settings]
    first_note = min((part.notes[0].time for part in score.parts if part.notes), default=ready)
    if first_note < ready:
        return
    if is_paced and all(setting.time >= ready for setting in settings):
        for part in score.parts:
            part.settings = [s._replace(time=0) if s.time == ready else s for s in part.settings]
    else:
        score.midi.reset_pause = False  # The file has room for one, and does without.


def _ready(score: Score, resets: int) -> Time:
    """When a device listens again after so many."""
    division = score.midi.resolution
    return divide(paced_ticks(resets, score.tempo_map, division)[-1] * QUARTER, division)


def _take_xg_reset(score: Score) -> None:
    """It follows General MIDI's after a pause, on each port, and has a pause of its own."""
    due, ready = _ready(score, 1), _ready(score, 2)
    events = (event for part in score.parts for event in (*part.settings, *part.notes[:1]))
    early = [event for event in events if event.time < ready]
    if early and all(isinstance(e, Exclusive) and (e.time, e.data) == (due, XG_ON) for e in early):
        score.midi.reset = "xg"
        for part in score.parts:
            part.settings = [setting for setting in part.settings if setting.time >= ready]
