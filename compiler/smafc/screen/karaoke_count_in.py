"""The count-in: a row of squares, of which one goes out on each beat before a singer comes in."""

from __future__ import annotations

from smafc.score.graphics import STANDARD, Coordinate, Display, Rectangle
from smafc.score.lyrics import Line
from smafc.score.song import Score
from smafc.score.time import WHOLE, TempoMap, Time, divide
from smafc.screen.karaoke_cells import whole_ms
from smafc.screen.karaoke_cues import Cue

PLANE = 2  # for the words too
LONG_REST_MS = 4000
BEATS = 4
FEWEST_BEATS = 2  # One alone gives no tempo.
SMALLEST_SQUARE = 3  # pixels
QUICKEST_BEAT_MS = 300
SLOWEST_BEAT_MS = 1200


def entry_times(lines: list[Line], tempos: TempoMap) -> set[Time]:
    """When, in ms, the singing starts, and starts again after a long rest."""
    entries: set[Time] = set()
    quiet_from: Time = -LONG_REST_MS
    for line in sorted(lines, key=lambda line: line.time):
        if line.singer != "message":
            start = whole_ms(tempos, line.time)
            if start - quiet_from >= LONG_REST_MS:
                entries.add(start)
            quiet_from = max(quiet_from, whole_ms(tempos, line.end))
    return entries


def _beat_ms(score: Score, entry: Time) -> Time:
    """The beat that leads up to a time in ms, grouped or halved until it is easy to count."""
    tempos = score.tempo_map
    time = tempos.time(entry)
    meter = score.bars.at(time).meter
    beat = entry - tempos.ms(max(time - divide(WHOLE, meter.unit), 0))
    if meter.beats % 3 == 0 and (meter.unit >= 8 or beat < QUICKEST_BEAT_MS):
        beat *= 3
    while beat < QUICKEST_BEAT_MS:
        beat *= 2
    while beat > SLOWEST_BEAT_MS:
        beat = divide(beat, 2)
    return beat


def counted_beats(score: Score, entry: Time, earliest: Time = 0) -> list[Time]:
    """In ms: when the squares appear, and then when each goes out. Empty if there is no time."""
    if entry - earliest < FEWEST_BEATS * QUICKEST_BEAT_MS:
        return []
    beat = _beat_ms(score, entry)
    count = min(BEATS, int((entry - earliest) // beat))
    if count < FEWEST_BEATS:
        return []
    return [entry - left * beat for left in range(count, -1, -1)]


def count_in(cue: Cue, left: int, color: int, earliest: Time, score: Score) -> list[Display]:
    """Above the cue's band. The last square goes out as the first syllable is sung."""
    room = cue.band.tops[0] - cue.band.count_in_top
    side = room * 2 // 3
    beats = counted_beats(score, cue.row.time, earliest)
    if side < SMALLEST_SQUARE or not beats:
        return []
    start, *ends = beats
    square = Rectangle((side, side), color)
    screen_width, _ = score.screen.size
    left = max(min(left, screen_width - 2 * side * len(ends)), 0)
    top = Coordinate(STANDARD, cue.band.count_in_top + (room - side) // 2)
    displays = []
    for number, end in enumerate(reversed(ends)):
        place = (Coordinate(STANDARD, left + 2 * side * number), top)
        displays.append(Display(start, end - start, PLANE, square, place, {}, (), cue.row.line.at))
    return displays
