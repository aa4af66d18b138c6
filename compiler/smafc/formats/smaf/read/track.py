"""The events, points and phrases of one score or audio track."""

from __future__ import annotations

from collections.abc import Iterator

from smafc.formats.reading import AFTERTOUCH, NOTE_OFF, PROGRAM, ReaderState, message_text
from smafc.formats.smaf import huffman
from smafc.formats.smaf.handy_events import CONTROLS, SHORT_FORMS
from smafc.formats.smaf.mobile_events import COMPRESSED
from smafc.formats.smaf.numbers import END, TIME_BASES, read_short
from smafc.formats.smaf.read.places import Places, Stretch, read_points, stream_places, unfold
from smafc.formats.smaf.tags import PHRASE_TAGS, USER_TAGS
from smafc.media.binary import Stream, chunk_name
from smafc.score.listing import ChunkSize, Entry
from smafc.score.record import field, record
from smafc.score.time import Time
from smafc.source.tuples import NamedTuple
from smafc.transform.beat import MS

BASES = {code: ms for ms, code in TIME_BASES.items()}
NOP, EXCLUSIVE, NOTE, SETTING = 0xFF, 0xF0, 0x90, 0x00
END_OF_SEQUENCE = 0x2F  # after NOP
RESERVED = "settings that SMAF 3.05 reserves"
MA7_FORMAT = b"\3"
HEADER_SIZES = {b"\0": 6, b"\1": 20, b"\2": 20, MA7_FORMAT: 36}  # by format type
MA7_SPEECH = "MA-7's synthetic speech"
MA7_UNKNOWN = "MA-7 events of kinds 2 and 7, whose meaning is not known"
# The kinds of MA-7 event that play no part in the score: their sizes, and what they are.
MA7_SKIPPED = {2: (2, MA7_UNKNOWN), 5: (1, MA7_SPEECH), 7: (2, MA7_UNKNOWN)}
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


class TrackEvent(NamedTuple):
    """A Mobile Standard event, or a Handy Phone one as NOTE or SETTING plus its channel."""

    ms: int
    status: int
    data: bytes
    gate: int = 0  # ms
    first_channel: int = 0  # The status counts from it. It is 16 for an MA-7's upper channels.

    @property
    def channel(self) -> int:
        return self.first_channel + self.status % 16

    @property
    def time(self) -> Time:
        """As the score counts it until the beat is found."""
        return self.ms * MS

    @property
    def end(self) -> Time:
        return (self.ms + self.gate) * MS

    @property
    def is_note(self) -> bool:
        return 0x80 <= self.status < 0xA0


@record
class Track:
    """A score or audio track, in milliseconds. Readers take the chunks that they understand."""

    name: str
    header: bytes
    audio: bool
    handy: bool  # It is in Handy Phone Standard, as audio tracks are, and not Mobile Standard.
    base: int
    gate_base: int
    chunks: dict[bytes, Stream]
    events: list[TrackEvent] = field(default_factory=list)
    start: int = 0
    stop: int | None = None  # None if it plays to its end
    end: int = 0
    is_for_phone: bool = True  # A phone's chip plays a track of its number.
    ended: bool = False  # It has an end marker.
    phrases: dict[bytes, list[Stretch]] = field(default_factory=dict)  # each playing, by tag
    subsequences: list[tuple[str, Stretch]] = field(default_factory=list)  # as they play, by letter

    @property
    def folded(self) -> bool:
        """Whether it is stored as sub-sequences."""
        return bool(self.header[1])

    @property
    def is_ma7(self) -> bool:
        return self.header.startswith(MA7_FORMAT)

    @property
    def number(self) -> int:
        return int(self.name[3:])

    def extend_to_last_note(self) -> None:
        self.end = max([self.end, *(event.ms + event.gate for event in self.events)])


def sub_chunks(stream: Stream, depth: int, state: ReaderState) -> Iterator[tuple[bytes, Stream]]:
    for name, body in stream.chunks():
        state.listing.chunks.append(ChunkSize(chunk_name(name), depth, len(body.data), body.offset))
        yield name, body
    if len(stream.rest().strip(b"\0")) > 2:  # Two may be a CRC that is wrong.
        state.left_out(f"bytes that are no chunk, at the end of {stream.name}")


