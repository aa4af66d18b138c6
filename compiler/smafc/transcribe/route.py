"""Which bars can come straight before and after each bar, once repeats and jumps are taken."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise, zip_longest


class Route:
    """A bar is written once, so its text must suit every way into it and out of it."""

    def __init__(self, order: Sequence[int], bar_count: int) -> None:
        """`order` has the indexes of the bars as they are played."""
        self.first = order[0]
        self.before: list[set[int]] = [set() for _ in range(bar_count)]
        self.after: list[set[int]] = [set() for _ in range(bar_count)]
        for earlier, later in pairwise(order):
            self.before[later].add(earlier)
            self.after[earlier].add(later)
        self._exits: list[list[int | None]] = [[] for _ in range(bar_count)]
        for bar, following in zip_longest(order, order[1:]):
            self._exits[bar].append(following)

    def exits(self, bar: int) -> list[int | None]:
        """The bar after each playing of this one, until they start over. None ends the song."""
        exits = self._exits[bar]
        for size in range(1, len(exits)):
            if exits[size:] == exits[:-size]:
                return exits[:size]
        return exits
