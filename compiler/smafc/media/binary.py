"""What SMAF and MIDI files have in common: chunks, and variable-length numbers."""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache

from smafc.source.diagnostics import Fault
from smafc.source.position import Position

NUMBERED = (b"Mwa", b"Awa", b"Dch", b"Gsq", b"Gig", b"Gbm", b"Gln", b"Pro")
MAX_VARIABLE = 0x0FFFFFFF
BYTES = [bytes([value]) for value in range(256)]


def chunk(name: bytes, body: bytes) -> bytes:
    return name + len(body).to_bytes(4, "big") + body


@lru_cache(4096)
def variable(value: int) -> bytes:
    """Seven bits a byte, high bits first, with the top bit set on all but the last."""
    if 0 <= value < 0x80:
        return BYTES[value]
    if not 0 <= value <= MAX_VARIABLE:
        raise ValueError(f"{value} does not fit a variable-length number")
    groups = [value & 0x7F]
    while value := value >> 7:
        groups.append(value & 0x7F | 0x80)
    return bytes(reversed(groups))


def exclusive(data: bytes) -> bytes:
    return b"\xf0" + variable(len(data) + 1) + data + b"\xf7"


class Stream:
    """Reads bytes in order. Running out of them is a fault that names the chunk and the offset."""

    __slots__ = ("at", "data", "name", "next", "offset")

    def __init__(self, data: bytes, name: str, at: Position, offset: int = 0) -> None:
        self.data, self.name, self.at = data, name, at
        self.offset = offset  # of the data in its file
        self.next = 0

    def __bool__(self) -> bool:
        return self.next < len(self.data)

    def fault(self, what: str) -> Fault:
        return Fault(
            self.at, f"{self.name} {what}, at offset {self.offset + min(self.next, len(self.data))}"
        )

    def peek(self, count: int) -> bytes:
        return self.data[self.next : self.next + count]

    def take(self, count: int) -> bytes:
        self.next += count
        if self.next > len(self.data):
            raise self.fault("is cut short")
        return self.data[self.next - count : self.next]

    def rest(self) -> bytes:
        return self.take(len(self.data) - self.next)

    def byte(self) -> int:
        return self.take(1)[0]

    def number(self, size: int) -> int:
        return int.from_bytes(self.take(size), "big")

    def variable(self) -> int:
        value = 0
        for _ in range(4):
            byte = self.byte()
            value = value << 7 | byte & 0x7F
            if byte < 0x80:
                return value
        raise self.fault("has a number of more than four bytes")

    def shortage(self, declared: int) -> str:
        """What to say of a chunk that has only this stream's bytes."""
        return (
            f"{self.name} is cut short: at offset {self.offset} it declares {declared:,} bytes,"
            f" but {len(self.data):,} remain"
        )

    def part(self, size: int, name: str = "") -> Stream:
        """The next bytes as a stream of their own."""
        part = Stream(self.peek(size), name or self.name, self.at, self.offset + self.next)
        if len(part.data) < size:
            raise Fault(self.at, part.shortage(size))
        self.next += size
        return part

    def chunks(self) -> Iterator[tuple[bytes, Stream]]:
        """It stops where what is left cannot be a chunk."""
        while len(self.peek(8)) == 8 and self.peek(2).isalpha():
            name = self.take(4)
            yield name, self.part(self.number(4), f"chunk {chunk_name(name)}")


def chunk_name(name: bytes) -> str:
    """A chunk's ID, with the numbers in it written out: MTR5."""
    is_track = name[1:3] == b"TR" and name != b"MSTR"
    if name[:2] in (b"Ge", b"Gu"):  # a font, with its number and its size
        length = 2
    elif is_track or name[:3] in NUMBERED:
        length = 3
    else:
        length = 4
    letters = "".join(chr(byte) if 32 < byte < 127 else f"<{byte}>" for byte in name[:length])
    return letters + ".".join(map(str, name[length:]))
