"""Where any of several bytes would do, chooses those that Huffman coding makes cheapest.

A byte is cheap if it is common, so choices are drawn to the bytes that the sequence has anyway,
and to one another.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping

from smafc.optimize.chip import Equals

MOST_ROUNDS = 4  # The choices have nearly always settled after two.


def cheapest_bytes(fixed: Mapping[int, int], free: Mapping[Equals, int]) -> dict[Equals, int]:
    """`fixed` counts the bytes that are settled, and `free` those that may be any of several."""
    chosen = _most_wanted(fixed, free)
    counts = Counter(fixed)
    for equals, byte in chosen.items():
        counts[byte] += free[equals]
    for _ in range(MOST_ROUNDS):
        before = dict(chosen)
        for equals, count in free.items():
            counts[chosen[equals]] -= count
            commonest = max(equals, key=counts.__getitem__)
            if counts[commonest] > counts[chosen[equals]]:
                chosen[equals] = commonest
            counts[chosen[equals]] += count
        if chosen == before:
            break
    return chosen


def _most_wanted(fixed: Mapping[int, int], free: Mapping[Equals, int]) -> dict[Equals, int]:
    """The byte that could be commonest takes all the choices that it can, and then the next."""
    possible = Counter(fixed)
    for equals, count in free.items():
        possible.update(dict.fromkeys(equals, count))
    chosen: dict[Equals, int] = {}
    waiting = list(free)
    while waiting:
        byte = max((byte for equals in waiting for byte in equals), key=possible.__getitem__)
        for equals in [equals for equals in waiting if byte in equals]:
            chosen[equals] = byte
            possible.subtract(dict.fromkeys(equals, free[equals]))
            waiting.remove(equals)
    return chosen
