"""Resets, with a pause after each where the music leaves room. No note is ever delayed."""

from __future__ import annotations

from itertools import pairwise
from operator import itemgetter

from smafc.formats.midi import smf
from smafc.formats.midi.resets import PAUSE_MS, paced_ticks, ready_tick
from smafc.formats.midi.smf import Event
from smafc.formats.midi.write.channels import PROGRAM
from smafc.lower.build import Build
from smafc.lower.drum_modes import reset_kind
from smafc.lower.ticks import quarter_note_clock
from smafc.media.binary import exclusive
from smafc.score.parts import Exclusive


def pace_resets(played: list[list[Event]], division: int, build: Build) -> list[Event]:
    """The events of the song's `reset`. Settings in `played`, each part's events, wait for it."""
    opening = _opening(played, division, build) if build.score.midi.reset else []
    _check_own_resets(played, division, build)
    return opening


def _opening(played: list[list[Event]], division: int, build: Build) -> list[Event]:
    score = build.score
    messages = [exclusive(bytes.fromhex(data)) for data in smf.RESETS[score.midi.reset]]
    if not score.midi.reset_pause:
        return smf.heading(messages)
    *ticks, ready = paced_ticks(len(messages), score.tempo_map, division)
    strikes = (tick for events in played for tick, order, _ in events if order == smf.STRIKE)
    if min(strikes, default=quarter_note_clock(division)(score.length)) < ready:
        message = (
            f"a device needs {PAUSE_MS * len(messages)} ms for this reset, and may miss the"
            " instruments and notes that come sooner"
        )
        hint = "" if score.converted else "start the song with a rest, or remove the reset"
        build.report.warning(score.midi.reset_at or score.at, message, hint)
        return smf.heading(messages)
    for events in played:
        events.sort(key=itemgetter(0))
        events[:] = [(max(tick, ready), order, message) for tick, order, message in events]
    return [(tick, smf.HEADING, message) for tick, message in zip(ticks, messages, strict=True)]


def _matters(event: Event) -> bool:
    """A reset itself stops the notes and selects the first instrument."""
    _, order, message = event
    return order != smf.RELEASE and not (message[0] & 0xF0 == PROGRAM and message[1] == 0)


def _check_own_resets(played: list[list[Event]], division: int, build: Build) -> None:
    """Those that the song sends with `sysex` stay where they are written."""
    score = build.score
    resets = [
        setting
        for part in score.parts
        for setting in part.settings
        if isinstance(setting, Exclusive) and reset_kind(setting.data)
    ]
    if not resets:
        return
    clock = quarter_note_clock(division)
    places = {(clock(reset.time), exclusive(reset.data)): reset.at for reset in resets}
    sent = sorted((e for events in played for e in events if _matters(e)), key=itemgetter(0, 1))
    for (tick, _, data), (next_tick, _, _) in pairwise(sent):
        at = places.get((tick, data))
        if at and next_tick < ready_tick(tick, score.tempo_map, division):
            message = f"a device needs {PAUSE_MS} ms for this reset, and may miss what comes sooner"
            build.report.warning(at, message, "" if score.converted else "put a rest after it")
