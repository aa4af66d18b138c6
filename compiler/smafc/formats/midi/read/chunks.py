"""The chunks of a Standard MIDI File, whose sizes and count are often wrong."""

from __future__ import annotations

import re
from fractions import Fraction
from itertools import islice

from smafc.formats.midi import smf
from smafc.formats.midi.read.messages import Message, read_messages
from smafc.formats.reading import ReaderState
from smafc.media.binary import Stream, chunk_name
from smafc.score.listing import MAX_EVENTS, ChunkSize
from smafc.source.diagnostics import Fault
from smafc.source.tuples import NamedTuple

EVENT_CHUNK = re.compile(rb"MTrk|XFIH|XFKM")
CHUNK_NAME = re.compile(rb"[A-Za-z][ -~]{3}")
END_OF_TRACK = smf.meta(smf.END, b"")
HEADER_SIZE = 6
PADDING = b"\0\x1a"
ONLY_PADDING = re.compile(b"[%s]*" % PADDING)
FRAME_RATES = {24: Fraction(24), 25: Fraction(25), 29: Fraction(30000, 1001), 30: Fraction(30)}


class MidiFile(NamedTuple):
    """A MIDI file's header, and the messages of its chunks."""

    layout: int  # SMF format 0, 1 or 2
    division: int | Fraction  # With SMPTE time, the ticks in half a second.
    smpte: bool
    tracks: list[list[Message]]
    xf: dict[bytes, list[Message]]


def read_file(data: bytes, side_files: list[bytes], state: ReaderState) -> MidiFile:
    stream = _unwrap(Stream(data, "the file", state.at), state)
    header = _header(stream, state)
    layout, count, division = header.number(2), header.number(2), header.number(2)
    smpte = bool(division >> 15)
    rate: int | Fraction = division
    if smpte:
        frames_a_second = FRAME_RATES.get(256 - (division >> 8), 0)
        rate = frames_a_second * Fraction(division & 0xFF, 2)
    if layout > 2 or not rate:
        raise header.fault("has an unknown format or division")
    file = MidiFile(layout, rate, smpte, [], {})
    state.listing.chunks.append(ChunkSize("MThd", 0, len(header.data)))
    _read_chunks(stream, file, state)
    found = len(file.tracks)
    if not found:
        raise stream.fault("is cut short: it has no chunk MTrk")
    if found != count:
        outcome = "all are read" if found > count else "any others are lost"
        state.flaw(f"the header's track count is {count}, but the file has {found}", outcome)
    for side in side_files:  # They win over chunks, as XF says.
        _read_chunks(Stream(side, "a side file", state.at), file, state)
    return file


def _unwrap(stream: Stream, state: ReaderState) -> Stream:
    """An RMID file holds the MIDI file in its data chunk."""
    if stream.peek(4) != b"RIFF":
        return stream
    stream.take(12)
    while (name := stream.take(4)) != b"data":
        size = int.from_bytes(stream.take(4), "little")
        stream.part(size + size % 2, f"chunk {chunk_name(name)}")
    size = int.from_bytes(stream.take(4), "little")
    room = len(stream.data) - stream.next
    after = stream.data[stream.next + size :].lstrip(PADDING)
    holds_last_track = stream.peek(size).endswith(END_OF_TRACK) and b"MTrk" not in after
    if size > room or (after and not holds_last_track and not after.startswith((b"LIST", b"RIFF"))):
        state.flaw(f"chunk data declares {size:,} bytes, but {room:,} remain", "all are read")
        size = room
    return stream.part(size, "chunk data")


def _header(stream: Stream, state: ReaderState) -> Stream:
    if stream.take(4) != b"MThd":
        raise stream.fault("does not start with MThd")
    size = stream.number(4)
    if size != HEADER_SIZE and EVENT_CHUNK.match(stream.data, stream.next + HEADER_SIZE):
        state.wrong_size("MThd", size, HEADER_SIZE)
        size = HEADER_SIZE
    return stream.part(size, "chunk MThd")


def _read_chunks(stream: Stream, file: MidiFile, state: ReaderState) -> None:
    while stream:
        state.count()
        if EVENT_CHUNK.match(stream.data, stream.next) and len(stream.peek(8)) == 8:
            name = stream.take(4)
            if name == b"MTrk":
                file.tracks.append(_read_track(stream, f"MTrk {len(file.tracks) + 1}", state))
            else:
                file.xf[name] = _read_track(stream, chunk_name(name), state)
        elif _chunk_fits(stream.data, stream.next):
            label = chunk_name(stream.take(4))
            state.listing.chunks.append(ChunkSize(label, 0, len(stream.take(stream.number(4)))))
            state.left_out(f"the unknown chunk {label}")
        else:
            stray = stream.take(_next_track(stream.data, stream.next + 1) - stream.next)
            if stream:
                state.flaw("there are stray bytes between the chunks", "they are passed over")
            elif stray.strip(PADDING):
                state.left_out("bytes after the last chunk")


def _chunk_fits(data: bytes, start: int) -> bool:
    """Whether a chunk of any kind starts here, and ends within the file."""
    size = int.from_bytes(data[start + 4 : start + 8], "big")
    return bool(CHUNK_NAME.match(data, start)) and start + 8 + size <= len(data)


def _next_track(data: bytes, start: int) -> int:
    """Where the next chunk of events starts, or else the end of the file."""
    found = EVENT_CHUNK.search(data, start)
    return found.start() if found else len(data)


def _size_is_credible(data: bytes, start: int, size: int) -> bool:
    """Whether a track of this size ends where something else starts."""
    end = start + size
    splits_end_of_track = data.startswith(END_OF_TRACK, end - 2)
    if end > len(data) or splits_end_of_track:
        return False
    if data.endswith(END_OF_TRACK, start, end) or EVENT_CHUNK.match(data, end):
        return True
    if ONLY_PADDING.fullmatch(data, end) or _chunk_fits(data, end):
        return True
    # With no End of Track to go by, whatever follows the last track is not taken for events.
    is_last = _next_track(data, start) == len(data)
    return size > 0 and is_last and data.find(END_OF_TRACK[:2], end - 2) < 0


def _read_track(stream: Stream, label: str, state: ReaderState) -> list[Message]:
    """It ends at its End of Track, wherever its size says that it does."""
    declared = stream.number(4)
    start = stream.next
    is_credible = _size_is_credible(stream.data, start, declared)
    room = declared if is_credible else _next_track(stream.data, start) - start
    body = stream.part(room, f"chunk {label}")
    messages, fault = _readable_messages(body, label, state)
    has_end = bool(messages) and messages[-1].kind == smf.END
    if has_end and (not is_credible or EVENT_CHUNK.search(body.data, body.next)):
        stream.next = start + body.next
    elif has_end and body.rest().strip(PADDING):
        state.left_out(f"the bytes after End of Track in {label}")
    size = stream.next - start
    state.listing.chunks.append(ChunkSize(label, 0, size))

    lost = f"what follows tick {messages[-1].tick if messages else 0:,} of that track is lost"
    if declared > size and not stream and not has_end:
        state.flaw(body.shortage(declared), lost)
    elif fault:
        state.flaw(fault.message, lost)
    elif declared != size:
        state.wrong_size(label, declared, size)
    return messages


def _readable_messages(
    body: Stream, label: str, state: ReaderState
) -> tuple[list[Message], Fault | None]:
    """Those before any damage, and the damage."""
    messages: list[Message] = []
    damage = None
    try:
        for message in islice(read_messages(body, label, state), MAX_EVENTS + 1):
            messages.append(message)
    except Fault as fault:
        damage = fault
    state.count(len(messages))
    return messages, damage
