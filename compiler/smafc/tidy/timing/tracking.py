"""Follows a beat that speeds up and slows down, as a player's does.

Several readings of the rhythm are kept at once. Each onset extends them, at a cost for an unusual
place in the beat, for coming early or late and for an unusual tempo, and the cheapest go on.
"""

from __future__ import annotations

from math import ceil, floor, log, log2

from smafc.source.tuples import NamedTuple
from smafc.tidy.timing.onsets import Onset

STEPS = 24  # to a beat
PLACE_COSTS = {0: 0.0, 12: 0.6} | dict.fromkeys((6, 18), 1.3) | dict.fromkeys((8, 16), 1.9)
PLACE_COSTS |= dict.fromkeys((4, 20), 3.0) | dict.fromkeys((3, 9, 15, 21), 3.0)
ORNAMENT_COST = 3.2  # of an onset that is given no place
USUAL_PERIOD_MS = 550
JITTER_MS = 16
RUBATO = 0.06  # the share by which a player stretches a note
ADAPTING = 0.35  # how readily a late note is taken for a slower tempo
READINGS = 20
OPENING_READINGS, OPENING_ONSETS = 120, 24


class _Reading(NamedTuple):
    """One way to count the onsets so far."""

    cost: float
    step: int  # of the last onset that has a place
    ms: float  # when that step fell
    period_ms: float
    onset_ms: float
    before: _Reading | None


def _extended(reading: _Reading, ms: float) -> list[_Reading]:
    cost, last_step, last_ms, period, _, _ = reading
    gap = ms - last_ms
    spread = JITTER_MS + RUBATO * abs(gap)
    step_ms = period / STEPS
    cost += 0.7 * log2(period / USUAL_PERIOD_MS) ** 2
    found = [_Reading(cost + ORNAMENT_COST, *reading[1:])]
    reach = min(2.5 * spread, period)
    for steps in range(max(ceil((gap - reach) / step_ms), 1), floor((gap + reach) / step_ms) + 1):
        place_cost = PLACE_COSTS.get((last_step + steps) % STEPS)
        if place_cost is None:
            continue
        expected = steps * step_ms
        late = gap - expected
        total = cost + place_cost + (late / spread) ** 2 / 2 + log(spread / JITTER_MS)
        new_period = period * (1 + ADAPTING * late / (expected + period))
        found.append(_Reading(total, last_step + steps, ms - 0.3 * late, new_period, ms, reading))
    return found


def tracked_beats(onsets: list[Onset]) -> list[tuple[float, float]]:
    """The beat and the millisecond of each onset that is no mere ornament."""
    first = onsets[0].ms
    readings = [
        _Reading(PLACE_COSTS[step], step, first, 300 * 1.06**faster, first, None)
        for faster in range(22)
        for step in (0, 12, 18)
    ]
    for number, onset in enumerate(onsets[1:]):
        extended = [new for reading in readings for new in _extended(reading, onset.ms)]
        extended.sort(key=lambda reading: reading.cost)
        room = OPENING_READINGS if number < OPENING_ONSETS else READINGS
        unlike: dict[tuple[int, int, float], _Reading] = {}
        for new in extended:
            unlike.setdefault((new.step % STEPS, round(25 * log(new.period_ms)), new.onset_ms), new)
            if len(unlike) == room:
                break
        readings = list(unlike.values())
    beats = []
    last: _Reading | None = readings[0]
    while last:
        beats.append((last.step / STEPS, last.onset_ms))
        last = last.before
    return beats[::-1]
