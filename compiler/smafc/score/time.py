"""Exact musical time, and the maps from it to the clock and to bars."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import Protocol, TypeVar

from smafc.source.position import Position
from smafc.source.tuples import NamedTuple

# Time counts in units of which a whole note has WHOLE. Ordinary lengths and tuplets come to whole
# numbers, which are fast; anything else is a Fraction, so nothing is ever rounded.
Time = int | Fraction
WHOLE = 2**10 * 3**3 * 5**3 * 7
QUARTER = WHOLE // 4
# Clock time counts in microseconds times QUARTER, so that it stays whole too.
MILLISECOND = 1000 * QUARTER
DEFAULT_TEMPO = 500_000
MAX_HOURS = 24
MAX_MS = MAX_HOURS * 3_600_000


def divide(amount: Time, by: Time) -> Time:
    """An exact quotient: an int wherever it can be."""
    whole, rest = divmod(amount, by)
    return Fraction(amount, by) if rest else whole


def distance(a: Time, b: Time) -> Time:
    return a - b if a > b else b - a


def nearest(amount: Time, unit: Time) -> int:
    """How many units are nearest to the amount. A half goes up."""
    return (2 * amount + unit) // (2 * unit)


class Tempo(NamedTuple):
    """A change of tempo."""

    time: Time
    microseconds: int  # of a quarter note
    at: Position


class Meter(NamedTuple):
    """A time signature."""

    time: Time
    beats: int
    unit: int
    at: Position

    @property
    def bar_length(self) -> Time:
        return divide(WHOLE * self.beats, self.unit)

    @property
    def kind(self) -> str:
        """How an accompaniment feels it. 2/2 is as long as 4/4, and counts as common."""
        if self.beats == 3:
            return "triple"
        if self.beats % 3 == 0:
            return "compound"
        if self.beats == 2 and self.unit >= 4:
            return "duple"
        return "common"


class _Timed(Protocol):
    """Anything that stands at a time."""

    @property
    def time(self) -> Time: ...


T = TypeVar("T", bound=_Timed)


def last_at_each_time(changes: Iterable[T]) -> list[T]:
    return sorted({change.time: change for change in changes}.values(), key=lambda c: c.time)


class TempoMap:
    """Turns musical time into clock time, and back."""

    def __init__(self, tempos: Iterable[Tempo]) -> None:
        """The tempos are in order of time."""
        self._times: list[Time] = [0]
        self._clocks: list[Time] = [0]
        self._rates = [DEFAULT_TEMPO]
        for tempo in tempos:
            self._clocks.append(self.clock(tempo.time))
            self._times.append(tempo.time)
            self._rates.append(tempo.microseconds)

    def clock(self, time: Time) -> Time:
        i = bisect_right(self._times, time, 1) - 1
        return self._clocks[i] + (time - self._times[i]) * self._rates[i]

    def ms(self, time: Time) -> Time:
        return divide(self.clock(time), MILLISECOND)

    def time(self, ms: Time) -> Time:
        """The inverse of `ms`."""
        clock = ms * MILLISECOND
        i = max(bisect_right(self._clocks, clock) - 1, 0)
        return self._times[i] + divide(clock - self._clocks[i], self._rates[i])


class Bar(NamedTuple):
    """One bar of the song."""

    number: int  # A pickup is bar 0.
    start: Time
    end: Time
    meter: Meter

    def __str__(self) -> str:
        return f"bar {self.number}" if self.number else "the pickup bar"


class Bars:
    """Where the bar lines fall. A change of metre always starts a bar."""

    def __init__(self, meters: list[Meter], pickup: Time = 0) -> None:
        """The metres are in order of time, the first at time 0."""
        first = meters[0]
        self._firsts = [Bar(0 if pickup else 1, 0, pickup or first.bar_length, first)]
        self._starts: list[Time] = [0]
        restart = [first._replace(time=pickup)] if pickup else []
        for meter in sorted(restart + meters[1:], key=lambda m: m.time):
            before = self.at(meter.time)
            number = before.number + (before.start != meter.time)
            self._firsts.append(Bar(number, meter.time, meter.time + meter.bar_length, meter))
            self._starts.append(meter.time)

    def at(self, time: Time) -> Bar:
        i = max(bisect_right(self._starts, time) - 1, 0)
        first = self._firsts[i]
        length = first.end - first.start
        passed = (time - first.start) // length
        start = first.start + passed * length
        end = min([start + length, *self._starts[i + 1 : i + 2]])
        return Bar(first.number + passed, start, end, first.meter)

    def is_line(self, time: Time) -> bool:
        first = self._firsts[max(bisect_right(self._starts, time) - 1, 0)]
        return not (time - first.start) % (first.end - first.start)

    def between(self, start: Time, end: Time) -> Iterable[Bar]:
        while start < end:
            bar = self.at(start)
            yield bar
            start = bar.end


def millisecond_clock(tempo_map: TempoMap, base: int, phase: Time = 0) -> Callable[[Time], int]:
    """Gives the multiple of `base` ms that is nearest to a time, once `phase` ms are added."""
    clock, unit, offset = tempo_map.clock, base * MILLISECOND, divide(phase * MILLISECOND, 1)
    return lambda time: (2 * (clock(time) + offset) + unit) // (2 * unit) * base
