"""Huffman coding of a Mobile Standard sequence."""

from __future__ import annotations

import heapq
from collections import Counter

Tree = int | tuple["Tree", "Tree"]


def _tree(counts: dict[int, int]) -> Tree:
    # Ties go by byte value and then by age, so the output is the same everywhere.
    heap: list[tuple[int, int, Tree]] = [(count, byte, byte) for byte, count in counts.items()]
    spare = (byte for byte in range(256) if byte not in counts)
    while len(heap) < 2:  # Handsets need two leaves.
        heap.append((0, byte := next(spare), byte))
    heapq.heapify(heap)
    for age in range(256, 256 + len(heap) - 1):
        zero, one = heapq.heappop(heap), heapq.heappop(heap)
        heapq.heappush(heap, (zero[0] + one[0], age, (zero[2], one[2])))
    return heap[0][2]


def _describe(tree: Tree, code: str, codes: list[str]) -> str:
    """The tree's bits in pre-order. Each leaf's code goes into `codes`."""
    if isinstance(tree, int):
        codes[tree] = code
        return f"0{tree:08b}"
    return "1" + _describe(tree[0], code + "0", codes) + _describe(tree[1], code + "1", codes)


def compress(data: bytes) -> bytes:
    codes = [""] * 256
    bits = _describe(_tree(Counter(data)), "", codes) + "".join(map(codes.__getitem__, data))
    bits += "0" * (-len(bits) % 8)
    return len(data).to_bytes(4, "big") + int(bits, 2).to_bytes(len(bits) // 8, "big")
