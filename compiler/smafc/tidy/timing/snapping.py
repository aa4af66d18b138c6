"""Chooses a grid for each beat of each part, and moves the notes to it."""

from __future__ import annotations

from bisect import bisect_left
from collections import Counter, defaultdict
from functools import cache, partial
from itertools import groupby, pairwise

from smafc.score.parts import Control, Note, Part, Program, Setting
from smafc.score.song import Score
from smafc.score.time import QUARTER, Time, distance, nearest
from smafc.tidy.timing.onsets import clock_ms

REACH_MS = 44  # No note moves further. With a target's own rounding it stays within 50 ms.
ROLL_MS = 80  # Held notes that start this close are one chord, unevenly struck.
EXACT_MS = 6  # A sequenced note is this close to its place, after rounding.
# The error that costs as much as 1 below, in a part that was sequenced and in one that was played.
SEQUENCED_JITTER_MS, PLAYED_JITTER_MS = 22, 42
# Steps to a quarter note, and what it costs a reader to follow them.
GRID_COSTS = {1: 0.0, 2: 0.2, 4: 0.8, 3: 1.4, 8: 3.5, 6: 3.0, 12: 7.0, 16: 7.5}
SWUNG_GRID_COSTS = {1: 0.0, 3: 0.2, 2: 5.0, 4: 5.5, 6: 6.0, 8: 7.0, 12: 8.0, 16: 8.5}
SWUNG = (0.56, 0.72)  # where in the beat a swung eighth falls
LONE_TRIPLET_COST = 3.0  # In straight music it is more likely a sixteenth, loosely played.
STRAY_COST = 9.0  # of a note that no step is left for
EARLY = QUARTER // 16  # A note this far ahead of a beat belongs to it.
PLAIN_STEPS = (QUARTER, QUARTER // 2, QUARTER // 4, QUARTER // 8, QUARTER // 16)
SWEEP_MS = 120  # Values of a controller that come closer than this are one movement.


class Snapper:
    """Knows a score's beats, and how long its times are by the clock."""

    def __init__(self, score: Score) -> None:
        self.score = score
        self.ms = cache(partial(clock_ms, score.tempo_map))
        self.reach = REACH_MS - max(score.smaf.time_base - 4, 0) / 2
        times = {note.time - part.lag for part in score.parts for note in part.notes}
        counts = Counter(map(self._twelfth, times))
        self.is_straight = counts[4] + counts[8] < counts[3] + counts[9]

    def beat_of(self, time: Time) -> Time:
        """The start of the quarter note that holds the time."""
        bar = self.score.bars.at(time)
        line = bar.start if bar.number else bar.end
        return time - (time - line) % QUARTER

    def plain(self, time: Time, steps: tuple[int, ...] = PLAIN_STEPS) -> Time:
        """The plainest place within reach, or else the time itself."""
        beat = self.beat_of(time)
        for step in steps:
            place = beat + nearest(time - beat, step) * step
            if place >= 0 and abs(self.ms(place) - self.ms(time)) <= self.reach:
                return place
        return time

    def places(self, part: Part) -> dict[Time, Time]:
        """Where each of the part's starts goes. Their order is kept."""
        by_time = groupby(part.notes, lambda note: note.time - part.lag)
        chords = {time: list(notes) for time, notes in by_time}
        apart = {
            later
            for earlier, later in pairwise(chords)
            if self._in_turn(chords[earlier], chords[later], part.drums)
        }
        grid_costs = SWUNG_GRID_COSTS if self._swings(list(chords)) else GRID_COSTS
        jitter = self._jitter(list(chords))
        lone = self._lone_triplets(list(chords)) if self.is_straight else set()
        found: dict[Time, Time] = {}
        last: Time = -1
        for beat, group in groupby(chords, lambda time: self.beat_of(max(time + EARLY, 0))):
            times = list(group)
            choices: list[tuple[float, list[Time]]] = []
            for steps, grid_cost in grid_costs.items():
                if choices and grid_cost >= min(choices)[0]:
                    continue
                cost, places = self._on_grid(times, beat, QUARTER // steps, apart, last, jitter)
                if steps % 3 == 0 and lone.intersection(times):
                    cost += LONE_TRIPLET_COST
                choices.append((cost + grid_cost, places))
            _, places = min(choices)
            found.update(zip(times, places, strict=True))
            last = places[-1]
        return {time + part.lag: place + part.lag for time, place in found.items()}

    def _twelfth(self, time: Time) -> int:
        """The nearest twelfth of its beat."""
        return nearest(time - self.beat_of(max(time, 0)), QUARTER // 12) % 12

    def _lone_triplets(self, times: list[Time]) -> set[Time]:
        """The notes on a third of the beat that have no other such note near them."""
        thirds = [time for time in times if self._twelfth(time) in (4, 8)]
        pairs = (pair for pair in pairwise(thirds) if pair[1] - pair[0] < QUARTER * 5 // 6)
        return set(thirds).difference(*pairs)

    def _jitter(self, times: list[Time]) -> int:
        exact = 0
        for time in times:
            beat = self.beat_of(max(time, 0))
            near = (
                beat + nearest(time - beat, step) * step for step in (QUARTER // 8, QUARTER // 6)
            )
            exact += any(abs(self.ms(place) - self.ms(time)) <= EXACT_MS for place in near)
        return SEQUENCED_JITTER_MS if exact > 0.8 * len(times) else PLAYED_JITTER_MS

    def _swings(self, times: list[Time]) -> bool:
        """Whether most notes between the beats come late, as swung eighths do."""
        shares = (float(time - self.beat_of(max(time, 0))) / QUARTER for time in times)
        between = [share for share in shares if 0.15 < share < 0.85]
        swung = sum(SWUNG[0] < share < SWUNG[1] for share in between)
        return swung >= 4 and swung > 0.7 * len(between)

    def _in_turn(self, earlier: list[Note], later: list[Note], drums: bool) -> bool:
        """Whether they are heard one after the other, and so must not become a chord."""
        if {note.key for note in earlier} & {note.key for note in later}:
            return True
        if drums:
            return False
        gap = self.ms(later[0].time) - self.ms(earlier[0].time)
        held = self.ms(max(note.end for note in earlier)) - self.ms(earlier[0].time)
        return gap > ROLL_MS or held < 2.5 * gap

    def _on_grid(
        self, times: list[Time], beat: Time, step: int, apart: set[Time], last: Time, jitter: int
    ) -> tuple[float, list[Time]]:
        """The cost of a grid, and the places that it gives. `last` is the place before them."""
        cost, places = 0.0, []
        for time in times:
            place = beat + nearest(time - beat, step) * step
            error = abs(self.ms(place) - self.ms(time))
            collides = place < max(last, 0) or (place == last and time in apart)
            if error > self.reach or collides:
                place = max(time, last)
                cost += STRAY_COST * (2 if place == last and time in apart else 1)
            elif place != last:
                cost += (error / jitter) ** 2
            places.append(place)
            last = place
        return cost, places

    def settings(self, part: Part, moves: list[tuple[Time, Time]]) -> list[Setting]:
        """Each stays between the same notes. `moves` are the channel's old and new starts."""
        sweeping = self._sweeping(part.settings)
        moved: list[Setting] = []
        for index, setting in enumerate(part.settings):
            steps = PLAIN_STEPS[-1:] if index in sweeping else PLAIN_STEPS
            lag = part.lag if setting.time > distance(part.lag, 0) else 0
            time = self.plain(setting.time - lag, steps) + lag
            following = bisect_left(moves, (setting.time, -1))
            if following:
                before = moves[following - 1][1]
                if isinstance(setting, Program) and time <= before:
                    time = before + PLAIN_STEPS[-1]
                time = max(time, before)
            if following < len(moves):
                old, new = moves[following]
                time = new if old == setting.time else min(time, new)
            moved.append(setting._replace(time=max(time, moved[-1].time) if moved else time))
        return moved

    def _sweeping(self, settings: list[Setting]) -> set[int]:
        """The indexes of those that are steps of a slide or a swell."""
        by_number = defaultdict(list)
        for index, setting in enumerate(settings):
            if isinstance(setting, Control):
                by_number[setting.number].append((index, self.ms(setting.time)))
        found = set()
        for values in by_number.values():
            for (first, first_ms), (second, second_ms) in pairwise(values):
                if 0 < second_ms - first_ms < SWEEP_MS:
                    found |= {first, second}
        return found


def snap(score: Score) -> list[float]:
    """Returns how far each note moved, in milliseconds."""
    snapper = Snapper(score)
    distances = []
    moves: dict[int, set[tuple[Time, Time]]] = defaultdict(set)  # by channel
    in_turn = _samples_in_turn(score)
    for part in score.parts:
        places = snapper.places(part)
        distances += [abs(snapper.ms(places[n.time]) - snapper.ms(n.time)) for n in part.notes]
        moves[part.channel] |= set(places.items())
        _move_notes(part, places)
    for earlier, later in in_turn:
        if earlier.time < later.time:
            earlier.end = min(earlier.end, later.time)
    for part in score.parts:
        part.settings = snapper.settings(part, sorted(moves[part.channel]))
    _move_the_rest(score, snapper, dict(move for own in moves.values() for move in own))
    return distances


def _samples_in_turn(score: Score) -> list[tuple[Note, Note]]:
    """Each hit, with the first that starts after it. An overlap would cost a phone a stream."""
    hits = score.sample_hits()
    starts = [hit.time for hit in hits]
    followers = ((hit, bisect_left(starts, hit.end)) for hit in hits)
    return [(hit, hits[index]) for hit, index in followers if index < len(hits)]


def _move_notes(part: Part, places: dict[Time, Time]) -> None:
    """Each keeps its length, unless it would then run into the next on its key."""
    latest: dict[int, Note] = {}
    for note in part.notes:
        place = places[note.time]
        note.time, note.end = place, note.end + place - note.time
        before = latest.get(note.key)
        if before and not part.overlap and before.time < place < before.end:
            before.end = place
        latest[note.key] = note


def _move_the_rest(score: Score, snapper: Snapper, places: dict[Time, Time]) -> None:
    """What stood with a note goes with it."""

    def move(time: Time) -> Time:
        return places[time] if time in places else snapper.plain(time)

    marks = (mark._replace(time=move(mark.time)) for mark in score.marks)
    score.marks = sorted(marks, key=lambda mark: mark.time)
    score.sections = [
        section._replace(time=move(section.time), end=move(section.end))
        for section in score.sections
    ]
    for syllable in (syllable for line in score.lines for syllable in line.syllables):
        time = move(syllable.time)
        syllable.time, syllable.end = time, syllable.end + time - syllable.time
    ends = [note.end for part in score.parts for note in part.notes]
    ends += (part.settings[-1].time for part in score.parts if part.settings)
    score.length = max([snapper.plain(score.length), *ends])
