"""All Sound Off and All Notes Off, for the formats that have no such controllers."""

from __future__ import annotations

from bisect import bisect_right
from operator import attrgetter

from smafc.lower.timeline import TimedControl, TimedNote, TimedPart
from smafc.score.parts import DEFAULTS, MONO, POLY, SILENCERS


def channel_controls(
    channel: int, everyone: list[TimedPart], numbers: tuple[int, ...]
) -> list[TimedControl]:
    """The controls with these numbers, from every part on the channel, in order of time."""
    settings = (s for part in everyone if part.channel == channel for s in part.settings)
    found = (s for s in settings if isinstance(s, TimedControl) and s.number in numbers)
    return sorted(found, key=attrgetter("tick"))


def silence(notes: list[TimedNote], channel: int, everyone: list[TimedPart]) -> None:
    """Ends each note at the first silencer on its channel after it starts."""
    silencers = channel_controls(channel, everyone, SILENCERS)
    if not silencers:
        return
    for note in notes:
        index = bisect_right(silencers, note.tick, key=attrgetter("tick"))
        if index < len(silencers):
            note.end = min(note.end, silencers[index].tick)


def is_missed(control: TimedControl) -> bool:
    """Whether leaving it out changes the sound, once `silence` has acted on the notes."""
    if control.number in (*SILENCERS, POLY):
        return False
    return control.number == MONO or control.value != DEFAULTS.get(control.number, 0)
