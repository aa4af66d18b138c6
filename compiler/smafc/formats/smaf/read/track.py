"""A score or audio track as it is stored, before its events become parts."""

from __future__ import annotations

from collections.abc import Iterator

from smafc.formats.reading import ReaderState
from smafc.formats.smaf.numbers import TIME_BASES
from smafc.formats.smaf.read.places import Stretch
from smafc.media.binary import Stream, chunk_name
from smafc.score.listing import ChunkSize
from smafc.score.record import field, record
from smafc.score.time import Time
from smafc.source.tuples import NamedTuple
from smafc.transform.beat import MS

BASES = {code: ms for ms, code in TIME_BASES.items()}
NOP, EXCLUSIVE, NOTE, SETTING = 0xFF, 0xF0, 0x90, 0x00
RESERVED = "settings that SMAF 3.05 reserves"
MA7_FORMAT = b"\3"
HEADER_SIZES = {b"\0": 6, b"\1": 20, b"\2": 20, MA7_FORMAT: 36}  # by format type
MA7_SPEECH = "MA-7's synthetic speech"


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
