"""Turns the moments of beats into as few tempo changes as will do."""

from __future__ import annotations

from math import floor, inf
from statistics import fmean

from smafc.source.tuples import NamedTuple

SLACK_MS = 32  # how far from its moment a beat may be put
UNNOTICED_MS = 10
SHORTEST_PERIOD_MS, LONGEST_PERIOD_MS = 100, 6000

Beats = list[tuple[float, float]]  # places in quarter notes, and their milliseconds


class Stretch(NamedTuple):
    """Music at one tempo."""

    quarter: float  # where it starts
    ms: float
    period_ms: float  # of a quarter note

    def ms_at(self, quarter: float) -> float:
        return self.ms + (quarter - self.quarter) * self.period_ms


def _roundest(period_ms: float, low: float, high: float) -> float:
    """The period within the bounds whose tempo has the fewest decimals."""
    for decimals in range(3):
        rounded = 60_000 / round(60_000 / period_ms, decimals)
        if low <= rounded <= high:
            return rounded
    return period_ms


def steady_stretch(start: Stretch, last_quarter: float) -> Stretch:
    """With a rounder tempo, if that makes no difference by the end."""
    play = UNNOTICED_MS / max(last_quarter - start.quarter, 1)
    period = start.period_ms
    return start._replace(period_ms=_roundest(period, period - play, period + play))


def _longest_stretch(quarter: float, ms: float, beats: Beats, first: int) -> tuple[Stretch, int]:
    """Starts at the given place, and takes beats from `first` on. Also says where it stopped."""
    low, high = -inf, inf
    stop, bounds = first, (low, high)
    for index in range(first, len(beats)):
        span, elapsed = beats[index][0] - quarter, beats[index][1] - ms
        low, high = max(low, (elapsed - SLACK_MS) / span), min(high, (elapsed + SLACK_MS) / span)
        if low > high:
            break
        # A tempo changes on a beat if it can.
        on_beat = beats[index][0] % 1 == 0 or index == len(beats) - 1
        if on_beat or stop == first or beats[stop - 1][0] % 1:
            stop, bounds = index + 1, (low, high)
    taken = [(place - quarter, moment - ms) for place, moment in beats[first:stop]]
    period = fmean(span * elapsed for span, elapsed in taken) / fmean(s * s for s, _ in taken)
    period = min(max(period, bounds[0]), bounds[1])
    period = min(max(period, SHORTEST_PERIOD_MS), LONGEST_PERIOD_MS)
    return Stretch(quarter, ms, _roundest(period, *bounds)), stop


def stretches_through(beats: Beats) -> list[Stretch]:
    """There must be two beats or more."""
    stretches = []
    (quarter, ms), index = beats[0], 1
    while index < len(beats):
        stretch, index = _longest_stretch(quarter, ms, beats, index)
        stretches.append(stretch)
        quarter = beats[index - 1][0]
        ms = stretch.ms_at(quarter)
    return stretches


def from_the_start(stretches: list[Stretch]) -> list[Stretch]:
    """Reaches back to 0 ms. A silence that is no number of sixteenths gets a tempo of its own."""
    first, *rest = stretches
    exact = first.quarter - first.ms / first.period_ms
    start = floor(exact * 4 + 0.5) / 4
    if abs(first.ms_at(start)) <= UNNOTICED_MS or first.ms <= 2 * UNNOTICED_MS:
        return [Stretch(start, 0, first.period_ms), *rest]
    start = min(start, first.quarter - 1 / 4)
    if first.ms < first.period_ms / 8:
        start = first.quarter - 1 / 8
    period = first.ms / (first.quarter - start)
    return [Stretch(start, 0, _roundest(period, period * 0.997, period * 1.003)), *stretches]
