"""What reaches the MA-3. Its driver rounds every value, so many of them mean the same."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable
from functools import cache
from math import log10

from smafc.score import parts

VALUES = range(128)
FULL = 127
SILENT = 192  # half-decibels below full
ODD_VELOCITIES = {1: SILENT, 3: 64, 4: 59}  # where the driver's table leaves its curve

Equals = tuple[int, ...]  # values that mean the same, from the lowest up
Table = list[Equals]  # for each value


def _table(meaning: Callable[[int], Hashable]) -> Table:
    meanings = [meaning(value) for value in VALUES]
    groups = defaultdict(list)
    for value in VALUES:
        groups[meanings[value]].append(value)
    return [tuple(groups[each]) for each in meanings]


def velocity_attenuation(velocity: int) -> int | None:
    """In half-decibels. What the driver makes of 0 is not known."""
    if velocity == 0:
        return None
    return ODD_VELOCITIES.get(velocity, round(-40 * log10(velocity / FULL)))


@cache
def _attenuation(value: int) -> int:
    """Of a volume or an expression, in half-decibels."""
    if value == 0:
        return SILENT
    return min(round(-80 * log10(value / FULL)), SILENT)


@cache
def _level(attenuation: int) -> int:
    return round(FULL * 10 ** (-attenuation / 80)) & 0x7C


def channel_level(volume: int, expression: int) -> int:
    """The one number that the chip gets for both."""
    return _level(_attenuation(volume) + _attenuation(expression))


@cache
def level_table(others: frozenset[int]) -> Table:
    """Equal volumes, whichever of `others` the expression is. It serves the other way round too."""
    return _table(lambda value: tuple([channel_level(value, other) for other in others]))


VELOCITIES = _table(velocity_attenuation)
CONTROLLERS = {
    parts.MODULATION: _table(lambda value: (value > 0, value // 32)),
    parts.PAN: _table(lambda value: value // 4),
    parts.SUSTAIN: _table(lambda value: value >= 64),
    parts.VOLUME: _table(_attenuation),
    parts.EXPRESSION: _table(_attenuation),
}
# For each level, a volume that gives it with the expression at its full.
VOLUME_FOR = {channel_level(volume, FULL): volume for volume in VALUES}
