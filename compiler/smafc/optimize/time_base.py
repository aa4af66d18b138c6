"""A longer tick makes every duration a smaller number, and small numbers are short."""

from __future__ import annotations

from smafc.lower.build import EXACT_MS, Build
from smafc.lower.devices import Device
from smafc.lower.time_base import LONGEST_HANDY_GATE, is_fixed, longest_handy_note
from smafc.score.marks import Point
from smafc.score.song import Score
from smafc.score.sounds import Sample
from smafc.score.time import MILLISECOND, Time

# WildMIDI plays longer ticks ten times too fast, and real files hardly ever have them.
LONGEST_USUAL_MS = 5
LONG_TICKS = "ticks are 10 ms or longer, which WildMIDI plays too fast"


def longest_time_base(safe: int, device: Device, build: Build) -> int:
    """The longest that keeps every event within the tolerance. `safe` is known to."""
    if is_fixed(build, device):
        return safe
    bases = [base for base in device.time_bases if base > safe]
    if not build.long_ticks and build.tolerance <= EXACT_MS:
        bases = [base for base in bases if base <= LONGEST_USUAL_MS]
    longest_first = sorted(bases, reverse=True)
    return _first_in_time(longest_first, _event_times(build.score), build) or safe


def holding_time_base(base: int, device: Device, build: Build) -> int:
    """`base`, or if a note is too long for it, the next that holds the note and keeps time."""
    score = build.score
    longest = longest_handy_note(score, device)
    if longest < LONGEST_HANDY_GATE * base or is_fixed(build, device):
        return base
    bases = sorted(each for each in device.time_bases if longest < LONGEST_HANDY_GATE * each)
    # A recording ends at no particular time, and must not be refused for that.
    notes = [note for part in score.parts for note in part.notes]
    loose = {note.end for note in notes if isinstance(note.sound, Sample)}
    loose -= {note.time for note in notes}
    times = _event_times(score)
    exact = _first_in_time(bases, times, build)
    return exact or _first_in_time(bases, times - loose, build) or base


def _first_in_time(bases: list[int], times: set[Time], build: Build) -> int | None:
    """The first time base that keeps all these times within the tolerance."""
    clock, shortest = build.score.tempo_map.clock, _shortest_note(build.score)
    slack = round(build.tolerance * MILLISECOND)
    for base in bases:
        unit = base * MILLISECOND
        if shortest < unit - slack:
            continue
        if all((clock(time) + slack) % unit <= 2 * slack for time in times):
            return base
    return None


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
