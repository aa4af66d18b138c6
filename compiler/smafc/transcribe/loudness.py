"""A part's dynamics and hairpins, as `velocity` statements."""

from __future__ import annotations

import re
from bisect import bisect_left, bisect_right
from itertools import accumulate

from smafc.score.sheet import SheetPart
from smafc.score.time import WHOLE, Time, divide, nearest
from smafc.source.tuples import NamedTuple
from smafc.transcribe.durations import VALUES, value_or_fraction
from smafc.transcribe.metre import Frame

LEVELS = ("ppp", "pp", "p", "mp", "mf", "f", "ff", "fff")
UNMARKED = LEVELS.index("mf")
FURTHEST_DRIFT = 2  # in levels from the last dynamic, for hairpins that end in none
SHORTEST_SPAN = WHOLE // 16  # A hairpin is drawn by eye, so its length is rounded to this.
REACH_OF_A_WORD = 2 * WHOLE  # of "cresc." or "dim.", which show no end
DIRECTIONS = {"crescendo": 1, "diminuendo": -1}
WORDS = {re.compile(r"\bcresc", re.I): 1, re.compile(r"\b(decresc|dim\b|dimin)", re.I): -1}


class Stretch(NamedTuple):
    """From `start` the loudness goes to `last`, which it reaches at `end` and then keeps."""

    start: Time
    end: Time
    first: int  # indexes of LEVELS
    last: int


class Swell(NamedTuple):
    """A hairpin, or a word that stands for one."""

    start: Time
    end: Time
    direction: int


class Loudness:
    """Its times count through the bars as they are written."""

    def __init__(self, part: SheetPart, frames: list[Frame], staff: int) -> None:
        """Marks are for the whole part, unless this staff has its own at the same time."""
        self.frames = frames
        self.bar_starts: list[Time] = [0, *accumulate(frame.length for frame in frames)]
        dynamics = _dynamics(part, self.bar_starts, staff)
        self.stretches = _stretches(dynamics, _swells(part, self.bar_starts))
        self.starts = [stretch.start for stretch in self.stretches]

    def at(self, bar: int, time: Time) -> Stretch:
        """What is in force. Once a hairpin is over, it is a level like any other."""
        time += self.bar_starts[bar]
        stretch = self.stretches[bisect_right(self.starts, time) - 1]
        return stretch if time < stretch.end else Stretch(0, 0, stretch.last, stretch.last)

    def statement(self, bar: int, time: Time, before: Stretch | None) -> str:
        """What brings a line up to date, if anything must. `before` is what it said last."""
        stretch, now = self.at(bar, time), self.bar_starts[bar] + time
        if stretch == before:
            return ""
        if stretch.first == stretch.last:
            arrived = before and before.last == stretch.last and before.end <= now
            return "" if arrived else f"velocity {LEVELS[stretch.last]}"
        # A block that starts under a hairpin takes it up at the nearest level.
        steps = abs(stretch.last - stretch.first)
        gone = nearest(steps * (now - stretch.start), stretch.end - stretch.start)
        gone = min(gone, steps - 1)
        first = stretch.first + (gone if stretch.last > stretch.first else -gone)
        span = self._span(bar, now, stretch.end)
        return f"velocity {LEVELS[first]} to {LEVELS[stretch.last]} over {span}"

    def _span(self, bar: int, start: Time, end: Time) -> str:
        length = max(nearest(end - start, SHORTEST_SPAN), 1) * SHORTEST_SPAN
        signature = self.frames[bar].signature
        under = self.frames[bar : bisect_left(self.bar_starts, end)]
        if all(frame.signature == signature for frame in under):
            if length % signature.length == 0:
                return _counted(length // signature.length, "bar")
            beat = divide(WHOLE, signature.unit)
            if length % beat == 0 and length not in VALUES:
                return _counted(length // beat, "beat")
        return value_or_fraction(length)


def _counted(count: int, unit: str) -> str:
    return f"{count} {unit}" if count == 1 else f"{count} {unit}s"


def has_dynamics(part: SheetPart) -> bool:
    return any(bar.dynamics or bar.hairpins for bar in part.bars)


def _dynamics(part: SheetPart, bar_starts: list[Time], staff: int) -> dict[Time, int]:
    levels: dict[Time, int] = {}
    for bar, start in zip(part.bars, bar_starts, strict=False):
        for dynamic in sorted(bar.dynamics, key=lambda each: each.staff == staff):
            levels[start + dynamic.time] = LEVELS.index(dynamic.level)
    return dict(sorted(levels.items()))


def _swells(part: SheetPart, bar_starts: list[Time]) -> list[Swell]:
    swells: dict[Time, Swell] = {}  # by their starts
    opened: dict[int, Time] = {}
    for bar, bar_start in zip(part.bars, bar_starts, strict=False):
        for words in bar.words:
            start = bar_start + words.time
            for pattern, direction in WORDS.items():
                if pattern.search(words.text):
                    swells[start] = Swell(start, start + REACH_OF_A_WORD, direction)
        for hairpin in sorted(bar.hairpins, key=lambda each: (each.time, each.kind != "stop")):
            time = bar_start + hairpin.time
            if hairpin.kind != "stop":
                opened[hairpin.number] = time
                swells[time] = Swell(time, time + REACH_OF_A_WORD, DIRECTIONS[hairpin.kind])
            elif hairpin.number in opened:
                start = opened.pop(hairpin.number)
                swells[start] = swells[start]._replace(end=time)
    return sorted(swells.values())


def _stretches(dynamics: dict[Time, int], swells: list[Swell]) -> list[Stretch]:
    """A hairpin goes to the dynamic that follows it closely, or else by one level."""
    by_start = {swell.start: swell for swell in swells}
    times = sorted({0, *dynamics, *by_start})
    level = marked = UNMARKED
    stretches = []
    for time, next_time in zip(times, [*times[1:], None], strict=True):
        if time in dynamics:
            level = marked = dynamics[time]
        first, end = level, time
        if swell := by_start.get(time):
            end = swell.end if next_time is None else min(swell.end, next_time)
            goal = None
            if next_time is not None and next_time - end <= WHOLE:
                goal = dynamics.get(next_time)
            if goal is not None and (goal - level) * swell.direction > 0:
                level = goal
            elif abs(level + swell.direction - marked) <= FURTHEST_DRIFT:
                level = min(max(level + swell.direction, 0), len(LEVELS) - 1)
        stretches.append(Stretch(time, end if level != first else time, first, level))
    return stretches
