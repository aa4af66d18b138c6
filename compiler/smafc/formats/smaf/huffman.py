"""Huffman coding of a Mobile Standard sequence."""

from __future__ import annotations

import heapq
from collections import Counter
from collections.abc import Iterator

from smafc.media.binary import Stream

MAX_PLAIN = 4_000_000
Tree = int | tuple["Tree", "Tree"]


def _tree(counts: dict[int, int]) -> Tree:
    # Ties go by byte value and then by age, so the output is the same everywhere.
    heap: list[tuple[int, int, Tree]] = [(count, byte, byte) for byte, count in counts.items()]
    spare = (byte for byte in range(256) if byte not in counts)
    while len(heap) < 2:  # Handsets need two leaves.
        byte = next(spare)
        heap.append((0, byte, byte))
    heapq.heapify(heap)
    for age in range(256, 256 + len(heap) - 1):
        zero_count, _, zero = heapq.heappop(heap)
        one_count, _, one = heapq.heappop(heap)
        heapq.heappush(heap, (zero_count + one_count, age, (zero, one)))
    _, _, root = heap.pop()
    return root


def _describe(tree: Tree, code: str, codes: list[str]) -> str:
    """The tree's bits in pre-order. Each leaf's code goes into `codes`."""
    if isinstance(tree, int):
        codes[tree] = code
        return f"0{tree:08b}"
    zero, one = tree
    return "1" + _describe(zero, code + "0", codes) + _describe(one, code + "1", codes)


def size_in_bits(counts: dict[int, int]) -> int:
    """What `compress` would make of bytes with these counts."""
    weights = sorted(count for count in counts.values() if count)
    bits = 10 * len(weights)  # the tree: nine bits for each leaf, and one for each branch
    while len(weights) > 1:
        joined = heapq.heappop(weights) + heapq.heappop(weights)
        bits += joined
        heapq.heappush(weights, joined)
    return bits


def compress(data: bytes) -> bytes:
    codes = [""] * 256
    bits = _describe(_tree(Counter(data)), "", codes) + "".join(map(codes.__getitem__, data))
    bits += "0" * (-len(bits) % 8)
    return len(data).to_bytes(4, "big") + int(bits, 2).to_bytes(len(bits) // 8, "big")


def expand(stream: Stream) -> Stream:
    size = stream.number(4)
    if size > MAX_PLAIN:
        raise stream.fault(f"declares {size:,} bytes, past the limit of {MAX_PLAIN:,}")
    bits = iter("".join(f"{byte:08b}" for byte in stream.rest()))
    try:
        root = _read_tree(bits, 0, stream)
        plain = bytearray()
        while len(plain) < size:
            node = root
            while not isinstance(node, int):
                node = node[int(next(bits))]
            plain.append(node)
    except StopIteration:
        raise stream.fault("is cut short in its Huffman data") from None
    return Stream(bytes(plain), f"{stream.name}, once expanded,", stream.at)


def _read_tree(bits: Iterator[str], depth: int, stream: Stream) -> Tree:
    if depth > 256:
        raise stream.fault("has a Huffman tree that is too deep")
    if next(bits) == "1":
        return _read_tree(bits, depth + 1, stream), _read_tree(bits, depth + 1, stream)
    return int("".join([next(bits) for _ in range(8)]), 2)
