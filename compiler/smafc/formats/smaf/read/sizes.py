"""Puts right the chunk sizes of a SMAF file, where its contents show what they should be."""

from __future__ import annotations

import re

from smafc.formats.reading import ReaderState
from smafc.formats.smaf.numbers import END
from smafc.formats.smaf.read.track import HEADER_SIZES
from smafc.media.binary import Stream, chunk_name

HEAD = 8  # a chunk's name and size
CRC_SIZE = 2
UNFILLED = (0, 0xFFFFFFFF)  # A program that writes to a pipe cannot go back to its sizes.
SEQUENCE_ENDS = (END, b"\xff\x2f")

IN_FILE = rb"CNTI|OPDA|MSTR|MMMG|[MAG]TR[\0-\x1f]"
IN_TRACK = rb"[MA]spI|[MA]tsu|[MA]tsq|Mtsp|Mthv|Awa[\0-\x3f]"
IN_WAVES = rb"Mwa[\0-\x3f]"
# By the start of a chunk's name: the names of the chunks that it holds.
CHILDREN = {
    b"MMMD": re.compile(IN_FILE),
    b"MTR": re.compile(IN_TRACK),
    b"ATR": re.compile(IN_TRACK),
    b"Mtsp": re.compile(IN_WAVES),
}
KNOWN_NAME = re.compile(b"|".join((IN_FILE, IN_TRACK, IN_WAVES)))


def mend_sizes(data: bytes, state: ReaderState) -> bytes:
    """What cannot be mended is left as it is, for the reader to refuse."""
    mender = _Mender(data, state)
    if len(data) < HEAD or mender.chunk_end(0, len(data)) is None:
        return data
    for what, outcome in mender.flaws:
        state.flaw(what, outcome)
    if mender.unfilled:
        state.flaw(
            f"the size was never filled in for {', '.join(mender.unfilled)}, as in a file that was"
            " written to a pipe",
            "all that is there is read",
        )
    return bytes(mender.mended)


class _Mender:
    """Walks the chunks, and writes their true sizes into a copy."""

    def __init__(self, data: bytes, state: ReaderState) -> None:
        self.data, self.mended, self.state = data, bytearray(data), state
        self.unfilled: list[str] = []
        self.flaws: list[tuple[str, str]] = []

    def chunk_end(self, at: int, parent_end: int) -> int | None:
        """Where the chunk at `at` really ends. None if something vital is cut off."""
        self.state.count()
        name, start = self.data[at : at + 4], at + HEAD
        declared = int.from_bytes(self.data[at + 4 : start], "big")
        flaws_before = len(self.flaws)
        if children := CHILDREN.get(name) or CHILDREN.get(name[:3]):
            end = self._holder_end(name, start, start + declared, children)
        else:
            end = self._contents_end(name, start, start + declared, parent_end)
        if end is not None and end != start + declared:
            self.mended[at + 4 : start] = (end - start).to_bytes(4, "big")
            is_explained = len(self.flaws) > flaws_before and declared not in UNFILLED
            if not is_explained:
                self._explain(name, start, declared, end)
        return end

    def _explain(self, name: bytes, start: int, declared: int, end: int) -> None:
        label = chunk_name(name)
        body = Stream(self.data[start:end], f"chunk {label}", self.state.at, start)
        if declared in UNFILLED:
            self.unfilled.append(label)
        elif start + declared > end == len(self.data):
            outcome = "the rest of the wave is lost" if _is_wave(name) else "what is there is read"
            self.flaws.append((body.shortage(declared), outcome))
        else:
            what = f"chunk {label} declares {declared:,} bytes, but has {end - start:,}"
            self.flaws.append((what, "all of them are read"))

    def _holder_end(
        self, name: bytes, start: int, declared_end: int, children: re.Pattern[bytes]
    ) -> int | None:
        size = len(self.data)
        at = first = start + self._header_size(name, start)
        is_file = name == b"MMMD"
        room = size
        if first < declared_end <= size:
            room = declared_end - CRC_SIZE if is_file else declared_end
        while at + HEAD <= size and children.match(self.data, at):
            end = self.chunk_end(at, room)
            if end is None:
                return None
            at = end
        if is_file:
            if at <= declared_end <= size or declared_end == size + CRC_SIZE == at + CRC_SIZE:
                return declared_end
            return size if at > first else None
        if at > size or (at == first and declared_end > size):
            return None
        is_wrong = at > declared_end or declared_end > size or self._chunk_starts(at)
        return at if is_wrong or size - at in (0, CRC_SIZE) else declared_end

    def _header_size(self, name: bytes, start: int) -> int:
        """The bytes before a track's first chunk."""
        if name in (b"MMMD", b"Mtsp"):
            return 0
        return HEADER_SIZES.get(self.data[start : start + 1], 0)

    def _chunk_starts(self, at: int) -> bool:
        return bool(KNOWN_NAME.match(self.data, at))

    def _contents_end(
        self, name: bytes, start: int, declared_end: int, parent_end: int
    ) -> int | None:
        """For a chunk that is not looked into. If its size is wrong, it runs to the next one."""
        size = len(self.data)
        is_sequence = name.endswith(b"tsq")
        if declared_end <= size:
            meets_next = declared_end == parent_end or self._chunk_starts(declared_end)
            if is_sequence:
                is_whole = self.data.endswith((END, b"\xff\x2f\0"), start, declared_end)
            else:
                is_whole = start < declared_end
            # Then it is the parent's size that is wrong, or there is no CRC.
            ends_file = declared_end > parent_end and size - declared_end in (0, CRC_SIZE)
            if is_sequence and size - parent_end == CRC_SIZE:
                ends_file = ends_file and is_whole
            if meets_next or ends_file or (is_whole and declared_end < parent_end):
                return declared_end
        if following := KNOWN_NAME.search(self.data, start, parent_end):
            return following.start()
        end = max(parent_end, start)
        if declared_end <= size or end < size or _is_wave(name):
            return end
        lacks_only_last_byte = declared_end == size + 1
        tail = self.data[-len(END) - CRC_SIZE :]
        is_ended = is_sequence and any(marker in tail for marker in SEQUENCE_ENDS)
        return end if lacks_only_last_byte or is_ended else None


def _is_wave(name: bytes) -> bool:
    return name[1:3] == b"wa"
