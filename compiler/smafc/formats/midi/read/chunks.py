"""The chunks and events of a Standard MIDI File, as such files really are."""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

from smafc.formats.midi import smf
from smafc.formats.reading import ReaderState
from smafc.media.binary import Stream, chunk_name
from smafc.score.listing import ChunkSize

META = 0xFF
XF_CHUNKS = (b"XFIH", b"XFKM")
FRAME_RATES = {24: Fraction(24), 25: Fraction(25), 29: Fraction(30000, 1001), 30: Fraction(30)}


class Message(NamedTuple):
    tick: int
    chunk: str
    status: int
    kind: int  # of a meta event
    data: bytes


class File(NamedTuple):
    layout: int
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


def read_file(data: bytes, side_files: list[bytes], reading: ReaderState) -> File:
    stream = _unwrap(Stream(data, "the file", reading.at))
    if stream.take(4) != b"MThd":
        raise stream.fault("does not start with MThd")
    header = stream.part(stream.number(4), "chunk MThd")
    layout, count, division = header.number(2), header.number(2), header.number(2)
    rate = (
        FRAME_RATES.get(256 - (division >> 8), 0) * Fraction(division & 0xFF, 2)
        if division >> 15
        else division
    )
    if layout > 2 or not rate:
        raise header.fault("has an unknown format or division")
    file = File(layout, rate, bool(division >> 15), [], {})
    reading.listing.chunks.append(ChunkSize("MThd", 0, len(header.data)))
    _read_chunks(stream, file, count, reading)
    if len(file.tracks) < count:
        raise stream.fault(f"is cut short: chunk MTrk {len(file.tracks) + 1} of {count} is missing")
    if stream.rest().strip(b"\0\x1a"):
        reading.left_out("bytes after the last chunk")
    for side in side_files:  # They win over chunks, as XF says.
        _read_chunks(Stream(side, "a side file", reading.at), file, 0, reading)
    return file


def _read_chunks(stream: Stream, file: File, count: int, reading: ReaderState) -> None:
    # Once every track is in hand, what only looks like a chunk is padding.
    while stream.peek(4) in (b"MTrk", *XF_CHUNKS) or (
        len(stream.peek(8)) == 8
        and (
            len(file.tracks) < count
            or 0 < int.from_bytes(stream.peek(8)[4:], "big") <= len(stream.data) - stream.next - 8
        )
    ):
        name = stream.take(4)
        label = f"MTrk {len(file.tracks) + 1}" if name == b"MTrk" else chunk_name(name)
        body = stream.part(stream.number(4), f"chunk {label}")
        reading.listing.chunks.append(ChunkSize(label, 0, len(body.data)))
        if name == b"MTrk":
            file.tracks.append(_messages(body, label, reading))
        elif name in XF_CHUNKS:
            file.xf[name] = _messages(body, label, reading)
        else:
            reading.left_out(f"the unknown chunk {label}")


def _messages(stream: Stream, chunk: str, reading: ReaderState) -> list[Message]:
    found: list[Message] = []
    tick = running = 0
    while stream:
        reading.count()
        tick += stream.variable()
        status = stream.byte()
        if status in (0xF0, 0xF7, META):
            kind = stream.byte() if status == META else 0
            # Some writers leave out the size of End of Track.
            data = b"" if kind == smf.END and not stream else stream.take(stream.variable())
            found.append(Message(tick, chunk, status, kind, data))
            if kind == smf.END:
                return found
            continue
        if status > 0xF0:
            stream.take({0xF1: 1, 0xF2: 2, 0xF3: 1}.get(status, 0))
            reading.left_out("system messages, which a file should not hold")
            continue
        if status < 0x80:
            if not running:
                raise stream.fault("has data with no status byte")
            if found[-1].status >= 0xF0:
                reading.listing.object_to("running status after a meta or exclusive event")
            status, stream.next = running, stream.next - 1
        data, running = stream.take(1 if status >> 4 in (0xC, 0xD) else 2), status
        if not data.isascii():
            reading.report.warning(reading.at, "data bytes above 127 are read as 127")
        found.append(Message(tick, chunk, status, 0, bytes(min(byte, 127) for byte in data)))
    reading.listing.object_to(f"{chunk} has no End of Track")
    return found
