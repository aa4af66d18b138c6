"""A track's list of points: its start and stop, its phrases and its sub-sequences."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise

from smafc.formats.reading import ReaderState
from smafc.formats.smaf import huffman
from smafc.media.binary import Stream
from smafc.score.record import field, record
from smafc.source.tuples import NamedTuple

Points = dict[bytes, list[int]]  # by tag: offsets in the sequence, or for SL a list of letters


class Stretch(NamedTuple):
    """A part of a track, in milliseconds or in bytes of its sequence."""

    start: int
    end: int


@record
class Places:
    """What a track's list of points names, as offsets in the sequence as it is played."""

    points: dict[bytes, int] = field(default_factory=dict)  # by tag, such as st and sp
    phrases: dict[bytes, list[Stretch]] = field(default_factory=dict)
    subsequences: list[tuple[str, Stretch]] = field(default_factory=list)


def read_points(data: bytes, folded: bool, state: ReaderState) -> Points:
    """Each is a tag, a colon, its numbers and a comma. One that is cut short is passed over."""
    found: Points = {}
    while data[2:3] == b":":
        tag = data[:2]
        if tag.startswith(b"P"):  # a phrase's start and end
            count, width = 2, 4
        elif tag == b"SL":  # the order of the sub-sequences
            count, width = max(data.find(b",") - 3, 0), 1
        elif folded:  # a place in that order
            count, width = 1, 1
        else:
            count, width = 1, 4
        body, data = data[3 : 3 + count * width], data[4 + count * width :]
        numbers = [int.from_bytes(body[i : i + width], "big") for i in range(0, len(body), width)]
        if found.get(tag, numbers) != numbers:
            state.left_out(f'all but the last of the points named "{tag.decode("latin-1")}"')
        found[tag] = numbers
    return {
        tag: numbers
        for tag, numbers in found.items()
        if len(numbers) >= (2 if tag.startswith(b"P") else 1)
    }


def _is_phrase(tag: bytes) -> bool:
    return tag.startswith(b"P")


def stream_places(points: Points) -> Places:
    places = Places()
    for tag, numbers in points.items():
        if _is_phrase(tag):
            places.phrases[tag] = [Stretch(*numbers)]
        else:
            places.points[tag] = numbers[0]
    return places


def unfold(stream: Stream, points: Points) -> tuple[Stream, Places]:
    """Write the sub-sequences out in their order, and move the points to match."""
    letters = points.get(b"SL", [])
    stored = [Stretch(*points.get(b"P" + bytes([letter]), [0, 0])) for letter in letters]
    data = bytearray()
    offsets = [0]
    for start, end in stored:
        data += stream.data[start:end]
        if len(data) > huffman.MAX_PLAIN:
            raise stream.fault(f"unfolds past the limit of {huffman.MAX_PLAIN:,} bytes")
        offsets.append(len(data))
    places = Places()
    for letter, (start, end) in zip(letters, pairwise(offsets), strict=True):
        places.subsequences.append((chr(letter), Stretch(start, end)))
    for tag, numbers in points.items():
        is_subsequence = tag[1] in letters and not tag.isupper()
        if _is_phrase(tag) and not is_subsequence:
            places.phrases[tag] = list(_playings(Stretch(*numbers), stored, offsets))
        elif tag in (b"st", b"sp"):
            places.points[tag] = offsets[min(numbers[0], len(offsets) - 1)]
    return Stream(bytes(data), f"{stream.name}, once unfolded,", stream.at), places


def _playings(phrase: Stretch, stored: list[Stretch], offsets: list[int]) -> Iterator[Stretch]:
    """Wherever the phrase's bytes are played from the first to the last."""
    start, reached = None, 0
    for piece, offset in zip(stored, offsets, strict=False):
        if piece.start <= phrase.start < piece.end:
            start = offset + phrase.start - piece.start
        elif piece.start != reached:
            start = None
        reached = piece.end
        if start is not None and phrase.end <= reached:
            yield Stretch(start, start + phrase.end - phrase.start)
            start = None
