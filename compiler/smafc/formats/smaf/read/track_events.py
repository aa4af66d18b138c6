"""Decodes a sequence in Handy Phone Standard, Mobile Standard or MA-7's format."""

from __future__ import annotations

from smafc.formats.reading import AFTERTOUCH, NOTE_OFF, PROGRAM, ReaderState
from smafc.formats.smaf.handy_events import CONTROLS, SHORT_FORMS
from smafc.formats.smaf.numbers import END, read_short
from smafc.formats.smaf.read.track import (
    EXCLUSIVE,
    MA7_SPEECH,
    NOP,
    NOTE,
    RESERVED,
    SETTING,
    Track,
    TrackEvent,
)
from smafc.media.binary import Stream

END_OF_SEQUENCE = 0x2F  # after NOP
MA7_UNKNOWN = "MA-7 events of kinds 2 and 7, whose meaning is not known"
# The kinds of MA-7 event that play no part in the score: their sizes, and what they are.
MA7_SKIPPED = {2: (2, MA7_UNKNOWN), 5: (1, MA7_SPEECH), 7: (2, MA7_UNKNOWN)}


def read_events(track: Track, stream: Stream, state: ReaderState) -> dict[int, int]:
    """Gives the time at each offset between events."""
    times = {0: 0}
    while stream and not track.ended:
        if track.handy and _at_handy_end(stream):
            track.ended = True
            break
        state.count()
        if track.handy:
            track.end += track.base * read_short(stream)
            event = _handy_event(track, stream, state)
        else:
            track.end += track.base * stream.variable()
            event = _mobile_event(track, stream, state)
        if event:
            track.events.append(event)
        times[stream.next] = track.end
    if (track.folded or not track.handy) and not track.ended:
        track.extend_to_last_note()
    return times


def _at_handy_end(stream: Stream) -> bool:
    """At the end marker, or at what is left of one."""
    return stream.peek(4) in (END, b"\0\0", b"\0")


def _mobile_event(track: Track, stream: Stream, state: ReaderState) -> TrackEvent | None:
    status = stream.byte()
    if status == EXCLUSIVE:
        return TrackEvent(track.end, status, stream.take(stream.variable()).removesuffix(b"\xf7"))
    if status == NOP:
        kind = stream.byte()
        if kind not in (0, END_OF_SEQUENCE):
            state.left_out(RESERVED)
        track.ended = kind == END_OF_SEQUENCE
        if track.ended and stream:
            stream.take(1)
        return None
    first_channel = 0
    if track.is_ma7:  # Its high bit chooses the upper channels, and the rest is as before.
        kind = status >> 4 & 7
        if kind in MA7_SKIPPED:
            size, what = MA7_SKIPPED[kind]
            stream.take(size)
            state.left_out(what)
            return None
        if status & 0x80:
            first_channel = 16
        status |= 0x80
    if not 0x80 <= status < 0xF0:
        raise stream.fault(f"has the status byte {status:02X}")
    # The status of MIDI's note-off stands here for a note with no velocity.
    size = 1 if status >> 4 in (NOTE_OFF, PROGRAM, AFTERTOUCH) else 2
    data = bytes(byte & 0x7F for byte in stream.take(size))
    event = TrackEvent(track.end, status, data, first_channel=first_channel)
    if event.is_note:
        return event._replace(gate=stream.variable() * track.gate_base)
    return event


def _handy_event(track: Track, stream: Stream, state: ReaderState) -> TrackEvent | None:
    first = stream.byte()
    if first == NOP:
        if (kind := stream.byte()) != EXCLUSIVE:
            if kind:
                state.left_out(RESERVED)
            return None
        return TrackEvent(track.end, EXCLUSIVE, stream.take(stream.byte()).removesuffix(b"\xf7"))
    if first:
        channel, pitch = divmod(first, 64)
        return TrackEvent(
            track.end, NOTE | channel, bytes([pitch]), read_short(stream) * track.gate_base
        )
    second = stream.byte()
    status, form, code = SETTING | second >> 6, second & 0x30, second & 15
    for number, (mark, values) in SHORT_FORMS.items():
        if form == mark:
            if not 0 < code < 15:
                if second:  # Zeros are padding, or an end marker that has lost its place.
                    state.left_out(RESERVED)
                return None
            return TrackEvent(track.end, status, bytes([CONTROLS[number], values[code - 1]]))
    return TrackEvent(track.end, status, bytes([code, stream.byte()]))
