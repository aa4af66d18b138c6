"""The recordings that an Ogg file holds one after another."""

from __future__ import annotations

from itertools import pairwise

HEADER_SIZE = 27  # of a page, up to its table of segments
BEGINS_STREAM = 2  # a flag of a page


def links(data: bytes) -> list[bytes]:
    """Each link of the chain, as a file of its own. Any other data is one link."""
    starts, at, in_headers = [0], 0, True
    while data.startswith(b"OggS", at) and at + HEADER_SIZE <= len(data):
        begins_stream = bool(data[at + 5] & BEGINS_STREAM)
        if begins_stream and not in_headers:
            starts.append(at)
        in_headers = begins_stream
        table = at + HEADER_SIZE
        segments = data[table - 1]
        at = table + segments + sum(data[table : table + segments])
    return [data[start:end] for start, end in pairwise([*starts, len(data)])]
