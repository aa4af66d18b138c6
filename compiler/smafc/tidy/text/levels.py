"""The velocity, gate and octave that hold for each stretch of bars."""

from __future__ import annotations

from collections import Counter
from statistics import median_low

from smafc.source.tuples import NamedTuple
from smafc.tidy.text.strikes import Strike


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


OCTAVE, VELOCITY, GATE = Scale(0, 9, 24), Scale(6, 24, 240), Scale(14, 30, 480)


def levels_of(bars: list[list[Strike]], drums: bool) -> list[Levels]:
    """For each bar of a voice."""
    velocities = _steady([[s.velocity for s in bar] for bar in bars], VELOCITY, 100)
    if drums:
        velocities = _steady(
            [[note.velocity for s in bar for note in s.notes] for bar in bars], VELOCITY, 100
        )
        return [Levels(velocity=velocity) for velocity in velocities]
    octaves = [[max(n.key // 12 - 1, -1) for s in bar for n in s.notes] for bar in bars]
    gates = [[max(5 * round(s.gate / 5), 10) for s in bar if not s.exact] for bar in bars]
    columns = _steady(octaves, OCTAVE, 4), velocities, _steady(gates, GATE, 100)
    return [Levels(*row) for row in zip(*columns, strict=True)]


def _candidates(bars: list[list[int]], scale: Scale) -> list[int]:
    """The usual values of the bars, without those that are close to a commoner one."""
    found: list[int] = []
    for value, _ in Counter(median_low(bar) for bar in bars if bar).most_common():
        if all(abs(value - other) > scale.ignored for other in found):
            found.append(value)
    return found


def _steady(bars: list[list[int]], scale: Scale, default: int) -> list[int]:
    """The level of each bar, along the path that costs least in misfits and changes."""
    candidates = _candidates(bars, scale) or [default]
    costs = dict.fromkeys(candidates, 0)
    came_from: list[dict[int, int]] = []
    for bar in bars:
        best = min(costs, key=costs.__getitem__)
        changed = costs[best] + scale.change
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
