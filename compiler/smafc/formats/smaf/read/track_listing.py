"""A track's events as `inspect --events` lists them."""

from __future__ import annotations

from smafc.formats.reading import message_text
from smafc.formats.smaf.read.track import (
    EXCLUSIVE,
    Track,
    TrackEvent,
)

HANDY_NAMES = {
    0: "program",
    1: "bank",
    2: "octave_shift",
    3: "modulation",
    4: "bend",
    7: "volume",
    10: "pan",
    11: "expression",
}


def event_text(event: TrackEvent, track: Track) -> str:
    channel = f"ch {event.channel + 1:<2}"
    if event.status == EXCLUSIVE:
        return f"sysex {event.data.hex(' ').upper()}"
    if event.is_note:
        return f"{channel} {_note_text(event, track)} for {event.gate} ms"
    if track.handy:
        kind, value = event.data
        return f"{channel} {HANDY_NAMES.get(kind, f'setting {kind}')} {value}"
    return message_text(event.status, event.data, event.first_channel)


def _note_text(event: TrackEvent, track: Track) -> str:
    if not track.handy:
        return f"note {' velocity '.join(map(str, event.data))}"
    (number,) = event.data
    if track.audio:
        return f"wave {number}"
    return f"note {number & 15} octave {number >> 4}"
