"""Which bars can come straight before and after each bar, once repeats and jumps are taken."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise


class Route:
    """A bar is written once, so its text must suit every way into it and out of it."""

    def __init__(self, order: Sequence[int], bar_count: int) -> None:
        """`order` has the indexes of the bars as they are played."""
        self.first, self.last = order[0], order[-1]
        self.before: list[set[int]] = [set() for _ in range(bar_count)]
        self.after: list[set[int]] = [set() for _ in range(bar_count)]
        for earlier, later in pairwise(order):
            self.before[later].add(earlier)
            self.after[earlier].add(later)
