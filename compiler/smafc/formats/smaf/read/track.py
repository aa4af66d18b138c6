"""The events, points and phrases of one score or audio track."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from smafc.formats.reading import ReaderState, message_text
from smafc.formats.smaf import huffman
from smafc.formats.smaf.handy_events import CONTROLS, SHORT_FORMS
from smafc.formats.smaf.mobile_events import COMPRESSED
from smafc.formats.smaf.numbers import END, TIME_BASES, read_short
from smafc.media.binary import Stream, chunk_name
from smafc.score.listing import ChunkSize, Entry
from smafc.score.record import field, record
from smafc.score.time import Time
from smafc.transform.beat import MS

BASES = {code: ms for ms, code in TIME_BASES.items()}
NOP, EXCLUSIVE, NOTE, SETTING = 0xFF, 0xF0, 0x90, 0x00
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


class Raw(NamedTuple):
    """A Mobile Standard event, or a Handy Phone one as NOTE or SETTING plus its channel."""

    ms: int
    status: int
    data: bytes
    gate: int = 0  # ms

    @property
    def time(self) -> Time:
        return self.ms * MS


@record
class Track:
    name: str
    header: bytes
    chunks: dict[bytes, Stream]
    base: int
    gate_base: int
    events: list[Raw] = field(default_factory=list)
    start: int = 0
    stop: int | None = None  # None if it plays to its end
    end: int = 0
    ended: bool = False  # It has an end marker.
    phrases: dict[bytes, tuple[int, int]] = field(default_factory=dict)


def sub_chunks(stream: Stream, depth: int, reading: ReaderState) -> Iterator[tuple[bytes, Stream]]:
    for name, body in stream.chunks():
        reading.listing.chunks.append(ChunkSize(chunk_name(name), depth, len(body.data)))
        yield name, body
    if len(stream.rest().strip(b"\0")) > 2:  # Two may be a CRC that is wrong.
        reading.left_out(f"bytes that are no chunk, at the end of {stream.name}")


def read_track(name: bytes, stream: Stream, reading: ReaderState) -> Track:
    form, audio = stream.peek(1), name[:1] == b"A"
    if form not in ((b"\0",) if audio else (b"\0", b"\1", b"\2")):
        raise stream.fault("has a format type that SMAF 3.05 does not define")
    header = stream.take(6 if form == b"\0" else 20)
    codes = header[4:6] if audio else header[2:4]
    if not all(code in BASES for code in codes):
        raise stream.fault("has an unknown time base")
    track = Track(chunk_name(name), header, {}, BASES[codes[0]], BASES[codes[1]])
    for inner, body in sub_chunks(stream, 1, reading):
        track.chunks[inner] = body
    if track.base != track.gate_base or track.base < 4:
        reading.listing.object_to("the time bases must be equal, and 4 ms or longer")
    if (sequence := track.chunks.pop(name[:1] + b"tsq", None)) is None:
        raise stream.fault("has no sequence")
    seek = track.chunks.pop(name[:1] + b"spI", None)
    points = _points(seek.data if seek is not None else b"", bool(header[1]))
    sequence = huffman.expand(sequence) if header[0] == COMPRESSED else sequence
    if header[1]:
        reading.listing.object_to("sub-sequence tracks do not load")
        sequence, points = _unfold(sequence, points)
    _place_points(track, points, _read_events(track, sequence, reading), reading)
    reading.listing.events += (
        Entry(track.name, e.ms // track.base, e.ms, _text(e, track)) for e in track.events
    )
    return track


def _points(data: bytes, folded: bool) -> dict[bytes, list[int]]:
    found = {}
    while data[2:3] == b":":
        tag = data[:2]
        size = (
            8
            if tag[:1] == b"P"
            else max(data.find(b",") - 3, 0)
            if tag == b"SL"
            else 1
            if folded
            else 4
        )
        body, step = data[3 : 3 + size], 4 if size in (4, 8) and tag != b"SL" else 1
        found[tag] = [int.from_bytes(body[i : i + step], "big") for i in range(0, len(body), step)]
        data = data[4 + size :]
    return {tag: numbers for tag, numbers in found.items() if len(numbers) >= 1 + (tag[:1] == b"P")}


def _unfold(
    stream: Stream, points: dict[bytes, list[int]]
) -> tuple[Stream, dict[bytes, list[int]]]:
    data, offsets = bytearray(), [0]
    moved: dict[bytes, list[int]] = {}
    for letter in points.get(b"SL", []):
        start, end = points.get(tag := bytes([ord("P"), letter]), [0, 0])
        data += stream.data[start:end]
        if len(data) > huffman.MAX_PLAIN:
            raise stream.fault(f"unfolds past the limit of {huffman.MAX_PLAIN:,} bytes")
        offsets.append(len(data))
        if tag.isupper():
            moved.setdefault(tag, offsets[-2:])
    moved |= {
        tag: [offsets[min(points[tag][0], len(offsets) - 1)]]
        for tag in (b"st", b"sp")
        if tag in points
    }
    return Stream(bytes(data), f"{stream.name}, once unfolded,", stream.at), moved


def _read_events(track: Track, stream: Stream, reading: ReaderState) -> dict[int, int]:
    """Gives the time at each offset between events."""
    handy, times = not track.header[0], {0: 0}
    while stream and not track.ended:
        if (
            handy
            and not stream.peek(4).strip(b"\0")
            and (stream.peek(4) == END or len(stream.peek(4)) < 3)
        ):
            track.ended = True
            break
        reading.count()
        track.end += track.base * (read_short(stream) if handy else stream.variable())
        event = (_handy_event if handy else _mobile_event)(track, stream)
        track.events += [event] if event else []
        times[stream.next] = track.end
    if not handy and not track.ended:
        track.end = max([track.end, *(event.ms + event.gate for event in track.events)])
    return times


def _mobile_event(track: Track, stream: Stream) -> Raw | None:
    status = stream.byte()
    if status == EXCLUSIVE:
        return Raw(track.end, status, stream.take(stream.variable()).removesuffix(b"\xf7"))
    if status == NOP:
        track.ended = stream.byte() == 0x2F
        stream.take(min(track.ended, len(stream.peek(1))))
        return None
    if not 0x80 <= status < 0xF0:
        raise stream.fault(f"has the status byte {status:02X}")
    data = bytes(byte & 0x7F for byte in stream.take(1 if status >> 4 in (0x8, 0xC, 0xD) else 2))
    return Raw(track.end, status, data, stream.variable() * track.gate_base if status < 0xA0 else 0)


def _handy_event(track: Track, stream: Stream) -> Raw | None:
    first = stream.byte()
    if first == NOP:
        exclusive = stream.byte() == EXCLUSIVE
        return (
            Raw(track.end, EXCLUSIVE, stream.take(stream.byte()).removesuffix(b"\xf7"))
            if exclusive
            else None
        )
    if first:
        return Raw(
            track.end,
            NOTE | first >> 6,
            bytes([first & 0x3F]),
            read_short(stream) * track.gate_base,
        )
    second = stream.byte()
    for number, (mark, values) in SHORT_FORMS.items():
        if second & 0x30 == mark:
            code = second & 15
            return (
                Raw(track.end, SETTING | second >> 6, bytes([CONTROLS[number], values[code - 1]]))
                if 0 < code < 15
                else None
            )
    return Raw(track.end, SETTING | second >> 6, bytes([second & 15, stream.byte()]))


def _place_points(
    track: Track, points: dict[bytes, list[int]], times: dict[int, int], reading: ReaderState
) -> None:
    last = max(times)
    for tag, offsets in points.items():
        if tag[:1] == b"P" and tag.isupper() and offsets[0] in times:
            track.phrases[tag] = (times[offsets[0]], times.get(offsets[1], track.end))
        elif tag == b"st" and offsets[0] in times:
            track.start = times[offsets[0]]
        elif tag == b"sp" and (offsets[0] in times or offsets[0] > last):
            track.stop = times.get(offsets[0])
        else:
            reading.left_out(f'the point "{tag.decode("latin-1")}" of {track.name}')
            if tag in (b"st", b"sp"):
                reading.listing.object_to("a start or stop point is not at a duration")
    if track.stop is not None and track.stop <= track.start < track.end:
        reading.listing.object_to("the start point is not before the stop point")
        track.start, track.stop = 0, None


def _text(event: Raw, track: Track) -> str:
    _, status, data, gate = event
    channel = f"ch {status % 16 + 1:<2}"
    if status == EXCLUSIVE:
        return f"sysex {data.hex(' ').upper()}"
    if status >> 4 in (0x8, 0x9):
        what = f"note {' velocity '.join(map(str, data))}"
        if not track.header[0]:
            what = (
                f"wave {data[0]}"
                if track.name[0] == "A"
                else f"note {data[0] & 15} octave {data[0] >> 4}"
            )
        return f"{channel} {what} for {gate} ms"
    if status < 0x80:
        return f"{channel} {HANDY_NAMES.get(data[0], f'setting {data[0]}')} {data[1]}"
    return message_text(status, data)
