"""The pause that a device needs after a reset, in which it may miss what it is sent."""

from __future__ import annotations

from fractions import Fraction
from math import ceil

from smafc.score.time import QUARTER, TempoMap, divide

PAUSE_MS = 50  # what Yamaha's tone generators take


def ready_tick(tick: int, tempo_map: TempoMap, division: int) -> int:
    """The first tick at which a device that is reset at `tick` listens again."""
    ready = tempo_map.time(tempo_map.ms(divide(tick * QUARTER, division)) + PAUSE_MS)
    return ceil(Fraction(ready * division, QUARTER))


def paced_ticks(count: int, tempo_map: TempoMap, division: int) -> list[int]:
    """When to send each of a song's opening resets, and then its first settings."""
    ticks = [0]
    for _ in range(count):
        ticks.append(ready_tick(ticks[-1], tempo_map, division))
    return ticks
