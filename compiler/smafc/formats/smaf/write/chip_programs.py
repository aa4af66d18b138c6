"""Leaves out the changes of instrument that no note is played with."""

from __future__ import annotations

from itertools import pairwise

from smafc.formats.smaf.mobile_events import CONTROL, PROGRAM
from smafc.formats.smaf.write.sequence import Event
from smafc.lower.phone_controls import DRUM_KEYS
from smafc.lower.timeline import Timeline
from smafc.score.parts import DRUM_CHANNEL


def without_unheard_programs(
    events: list[Event], exits: list[float], timeline: Timeline
) -> list[Event]:
    """Those of a channel with no notes, and all but the last before a channel's first note.

    Later ones stay, since it is not known what they do to a note that still sounds.
    """
    sounding = {part.channel for part in timeline.parts if part.notes}
    # A stream wave needs a drum channel but no kit, and this channel is one from the start.
    is_always_drums = all(part.drums for part in timeline.parts if part.channel == DRUM_CHANNEL)
    opening: dict[int, list[int]] = {channel: [] for channel in range(16)}  # places, by channel
    begun = set()
    unheard = set()
    for place, (_, message, gate, _) in enumerate(events):
        kind, channel = message[0] & 0xF0, message[0] & 0x0F
        if channel in begun:
            continue
        if gate:
            if message[1] in DRUM_KEYS or channel != DRUM_CHANNEL or not is_always_drums:
                begun.add(channel)
        elif kind in (CONTROL, PROGRAM) and channel not in sounding:
            unheard.add(place)
        elif kind == PROGRAM:
            opening[channel].append(place)
    for places in opening.values():
        for place, following in pairwise(places):
            # A player that leaves between the two takes the first with it.
            if not any(events[place].ms < ms <= events[following].ms for ms in exits):
                unheard.add(place)
    return [event for place, event in enumerate(events) if place not in unheard]