def read_track(name: bytes, stream: Stream, state: ReaderState) -> Track:
    letter = name[:1]  # The names of its own chunks start with it.
    audio, handy = letter == b"A", stream.peek(1) == b"\0"
    if stream.peek(1) not in HEADER_SIZES or (audio and not handy):
        raise stream.fault("has a format type that SMAF 3.05 does not define")
    header = stream.take(HEADER_SIZES[stream.peek(1)])
    format_type = header[0]
    base_code, gate_code = header[4:6] if audio else header[2:4]
    if base_code not in BASES or gate_code not in BASES:
        raise stream.fault("has an unknown time base")
    listed = list(sub_chunks(stream, 1, state))
    chunks = dict(listed)
    if len(chunks) < len(listed):
        state.left_out(f"all but the last of the chunks that share a name in {chunk_name(name)}")
    track = Track(
        chunk_name(name), header, audio, handy, BASES[base_code], BASES[gate_code], chunks
    )
    if track.base != track.gate_base or track.base < 4:
        state.listing.object_to("the time bases must be equal, and 4 ms or longer")
    if (sequence := chunks.pop(letter + b"tsq", None)) is None:
        raise stream.fault("has no sequence")
    seek = chunks.pop(letter + b"spI", None)
    points = {} if seek is None else read_points(seek.data, track.folded)
    if format_type == COMPRESSED:
        sequence = huffman.expand(sequence)
    if track.folded:
        state.listing.object_to("sub-sequence tracks do not load")
        sequence, places = unfold(sequence, points)
    else:
        places = stream_places(points)
    _place_points(track, places, _read_events(track, sequence, state), state)
    state.listing.events += (
        Entry(track.name, e.ms // track.base, e.ms, _text(e, track)) for e in track.events
    )
    return track


def _at_handy_end(stream: Stream) -> bool:
    """At the end marker, or at what is left of one."""
    return stream.peek(4) in (END, b"\0\0", b"\0")


def _read_events(track: Track, stream: Stream, state: ReaderState) -> dict[int, int]:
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


def _place_points(track: Track, places: Places, times: dict[int, int], state: ReaderState) -> None:
    last = max(times)

    def timed(offsets: Stretch) -> Stretch:
        return Stretch(times[offsets.start], times.get(offsets.end, track.end))

    for tag, playings in places.phrases.items():
        track.phrases[tag] = [timed(playing) for playing in playings if playing.start in times]
        if not track.phrases[tag] or tag not in (PHRASE_TAGS | USER_TAGS).values():
            state.left_out(f'the phrase "{tag.decode("latin-1")}" of {track.name}')
    track.subsequences = [
        (letter, timed(offsets))
        for letter, offsets in places.subsequences
        if offsets.start in times and offsets.end in times
    ]
    for tag, offset in places.points.items():
        if tag == b"st" and offset in times:
            track.start = times[offset]
        elif tag == b"sp" and (offset in times or offset > last):
            track.stop = times.get(offset)
        else:
            state.left_out(f'the point "{tag.decode("latin-1")}" of {track.name}')
            if tag in (b"st", b"sp"):
                state.listing.object_to("a start or stop point is not at a duration")
    if track.stop is not None and track.stop <= track.start < track.end:
        state.listing.object_to("the start point is not before the stop point")
        track.start, track.stop = 0, None


def _note_text(event: TrackEvent, track: Track) -> str:
    if not track.handy:
        return f"note {' velocity '.join(map(str, event.data))}"
    (number,) = event.data
    if track.audio:
        return f"wave {number}"
    return f"note {number & 15} octave {number >> 4}"


def _text(event: TrackEvent, track: Track) -> str:
    """For the listing."""
    channel = f"ch {event.channel + 1:<2}"
    if event.status == EXCLUSIVE:
        return f"sysex {event.data.hex(' ').upper()}"
    if event.is_note:
        return f"{channel} {_note_text(event, track)} for {event.gate} ms"
    if track.handy:
        kind, value = event.data
        return f"{channel} {HANDY_NAMES.get(kind, f'setting {kind}')} {value}"
    return message_text(event.status, event.data, event.first_channel)
