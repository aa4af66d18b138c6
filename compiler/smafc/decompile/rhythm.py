"""Chooses the written rhythm of a part: its grid, its chords and its voices."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from itertools import pairwise

from smafc.decompile.precision import Precision
from smafc.evaluate.values import Span
from smafc.score.parts import Note
from smafc.score.record import record
from smafc.score.time import QUARTER, Time, distance, divide, nearest
from smafc.source.tuples import NamedTuple

DIVISIONS = (1, 2, 4, 3, 8, 6, 5, 7, 12, 16)  # of a beat, simplest first
# What a finer grid must gain, as a share of a beat for each note, where no grid is exact.
LOOSE = {1: 0, 2: 0.01, 4: 0.03, 3: 0.05, 6: 0.1, 8: 0.11}
CROWDING = 0.1  # for each note that a grid puts on top of a clearly earlier one
EIGHTH = QUARTER // 2
MOST_VOICES = 4


class Beat(NamedTuple):
    """A beat, or what a bar has left over."""

    start: Time
    end: Time
    division: int  # of a whole beat, or 0 for a scrap that no note value fits

    @property
    def step(self) -> int:
        return QUARTER // self.division

    def snap(self, time: Time) -> Time:
        """The nearest point. No note is written in an odd scrap of a pickup."""
        if not self.division:
            return self.end
        return self.start + nearest(time - self.start, self.step) * self.step

    def divided(self, division: int) -> Beat:
        return self._replace(division=division)


@record
class WrittenChord:
    """Notes that share a written start and end, whatever their exact times."""

    start: Time
    end: Time
    notes: list[Note]
    cut: bool = False  # It is written shorter than it sounds, for want of a voice.


class Grid:
    """How each beat of a part is divided, and so where its notes may be written."""

    def __init__(self, onsets: list[Time], precision: Precision) -> None:
        self.precision, self.bars = precision, precision.score.bars
        self.divisions: dict[Time, int] = {}
        self.lag = self._lag(onsets)
        onsets = [self.without_lag(time) for time in onsets]
        near: dict[Time, list[Time]] = defaultdict(list)
        for time in dict.fromkeys(onsets):
            near[self.beat(time).start].append(time)
        self.divisions = {
            start: self._division(self.beat(start), times) for start, times in near.items()
        }

    def _lag(self, onsets: list[Time]) -> Span | None:
        """How late or early the whole part plays, if most of it agrees."""
        found: Counter[Span | None] = Counter()
        for time in onsets[:200]:
            beat = self.beat(time)
            if any(self.precision.same(time, beat.divided(d).snap(time)) for d in (8, 6)):
                found[None] += 1
            else:
                near = beat.divided(min(beat.division, 4)).snap(time)
                found[self.precision.between(near, time)] += 1
        for lag, count in found.most_common(1):
            if count >= 4 and 2 * count > found.total():
                return lag
        return None

    def without_lag(self, time: Time) -> Time:
        if not self.lag:
            return time
        back = self.lag._replace(amount=-self.lag.amount)
        return max(back.after(time, self.precision.score), 0)

    def beat(self, time: Time) -> Beat:
        bar = self.bars.at(time)
        # A pickup's beats are counted back from its end.
        origin = bar.start if bar.number else bar.end
        start = time - (time - origin) % QUARTER
        end, start = min(start + QUARTER, bar.end), max(start, bar.start)
        for division in (4, 8, 16, 32):
            if (end - start) % (QUARTER // division) == 0:
                return Beat(start, end, self.divisions.get(start, division))
        return Beat(start, end, 0)

    def _possible_divisions(self, length: Time) -> Iterator[int]:
        precision = self.precision
        for division in DIVISIONS:
            step = QUARTER // division
            tuplet = division.bit_count() > 1
            if length % step or (tuplet and length != QUARTER):
                continue
            if not precision.base and division > 4 and step % precision.tick:
                continue  # A MIDI file's ticks could not have held it.
            if precision.quantize and (4 * division > precision.quantize or division not in LOOSE):
                continue
            yield division

    def _division(self, beat: Beat, times: list[Time]) -> int:
        """The simplest that is exact, or else the one that costs least."""
        possible = list(self._possible_divisions(beat.end - beat.start))
        # One note proves little: a fine grid would fit it by chance.
        finest = 4 * len(times)
        if not self.precision.base:
            finest += 4
        for division in possible:
            if division > finest or (division in (5, 7) and len(times) <= 3):
                continue
            divided = beat.divided(division)
            if all(self.precision.same(time, divided.snap(time)) for time in times):
                return division

        def cost(division: int) -> float:
            snapped = {time: beat.divided(division).snap(time) for time in times}
            error = sum(float(distance(time, snapped[time])) for time in times) / QUARTER
            crowded = sum(
                snapped[earlier] == snapped[later] and later - earlier > QUARTER // 12
                for earlier, later in pairwise(times)
            )
            return error / len(times) + LOOSE[division] + CROWDING * crowded

        return min((d for d in possible if d in LOOSE), key=cost, default=beat.division)

    def snap(self, time: Time) -> Time:
        return self.beat(time).snap(time)

    def fine(self, time: Time) -> Beat:
        """The beat with the grid that the ends of notes may use."""
        beat = self.beat(time)
        if beat.division in (1, 2) and not (beat.end - beat.start) % (QUARTER // 4):
            return beat.divided(4)
        return beat

    def after(self, time: Time) -> Time:
        """The first point that is later."""
        beat = self.fine(time)
        if not beat.division:
            return beat.end
        return time - (time - beat.start) % beat.step + beat.step

    def before(self, time: Time) -> Time:
        """The last point that is not later."""
        beat = self.fine(time)
        if not beat.division:
            return beat.start
        return time - (time - beat.start) % beat.step

    def nearest_end(self, time: Time) -> Time:
        return self.fine(time).snap(time)


def _up_to_next_onset(end: Time, start: Time, onsets: list[Time]) -> Time:
    """`end`, or the first onset after `start` if that comes sooner."""
    following = bisect_right(onsets, start)
    return min([end, *onsets[following : following + 1]])


def _articulation(
    notes: list[Note], starts: list[Time], onsets: list[Time]
) -> Callable[[Time], Time]:
    """From how long a note sounds to how long it is written, if the part has one way of playing."""
    ways: Counter[tuple[Time, Time]] = Counter()  # a factor, and what is then added
    firsts = list(dict(zip(starts, notes, strict=True)).items())[:300]
    next_onset = dict(pairwise(onsets))
    for start, note in firsts:
        if start not in next_onset:
            continue
        sounding, gap = note.end - note.time, next_onset[start] - start
        if 0 < sounding <= gap <= 3 * sounding:
            ways[divide(gap, sounding), 0] += 1
            if gap != sounding:
                ways[1, gap - sounding] += 1
    if not ways or max(ways.values()) < max(3, len(firsts) // 3):
        return lambda sounding: sounding
    scale, more = max(ways, key=lambda way: ways[way])
    return lambda sounding: sounding * scale + more


def _written_end(
    note: Note, start: Time, usual: Time, onsets: list[Time], grid: Grid, drums: bool
) -> Time:
    """Most notes are meant to last until a later one, and sound a little more or less than that."""
    if drums:
        return _up_to_next_onset(grid.beat(start).end, start, onsets)
    following = bisect_right(onsets, start)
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
    if snapped > start and grid.precision.same(snapped, grid.without_lag(note.end)):
        return snapped
    longest_gap = min(2 * sounding, max(EIGHTH, divide(sounding, 8)))
    if near < len(onsets) and onsets[near] - end <= longest_gap:
        return onsets[near]
    if snapped > start and end - snapped <= divide(slack, 4):
        written = snapped
    else:
        written = grid.after(max(end, start))
    rounder = written + (grid.beat(written).start - written) % EIGHTH  # up to a whole eighth
    if 3 * (rounder - end) <= rounder - start and grid.before(rounder) == rounder:
        written = rounder
    return min([written, *onsets[near : near + 1]])


def voices_of(
    notes: list[Note], grid: Grid, drums: bool, apart: bool = False
) -> list[list[WrittenChord]]:
    """`apart` gives each note a place of its own, so that each can take a syllable."""
    starts = [grid.snap(grid.without_lag(note.time)) for note in notes]
    if apart:
        for i in range(1, len(starts)):
            if starts[i] <= starts[i - 1]:
                starts[i] = grid.after(starts[i - 1])
    onsets, length = sorted(set(starts)), grid.precision.score.length
    last = grid.before(length)
    if grid.precision.same(grid.after(last), length):
        last = grid.after(last)
    written_length = _articulation(notes, starts, onsets)
    singles = []
    for note, start in zip(notes, starts, strict=True):
        usual = start + written_length(note.end - note.time)
        end = _written_end(note, start, usual, onsets, grid, drums)
        if apart:
            end = _up_to_next_onset(end, start, onsets)
        end = min(end, last) if start < last else grid.after(start)
        singles.append(WrittenChord(start, end, [note]))
    return assign_voices(_chords(singles), [])


def _chords(spans: list[WrittenChord]) -> list[WrittenChord]:
    """Notes on one key never overlap, or one might take the other's tie."""
    spans.sort(key=lambda span: span.start)
    latest: dict[int, list[WrittenChord]] = {}
    for span in spans:
        earlier = latest.setdefault(span.notes[0].key, [])
        if earlier and earlier[0].start == span.start:
            span.end = earlier[0].end
        else:
            for other in earlier:
                other.end = min(other.end, span.start)
            earlier.clear()
        earlier.append(span)
    chords: dict[tuple[Time, Time], WrittenChord] = {}
    for span in spans:
        chord = chords.setdefault((span.start, span.end), WrittenChord(span.start, span.end, []))
        chord.notes += span.notes
    return sorted(
        chords.values(), key=lambda chord: (chord.start, -max(note.key for note in chord.notes))
    )


def assign_voices(chords: list[WrittenChord], sung: list[WrittenChord]) -> list[list[WrittenChord]]:
    """Both lists are in order of time. Those of `chords` that are `sung` go to the first voice."""
    voices: list[list[WrittenChord]] = [[]]
    to_sing = sung[::-1]
    for chord in chords:
        if to_sing and chord is to_sing[-1]:
            if voices[0] and voices[0][-1].end > chord.start:
                voices[0][-1].end, voices[0][-1].cut = chord.start, True
            voices[0].append(to_sing.pop())
            continue
        in_the_way = bool(to_sing) and chord.end > to_sing[-1].start
        usable = voices[1:] if in_the_way else voices
        free = next((voice for voice in usable if not voice or voice[-1].end <= chord.start), None)
        if free is not None:
            free.append(chord)
        elif len(voices) < MOST_VOICES:
            voices.append([chord])
        elif earlier := [voice for voice in usable if voice[-1].start < chord.start]:
            voice = min(earlier, key=lambda voice: voice[-1].end)
            voice[-1].end, voice[-1].cut = chord.start, True
            voice.append(chord)
        else:
            last = voices[-1][-1]
            last.end, last.cut = min(last.end, chord.end), True
            last.notes += chord.notes
    return voices
