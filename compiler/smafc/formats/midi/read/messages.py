"""The events of one chunk of a MIDI file."""

from __future__ import annotations

from collections.abc import Iterator

from smafc.formats.midi import smf
from smafc.formats.reading import AFTERTOUCH, PROGRAM, ReaderState
from smafc.media.binary import Stream
from smafc.source.tuples import NamedTuple

EXCLUSIVE, ESCAPE, META = 0xF0, 0xF7, 0xFF
SYSTEM_DATA_SIZES = {0xF1: 1, 0xF2: 2, 0xF3: 1}


class Message(NamedTuple):
    """One event of a chunk, at its tick from the chunk's start."""

    tick: int
    chunk: str
    status: int
    kind: int | None  # Only a meta event has one.
    data: bytes
    charset: str = ""  # XF's symbol, for words that follow a change of character set


def read_messages(stream: Stream, chunk: str, state: ReaderState) -> Iterator[Message]:
    """Up to End of Track, or else to the end of the stream."""
    tick = running = previous = 0
    while stream:
        tick += stream.variable()
        status = stream.byte()
        kind = None
        if status in (EXCLUSIVE, ESCAPE, META):
            kind = stream.byte() if status == META else None
            size_left_out = kind == smf.END and not stream  # as some writers do
            data = b"" if size_left_out else stream.take(stream.variable())
        elif status > EXCLUSIVE:
            stream.take(SYSTEM_DATA_SIZES.get(status, 0))
            state.left_out("system messages, which a file should not hold")
            continue
        else:
            if status < 0x80:
                if not running:
                    raise stream.fault("has data with no status byte")
                if previous >= EXCLUSIVE:
                    state.listing.object_to("running status after a meta or exclusive event")
                status = running
                stream.next -= 1
            running = status
            data = _channel_data(stream, status, state)
        yield Message(tick, chunk, status, kind, data)
        if kind == smf.END:
            return
        previous = status
    state.listing.object_to(f"{chunk} has no End of Track")


def _channel_data(stream: Stream, status: int, state: ReaderState) -> bytes:
    data = stream.take(1 if status >> 4 in (PROGRAM, AFTERTOUCH) else 2)
    if data.isascii():
        return data
    state.report.warning(state.at, "data bytes above 127 are read as 127")
    return bytes(min(byte, 127) for byte in data)
