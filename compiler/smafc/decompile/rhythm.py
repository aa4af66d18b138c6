"""Chooses the written rhythm of a part: its grid, its chords and its voices."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

from smafc.decompile.precision import Precision
from smafc.evaluate.values import Span
from smafc.score.parts import Note
from smafc.score.record import record
from smafc.score.time import QUARTER, WHOLE, Time, distance, divide, nearest

DIVISIONS = (1, 2, 4, 3, 8, 6, 5, 7, 12, 16)  # of a beat, simplest first
# What a finer grid must gain, as a share of a beat for each note, where no grid is exact.
LOOSE = {1: 0, 2: 0.01, 4: 0.03, 3: 0.05, 6: 0.1, 8: 0.11}
CROWDING = 0.1  # for each note that a grid puts on top of a clearly earlier one
SHORTEST = WHOLE // 128
MOST_VOICES = 4


class Cell(NamedTuple):
    """A beat, or what a bar has left over."""

    start: Time
    end: Time
    division: int  # of a whole beat

    @property
    def step(self) -> int:
        return QUARTER // self.division


@record
class Written:
    start: Time
    end: Time
    notes: list[Note]
    cut: bool = False  # It is written shorter than it sounds, for want of a voice.


class Grid:
    def __init__(self, onsets: list[Time], precision: Precision) -> None:
        self.precision, self.bars = precision, precision.score.bars
        self.divisions: dict[Time, int] = {}
        self.lag = self._lag(onsets)
        onsets = [self.meant(time) for time in onsets]
        near: dict[Time, list[Time]] = defaultdict(list)
        for time in dict.fromkeys(onsets):
            near[self.cell(time).start].append(time)
        self.divisions = {
            start: self._division(self.cell(start), times) for start, times in near.items()
        }

    def _lag(self, onsets: list[Time]) -> Span | None:
        """How late or early the whole part plays, if most of it agrees."""
        found: Counter[Span | None] = Counter()
        for time in onsets[:200]:
            cell = self.cell(time)
            near = _snap(time, cell._replace(division=min(cell.division, 4)))
            simple = any(
                self.precision.same(time, _snap(time, cell._replace(division=d))) for d in (8, 6)
            )
            found[None if simple else self.precision.between(near, time)] += 1
        lag, count = found.most_common(1)[0] if found else (None, 0)
        return lag if count >= 4 and 2 * count > found.total() else None

    def meant(self, time: Time) -> Time:
        back = self.lag and self.lag._replace(amount=-self.lag.amount)
        return max(back.after(time, self.precision.score), 0) if back else time

    def cell(self, time: Time) -> Cell:
        bar = self.bars.at(time)
        # A pickup's beats are counted back from its end.
        start = time - (time - (bar.start if bar.number else bar.end)) % QUARTER
        end, start = min(start + QUARTER, bar.end), max(start, bar.start)
        fitting = next((d for d in (4, 8, 16, 32) if not (end - start) % (QUARTER // d)), 0)
        return Cell(start, end, self.divisions.get(start, fitting) if fitting else 0)

    def _division(self, cell: Cell, times: list[Time]) -> int:
        precision, length = self.precision, cell.end - cell.start
        possible = [
            d
            for d in DIVISIONS
            if not length % (QUARTER // d) and (length == QUARTER or not d & d - 1)
        ]
        possible = [
            d for d in possible if precision.base or d <= 4 or not QUARTER // d % precision.tick
        ]
        if precision.quantize:
            possible = [d for d in possible if 4 * d <= precision.quantize and d in LOOSE]
        for division in possible:
            # One note proves little: a fine grid would fit it by chance.
            if (
                division <= 4 * len(times) + 4 * (not precision.base)
                and (division not in (5, 7) or len(times) > 3)
                and all(
                    precision.same(time, _snap(time, cell._replace(division=division)))
                    for time in times
                )
            ):
                return division

        def cost(division: int) -> float:
            snapped = [_snap(time, cell._replace(division=division)) for time in times]
            error = (
                sum(float(distance(a, b)) for a, b in zip(times, snapped, strict=True)) / QUARTER
            )
            pairs = pairwise(zip(times, snapped, strict=True))
            crowded = sum(a[1] == b[1] and b[0] - a[0] > QUARTER // 12 for a, b in pairs)
            return error / len(times) + LOOSE[division] + CROWDING * crowded

        return min((d for d in possible if d in LOOSE), key=cost, default=cell.division)

    def snap(self, time: Time) -> Time:
        return _snap(time, self.cell(time))

    def fine(self, time: Time) -> Cell:
        """The cell with the grid that the ends of notes may use."""
        cell = self.cell(time)
        return (
            cell._replace(division=4)
            if cell.division in (1, 2) and not (cell.end - cell.start) % (QUARTER // 4)
            else cell
        )

    def after(self, time: Time) -> Time:
        cell = self.fine(time)
        return time - (time - cell.start) % cell.step + cell.step if cell.division else cell.end

    def before(self, time: Time) -> Time:
        """The last point that is not later."""
        cell = self.fine(time)
        return time - (time - cell.start) % cell.step if cell.division else cell.start

    def nearest_end(self, time: Time) -> Time:
        return _snap(time, self.fine(time))


def _snap(time: Time, cell: Cell) -> Time:
    """No note is written in an odd scrap of a pickup."""
    return (
        cell.start + nearest(time - cell.start, cell.step) * cell.step
        if cell.division
        else cell.end
    )


def _articulation(
    notes: list[Note], starts: list[Time], onsets: list[Time]
) -> Callable[[Time], Time]:
    """From how long a note sounds to how long it is written, if the part has one way of playing."""
    ways: Counter[tuple[Time, Time]] = Counter()
    firsts = list(dict(zip(starts, notes, strict=True)).items())[:300]
    for start, note in firsts:
        following = onsets[bisect_right(onsets, start) :][:1]
        if (
            following
            and 0
            < (sounding := note.end - note.time)
            <= (gap := following[0] - start)
            <= 3 * sounding
        ):
            ways.update([(divide(gap, sounding), 0), *[(1, gap - sounding)] * (gap != sounding)])
    (scale, more), count = ways.most_common(1)[0] if ways else ((1, 0), 0)
    return lambda sounding: (
        sounding * scale + more if count >= max(3, len(firsts) // 3) else sounding
    )


def _written_end(
    note: Note, start: Time, usual: Time, onsets: list[Time], grid: Grid, drums: bool
) -> Time:
    """Most notes are meant to last until a later one, and sound a little more or less than that."""
    following = bisect_right(onsets, start)
    if drums:
        return min([*onsets[following : following + 1], grid.cell(start).end])
    end = note.end + start - note.time
    if (
        usual > start
        and grid.nearest_end(usual) == usual
        and bisect_left(onsets, usual) <= bisect_left(onsets, end)
    ):
        return divide(usual, 1)
    near = max(bisect_left(onsets, end), following)
    sounding, slack = end - start, divide(min(end - start, QUARTER), 4)
    if (
        near > following
        and end - onsets[near - 1] <= slack
        and (near == len(onsets) or end - onsets[near - 1] <= onsets[near] - end)
    ):
        return onsets[near - 1]
    snapped = grid.nearest_end(end)
    if snapped > start and grid.precision.same(snapped, grid.meant(note.end)):
        return snapped
    if near < len(onsets) and onsets[near] - end <= min(
        2 * sounding, max(QUARTER // 2, divide(sounding, 8))
    ):
        return onsets[near]
    written = (
        snapped
        if snapped > start and end - snapped <= divide(slack, 4)
        else grid.after(max(end, start))
    )
    rounder = (
        -(-(written - grid.cell(written).start) // (QUARTER // 2)) * (QUARTER // 2)
        + grid.cell(written).start
    )
    if 3 * (rounder - end) <= rounder - start and grid.before(rounder) == rounder:
        written = rounder
    return min([written, *onsets[near : near + 1]])


def voices_of(
    notes: list[Note], grid: Grid, drums: bool, apart: bool = False
) -> list[list[Written]]:
    """`apart` gives each note a place of its own, so that each can take a syllable."""
    starts = [grid.snap(grid.meant(note.time)) for note in notes]
    for i in range(1, len(notes)) if apart else ():
        starts[i] = starts[i] if starts[i] > starts[i - 1] else grid.after(starts[i - 1])
    onsets, last = sorted(set(starts)), grid.before(grid.precision.score.length)
    last = (
        grid.after(last)
        if grid.precision.same(grid.after(last), grid.precision.score.length)
        else last
    )
    spans, written = [], _articulation(notes, starts, onsets)
    for note, start in zip(notes, starts, strict=True):
        end = _written_end(note, start, start + written(note.end - note.time), onsets, grid, drums)
        end = min([end, *onsets[bisect_right(onsets, start) :][:1]]) if apart else end
        spans.append(
            Written(start, max(min(end, last), grid.after(start) if last <= start else 0), [note])
        )
    return _assign(_chords(spans))


def _chords(spans: list[Written]) -> list[Written]:
    """Written notes on one key never overlap, or one might take the other's tie."""
    spans.sort(key=lambda span: span.start)
    latest: dict[int, list[Written]] = {}
    for span in spans:
        earlier = latest.setdefault(span.notes[0].key, [])
        if earlier and earlier[0].start == span.start:
            span.end = earlier[0].end
        else:
            for other in earlier:
                other.end = min(other.end, span.start)
            earlier.clear()
        earlier.append(span)
    chords: dict[tuple[Time, Time], Written] = {}
    for span in spans:
        chords.setdefault(
            (span.start, span.end), Written(span.start, span.end, [])
        ).notes += span.notes
    return sorted(
        chords.values(), key=lambda chord: (chord.start, -max(note.key for note in chord.notes))
    )


def _assign(chords: list[Written]) -> list[list[Written]]:
    voices: list[list[Written]] = [[]]
    for chord in chords:
        free = [voice for voice in voices if not voice or voice[-1].end <= chord.start]
        if free:
            free[0].append(chord)
        elif len(voices) < MOST_VOICES:
            voices.append([chord])
        elif earlier := [voice for voice in voices if voice[-1].start < chord.start]:
            voice = min(earlier, key=lambda voice: voice[-1].end)
            voice[-1].end, voice[-1].cut = chord.start, True
            voice.append(chord)
        else:
            last = voices[-1][-1]
            last.end, last.cut, last.notes = (
                min(last.end, chord.end),
                True,
                last.notes + chord.notes,
            )
    return voices
