"""The chunks and events of a Standard MIDI MidiFile, as such files really are."""

from __future__ import annotations

from fractions import Fraction

from smafc.formats.midi import smf
from smafc.formats.reading import AFTERTOUCH, PROGRAM, ReaderState
from smafc.media.binary import Stream, chunk_name
from smafc.score.listing import ChunkSize
from smafc.source.tuples import NamedTuple

EXCLUSIVE, ESCAPE, META = 0xF0, 0xF7, 0xFF
SYSTEM_DATA_SIZES = {0xF1: 1, 0xF2: 2, 0xF3: 1}
XF_CHUNKS = (b"XFIH", b"XFKM")
FRAME_RATES = {24: Fraction(24), 25: Fraction(25), 29: Fraction(30000, 1001), 30: Fraction(30)}


class Message(NamedTuple):
    """One event of a chunk, at its tick from the chunk's start."""

    tick: int
    chunk: str
    status: int
    kind: int | None  # Only a meta event has one.
    data: bytes


class MidiFile(NamedTuple):
    """A MIDI file's header, and the messages of its chunks."""

    layout: int  # SMF format 0, 1 or 2
    division: int | Fraction  # With SMPTE time, the ticks in half a second.
    smpte: bool
    tracks: list[list[Message]]
    xf: dict[bytes, list[Message]]


def _unwrap(stream: Stream) -> Stream:
    """An RMID file holds the MIDI file in its data chunk."""
    if stream.peek(4) == b"RIFF":
        stream.take(12)
        while (name := stream.take(4)) != b"data":
            size = int.from_bytes(stream.take(4), "little")
            stream.part(size + size % 2, f"chunk {chunk_name(name)}")
        return stream.part(int.from_bytes(stream.take(4), "little"), "chunk data")
    return stream


def read_file(data: bytes, side_files: list[bytes], state: ReaderState) -> MidiFile:
    stream = _unwrap(Stream(data, "the file", state.at))
    if stream.take(4) != b"MThd":
        raise stream.fault("does not start with MThd")
    header = stream.part(stream.number(4), "chunk MThd")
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
    _read_chunks(stream, file, count, state)
    if len(file.tracks) < count:
        raise stream.fault(f"is cut short: chunk MTrk {len(file.tracks) + 1} of {count} is missing")
    if stream.rest().strip(b"\0\x1a"):
        state.left_out("bytes after the last chunk")
    for side in side_files:  # They win over chunks, as XF says.
        _read_chunks(Stream(side, "a side file", state.at), file, 0, state)
    return file


def _chunk_follows(stream: Stream, tracks_missing: bool) -> bool:
    head = stream.peek(8)
    if head[:4] in (b"MTrk", *XF_CHUNKS):
        return True
    if len(head) < 8:
        return False
    # Once every track is in hand, what only looks like a chunk is padding.
    size, room = int.from_bytes(head[4:], "big"), len(stream.data) - stream.next - 8
    return tracks_missing or 0 < size <= room


def _read_chunks(stream: Stream, file: MidiFile, count: int, state: ReaderState) -> None:
    while _chunk_follows(stream, tracks_missing=len(file.tracks) < count):
        name = stream.take(4)
        label = f"MTrk {len(file.tracks) + 1}" if name == b"MTrk" else chunk_name(name)
        body = stream.part(stream.number(4), f"chunk {label}")
        state.listing.chunks.append(ChunkSize(label, 0, len(body.data)))
        if name == b"MTrk":
            file.tracks.append(_messages(body, label, state))
        elif name in XF_CHUNKS:
            file.xf[name] = _messages(body, label, state)
        else:
            state.left_out(f"the unknown chunk {label}")


def _messages(stream: Stream, chunk: str, state: ReaderState) -> list[Message]:
    found: list[Message] = []
    tick = running = 0
    while stream:
        state.count()
        tick += stream.variable()
        status = stream.byte()
        if status in (EXCLUSIVE, ESCAPE, META):
            kind = stream.byte() if status == META else None
            size_left_out = kind == smf.END and not stream  # as some writers do
            data = b"" if size_left_out else stream.take(stream.variable())
            found.append(Message(tick, chunk, status, kind, data))
            if kind == smf.END:
                return found
            continue
        if status > EXCLUSIVE:
            stream.take(SYSTEM_DATA_SIZES.get(status, 0))
            state.left_out("system messages, which a file should not hold")
            continue
        if status < 0x80:
            if not running:
                raise stream.fault("has data with no status byte")
            if found[-1].status >= EXCLUSIVE:
                state.listing.object_to("running status after a meta or exclusive event")
            status = running
            stream.next -= 1
        running = status
        data = stream.take(1 if status >> 4 in (PROGRAM, AFTERTOUCH) else 2)
        if not data.isascii():
            state.report.warning(state.at, "data bytes above 127 are read as 127")
        found.append(Message(tick, chunk, status, None, bytes(min(byte, 127) for byte in data)))
    state.listing.object_to(f"{chunk} has no End of Track")
    return found
