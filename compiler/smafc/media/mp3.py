"""The frames of an MP3 file, which alone tell how long it is."""

from __future__ import annotations

import re
import struct
from collections.abc import Iterator

from smafc.source.tuples import NamedTuple

# A frame's first three bytes, for layer III of any version, with a valid bit rate.
HEADER = re.compile(rb"\xff[\xe2\xe3\xf2\xf3\xfa\xfb][\x10-\xef]")
MPEG_1 = 3
RATES = {MPEG_1: (44100, 48000, 32000), 2: (22050, 24000, 16000), 0: (11025, 12000, 8000)}
MPEG_1_KBITS = (0, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320)
MPEG_2_KBITS = (0, 8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160)
HIGHEST_BIT_RATE = 0xE0
HAS_COUNT = 1  # a flag of the Xing header


class Form(NamedTuple):
    """What all the frames of one recording share."""

    version: int
    rate: int
    is_mono: bool

    @property
    def samples(self) -> int:
        """Of each channel, in one frame."""
        return 1152 if self.version == MPEG_1 else 576

    @property
    def xing_offset(self) -> int:
        """Past the header and the side information."""
        if self.version == MPEG_1:
            return 21 if self.is_mono else 36
        return 13 if self.is_mono else 21


class Stream(NamedTuple):
    """The frames of one recording. A file that was joined from others has several."""

    form: Form
    xing: bytes  # the silent frame that describes the others, if there is one
    frames: list[bytes]

    @property
    def declared_frames(self) -> int | None:
        if not self.xing:
            return None
        flags, count = struct.unpack_from(">II", self.xing, self.form.xing_offset + 4)
        return int(count) if flags & HAS_COUNT else None


def _frame_at(data: bytes, at: int) -> tuple[Form, int] | None:
    """Its form and its size, if a frame begins here."""
    if not HEADER.match(data, at) or at + 4 > len(data):
        return None
    version, rate_index = data[at + 1] >> 3 & 3, data[at + 2] >> 2 & 3
    if rate_index == 3:
        return None
    form = Form(version, RATES[version][rate_index], is_mono=data[at + 3] >> 6 == 3)
    kbits = (MPEG_1_KBITS if version == MPEG_1 else MPEG_2_KBITS)[data[at + 2] >> 4]
    padding = data[at + 2] >> 1 & 1
    return form, form.samples * kbits * 125 // form.rate + padding


def _past_tag(data: bytes, at: int) -> int:
    """An ID3 tag may hold anything, so it is stepped over."""
    if not data.startswith(b"ID3", at):
        return at
    size = 0
    for byte in data[at + 6 : at + 10]:
        size = size << 7 | byte & 0x7F
    return at + 10 + size


def _frames(data: bytes) -> Iterator[tuple[Form, bytes]]:
    """After anything else, a header counts only if others like it follow."""
    expected = 0
    while header := HEADER.search(data, _past_tag(data, expected)):
        at = header.start()
        if not _starts_run(data, at):
            expected = at + 1
            continue
        while (found := _frame_at(data, at)) and at + found[1] <= len(data):
            form, size = found
            yield form, data[at : at + size]
            at += size
        expected = at


def _starts_run(data: bytes, at: int) -> bool:
    forms = set()
    for _ in range(3):
        if not (found := _frame_at(data, at)):
            return False
        form, size = found
        forms.add(form)
        at += size
    return len(forms) == 1


def streams(data: bytes) -> list[Stream]:
    """Empty unless the data starts as an MP3 file does."""
    found: list[Stream] = []
    if not (data.startswith(b"ID3") or HEADER.match(data)):
        return found
    for form, frame in _frames(data):
        has_room = len(frame) >= form.xing_offset + 12
        if has_room and frame.startswith((b"Xing", b"Info"), form.xing_offset):
            found.append(Stream(form, frame, []))
        elif found and found[-1].form == form:
            found[-1].frames.append(frame)
        else:
            found.append(Stream(form, b"", [frame]))
    return [stream for stream in found if stream.frames]


def with_true_length(stream: Stream) -> bytes:
    """A file of the stream alone, whose Xing header counts its frames."""
    body = b"".join(stream.frames)
    if stream.declared_frames == len(stream.frames):
        return stream.xing + body
    no_checksum, rate_bits = body[1] | 1, body[2] & 0x0C
    header = bytes([0xFF, no_checksum, HIGHEST_BIT_RATE | rate_bits, body[3]])
    found = _frame_at(header, 0)
    assert found
    _, size = found
    fields = b"Xing" + struct.pack(">II", HAS_COUNT, len(stream.frames))
    return (header.ljust(stream.form.xing_offset, b"\0") + fields).ljust(size, b"\0") + body
