"""The order of a plane's events. A still object that outlives the longest lifetime is shown again.

What is written later is in front, and stands in the origin of that time. So whatever was in front
is shown again too, and each object under the origin that it first had.
"""

from __future__ import annotations

from bisect import bisect_left, bisect_right, insort
from collections.abc import Iterator
from itertools import pairwise

from smafc.formats.smaf.numbers import MAX_SHORT
from smafc.formats.smaf.write.graphics_clock import Clock, is_still
from smafc.score.graphics import TOP_LEFT, Backdrop, Display, Item, Origin, UserEvent

BACKDROP_PLANE = 0

Placed = tuple[Item, Origin | None]  # with the origin that it was written under


def by_plane(items: list[Item], clock: Clock) -> dict[int, list[Item]]:
    """The events of each plane, in the order in which to write them."""
    planes: dict[int, list[Item]] = {}
    for item in sorted(items, key=lambda item: item.time):
        plane = BACKDROP_PLANE if isinstance(item, Backdrop | UserEvent) else item.plane
        planes.setdefault(plane, []).append(item)
    return {plane: _renewed(planes[plane], clock) for plane in sorted(planes)}


def _renewed(items: list[Item], clock: Clock) -> list[Item]:
    displays = [item for item in items if isinstance(item, Display)]
    if all(clock.lifetime(display) <= MAX_SHORT for display in displays):
        return items
    renewals = _Renewals(displays, clock)
    placed: list[Placed] = []
    origin = None
    for item in items:
        if isinstance(item, Origin):
            origin = item if item.size else None
        pieces = renewals.pieces(item) if isinstance(item, Display) else [item]
        placed += [(piece, origin) for piece in pieces]
    placed.sort(key=lambda entry: clock.tick(entry[0].time))
    return list(_under_own_origins(placed))


def _under_own_origins(placed: list[Placed]) -> Iterator[Item]:
    in_force = None
    for item, origin in placed:
        if isinstance(item, Display) and origin is not in_force:
            if origin:
                yield origin._replace(time=item.time)
            else:
                yield Origin(item.time, item.plane, None, TOP_LEFT, item.at)
        in_force = origin
        yield item


class _Renewals:
    """Cuts the objects of one plane into pieces. It is given them from back to front."""

    def __init__(self, displays: list[Display], clock: Clock) -> None:
        self.clock = clock
        self.cuts: list[int] = []  # the ticks at which something further back is shown again
        # The first and last tick of each object that cannot be cut, the latest first.
        self.moving = [
            (clock.tick(display.time), clock.end(display))
            for display in reversed(displays)
            if not is_still(display)
        ]

    def pieces(self, display: Display) -> list[Display]:
        start, end = self.clock.tick(display.time), self.clock.end(display)
        if not is_still(display):
            if self._cuts_between(start, end):
                self.clock.build.report.warning(
                    display.at,
                    "a longer object is shown again while this shows, and may then hide it",
                    "put them on different planes, or choose a longer time_base for the screen",
                )
            return [display]
        for since, until in pairwise([start, *self._cuts_between(start, end), end]):
            cut = since
            while until - cut > MAX_SHORT:
                cut = self._next_cut(cut)
                insort(self.cuts, cut)
        cuts = [tick * self.clock.base for tick in self._cuts_between(start, end)]
        times = [display.time, *cuts, display.time + display.life]
        return [display._replace(time=time, life=stop - time) for time, stop in pairwise(times)]

    def _cuts_between(self, start: int, end: int) -> list[int]:
        return self.cuts[bisect_right(self.cuts, start) : bisect_left(self.cuts, end)]

    def _next_cut(self, previous: int) -> int:
        """As late as can be, but if possible not while an object with effects shows."""
        cut = latest = previous + MAX_SHORT
        for start, end in self.moving:
            if previous <= start < cut < end:
                cut = start
        return cut if cut > previous else latest
