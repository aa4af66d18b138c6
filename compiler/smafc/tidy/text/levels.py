"""The velocity, gate and octave that hold for each stretch of bars."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from statistics import median_low

from smafc.score.time import QUARTER
from smafc.source.tuples import NamedTuple
from smafc.tidy.text.strikes import SIXTEENTH, Strike


class Levels(NamedTuple):
    """The settings that notes are read with. The defaults are the language's."""

    octave: int = 4
    velocity: int = 100
    gate: int = 100
    sing: bool = True


class Scale(NamedTuple):
    """How readily a setting changes."""

    ignored: int  # A difference up to this is not noticed.
    most: int  # One note counts for no more than this, since it can take a mark.
    change: int  # What a change must save, summed over the notes.


OCTAVE, VELOCITY, GATE = Scale(0, 9, 12), Scale(8, 24, 240), Scale(15, 30, 600)


def _octaves(strikes: list[Strike]) -> list[int]:
    return [note.key // 12 - 1 for strike in strikes for note in strike.notes]


def _velocities(strikes: list[Strike]) -> list[int]:
    return [note.velocity for strike in strikes for note in strike.notes]


def _gates(strikes: list[Strike]) -> list[int]:
    """Longer notes count for more, since their length is heard more."""
    counted = [s for least in (0, SIXTEENTH, QUARTER) for s in strikes if s.end - s.time > least]
    return [max(5 * round(strike.gate / 5), 10) for strike in counted if not strike.exact]


def levels_of(
    bars: list[list[Strike]], whole: list[Strike], starts: set[int], drums: bool
) -> list[Levels]:
    """For each bar of a voice. `whole` is all of its part, and sections begin at `starts`."""

    def steady(
        values: Callable[[list[Strike]], list[int]], scale: Scale, default: int
    ) -> list[int]:
        home = median_low(values(whole) or [default])
        if abs(home - default) <= scale.ignored // 2:
            home = default
        return _steady(list(map(values, bars)), scale, home, starts)

    velocities = steady(_velocities, VELOCITY, 100)
    if drums:
        return [Levels(velocity=velocity) for velocity in velocities]
    columns = steady(_octaves, OCTAVE, 4), velocities, steady(_gates, GATE, 100)
    return [Levels(*row) for row in zip(*columns, strict=True)]


def _candidates(bars: list[list[int]], scale: Scale, home: int) -> list[int]:
    """The usual values of the bars, without those that are close to a commoner one."""
    found = [home]
    for value, _ in Counter(median_low(bar) for bar in bars if bar).most_common():
        if all(abs(value - other) > scale.ignored for other in found):
            found.append(value)
    return found


def _steady(bars: list[list[int]], scale: Scale, home: int, starts: set[int]) -> list[int]:
    """The level of each bar, along the path that costs least in misfits and changes."""
    candidates = _candidates(bars, scale, home)
    costs = {level: 0 if level == home else scale.change // 3 for level in candidates}
    came_from: list[dict[int, int]] = []
    for index, bar in enumerate(bars):
        best = min(costs, key=costs.__getitem__)
        changed = costs[best] + (scale.change // 3 if index in starts else scale.change)
        # On a draw it changes here, so that a change comes at the notes that need it.
        came_from.append({level: level if costs[level] < changed else best for level in costs})
        for level in candidates:
            misfits = (min(max(abs(value - level) - scale.ignored, 0), scale.most) for value in bar)
            costs[level] = min(costs[level], changed) + sum(misfits)
    level = min(costs, key=costs.__getitem__)
    path = []
    for step in reversed(came_from):
        path.append(level)
        level = step[level]
    return path[::-1]
