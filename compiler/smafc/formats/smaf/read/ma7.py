"""Says an MA-7 track's events as an MA-5's would be, and names what has no such form.

No specification is public. This rests on six real files and on how Yamaha's player reads them.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

from smafc.formats.reading import ReaderState
from smafc.formats.smaf.mobile_events import CONTROL, MASTER_VOLUME, NOTE
from smafc.formats.smaf.read.track import EXCLUSIVE, MA7_SPEECH, Track, TrackEvent
from smafc.media.binary import Stream
from smafc.score import parts

OWN_MESSAGE = bytes([0x43, 0x79, 0x08, 0x7F])  # A command follows.
SET_VOLUME, DEFINE_VOICE, DEFINE_WAVE = b"\x20", b"\x21", b"\x23"
MA5_VOLUME = bytes([0x43, 0x79, 0x07, 0x7F, MASTER_VOLUME])
FIRST_VOLUME, FIRST_VELOCITY = 100, 100
BEND_RANGE = 15  # a controller
PARAMETER_CONTROLS = (parts.RPN, parts.RPN_FINE, parts.DATA, parts.DATA_FINE)

OWN_VOICES = "the file's own MA-7 voices, whose layout is not known; built-in instruments play"
EFFECTS = "MA-7's effects and other messages to the chip"


def to_mobile_standard(track: Track, state: ReaderState) -> None:
    if track.chunks.pop(b"Mthv", None) is not None:
        state.left_out(MA7_SPEECH)
    events = [TrackEvent(0, EXCLUSIVE, MA5_VOLUME + bytes([FIRST_VOLUME]))]
    if setup := track.chunks.pop(b"Mtsu", None):
        events += _setup_events(setup, state)
    velocities: dict[int, int] = defaultdict(lambda: FIRST_VELOCITY)  # by channel
    for event in track.events:
        if event.status == EXCLUSIVE:
            events += _exclusive(event, state)
        elif event.is_note:
            key, *given = event.data
            if given:
                (velocities[event.channel],) = given
            data = bytes([key, velocities[event.channel]])
            events.append(event._replace(status=NOTE | event.status & 0x0F, data=data))
        elif event.status & 0xF0 == CONTROL:
            number, value = event.data
            if number == parts.RESET_CONTROLLERS:
                velocities[event.channel] = FIRST_VELOCITY
            events += (event._replace(data=bytes(c)) for c in _controls(number, value, state))
        else:
            events.append(event)
    track.events = events


def _setup_events(setup: Stream, state: ReaderState) -> Iterator[TrackEvent]:
    while setup:
        if setup.byte() != EXCLUSIVE:
            state.left_out("the end of Mtsu, which is not exclusive messages")
            return
        data = setup.take(setup.variable()).removesuffix(b"\xf7")
        yield from _exclusive(TrackEvent(0, EXCLUSIVE, data), state)


def _exclusive(event: TrackEvent, state: ReaderState) -> Iterator[TrackEvent]:
    if not event.data.startswith(OWN_MESSAGE):
        yield event
        return
    body = event.data.removeprefix(OWN_MESSAGE)
    command, values = body[:1], body[1:]
    if command == SET_VOLUME and len(values) == 1:
        yield event._replace(data=MA5_VOLUME + values)
    elif command in (DEFINE_VOICE, DEFINE_WAVE):
        state.left_out(OWN_VOICES)
    else:
        state.left_out(EFFECTS)


def _controls(number: int, value: int, state: ReaderState) -> list[tuple[int, int]]:
    """The controllers, with their values, that mean the same elsewhere."""
    if number == BEND_RANGE:
        return [(parts.RPN, 0), (parts.RPN_FINE, 0), (parts.DATA, value)]
    if number in PARAMETER_CONTROLS:
        state.left_out("RPN events, which do not set the bend range on an MA-7")
        return []
    if number == parts.BANK_FINE:
        return []  # It only chooses among the file's own voices.
    return [(number, value)]
