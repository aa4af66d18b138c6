"""A longer tick makes every duration a smaller number, and small numbers are short."""

from __future__ import annotations

from smafc.lower.build import Build
from smafc.lower.devices import Device
from smafc.lower.time_base import is_fixed
from smafc.score.marks import Point
from smafc.score.song import Score
from smafc.score.time import MILLISECOND, Time


def longest_time_base(safe: int, device: Device, build: Build) -> int:
    """The longest that keeps every event within the tolerance. `safe` is known to."""
    if is_fixed(build, device):
        return safe
    score = build.score
    times, shortest = _event_times(score), _shortest_note(score)
    clock = score.tempo_map.clock
    slack = round(build.tolerance * MILLISECOND)
    for base in sorted((base for base in device.time_bases if base > safe), reverse=True):
        unit = base * MILLISECOND
        if shortest < unit - slack:
            continue
        if all((clock(time) + slack) % unit <= 2 * slack for time in times):
            return base
    return safe


def _event_times(score: Score) -> set[Time]:
    times = {score.length, *(point.time for point in score.marks_of(Point))}
    for part in score.parts:
        times.update([note.time for note in part.notes])
        times.update([note.end for note in part.notes])
        times.update([setting.time for setting in part.settings])
    return times


def _shortest_note(score: Score) -> Time:
    """In clock time, at the fastest tempo."""
    lengths = {note.end - note.time for part in score.parts for note in part.notes}
    return min(lengths, default=score.length) * min(tempo.microseconds for tempo in score.tempos)
