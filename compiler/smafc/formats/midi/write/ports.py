"""Channels above 16, which a port event sends to a further device."""

from __future__ import annotations

from smafc.formats.midi import smf
from smafc.formats.midi.smf import Event
from smafc.score.limits import PORT_CHANNELS
from smafc.score.parts import Part


def _port_event(port: int) -> bytes:
    return smf.meta(smf.PORT, bytes([port]))


def in_one_track(parts: list[Part], played: list[list[Event]], resets: list[Event]) -> list[Event]:
    """The events of all parts, and each device's resets. A port holds until the next is named."""
    ports = [part.channel // PORT_CHANNELS for part in parts]
    sent = [(event, port) for port in sorted(set(ports)) for event in resets]
    sent += ((event, port) for port, events in zip(ports, played, strict=True) for event in events)
    sent.sort(key=lambda pair: pair[0][:2])
    found, current = smf.heading([_port_event(0)]), 0
    for (tick, order, message), port in sent:
        if port != current:
            found.append((tick, order, _port_event(port)))
            current = port
        found.append((tick, order, message))
    return found


def in_own_tracks(parts: list[Part], played: list[list[Event]], resets: list[Event]) -> list[Event]:
    """Opens each part's events with its port, and gives the events for the conductor's track.

    The first part of each port sends the resets.
    """
    is_reset: set[int] = set()
    for part, events in zip(parts, played, strict=True):
        port = part.channel // PORT_CHANNELS
        if events:
            events[:0] = smf.heading([_port_event(port)]) + ([] if port in is_reset else resets)
            is_reset.add(port)
    return smf.heading([_port_event(0)])
