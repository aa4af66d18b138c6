"""Where the sections of a song start."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections import defaultdict
from itertools import pairwise

from smafc.score.marks import Rehearsal
from smafc.score.song import Score
from smafc.score.time import Bar, Time
from smafc.tidy.text.players import Player

SHORTEST_SECTION, SHORTEST_VERSE, LONGEST_SECTION = 4, 8, 48  # in bars
SAME_TUNE = 0.6  # the share of bars that must match


def marked_starts(score: Score, bars: list[Bar]) -> set[int]:
    """The bars at which the file itself starts something."""
    times = {mark.time for mark in score.marks_of(Rehearsal)}
    times |= {section.time for section in score.sections}
    return {index for index, bar in enumerate(bars) if bar.start in times}


def with_unmarked_starts(starts: list[int], players: list[Player], bars: list[Bar]) -> set[int]:
    """A stretch that opens with the whole tune of an earlier one, in any key, ends there."""
    singers = (player for player in players if player.lines)
    tune = next(singers, players[0]).voices[0] if players else []
    times = [strike.time for strike in tune]
    shapes = []
    for bar in bars:
        own = tune[bisect_left(times, bar.start) : bisect_left(times, bar.end)]
        shapes.append([(s.time - bar.start, s.notes[-1].key - own[0].notes[-1].key) for s in own])
    found = set(starts)
    known: list[range] = []
    for first, until in pairwise([*starts, len(bars)]):
        while earlier := next((k for k in known if _opens_with(shapes, first, until, k)), None):
            first += len(earlier)
            found.add(first)
        if until - first >= SHORTEST_SECTION:
            known.append(range(first, until))
    return found


def _opens_with(shapes: list[list[tuple[Time, int]]], first: int, until: int, tune: range) -> bool:
    if until - first < len(tune) + SHORTEST_SECTION:
        return False
    same = sum(bool(shapes[bar]) and shapes[bar] == shapes[first + i] for i, bar in enumerate(tune))
    return same >= SAME_TUNE * len(tune)


def repeated_starts(players: list[Player], bars: list[Bar]) -> set[int]:
    """The edges of stretches in which the same notes come again, the longest first."""
    starts = [bar.start for bar in bars]
    contents: list[list[object]] = [[bar.end - bar.start] for bar in bars]
    for number, player in enumerate(players):
        for strike in player.strikes:
            index = bisect_right(starts, strike.time) - 1
            keys = (note.key for note in strike.notes)
            contents[index].append((number, strike.time - starts[index], *keys))
    numbers: dict[object, int] = {}
    codes = [numbers.setdefault(tuple(content), len(numbers)) for content in contents]
    free, edges = [True] * len(bars), set()
    shortest = SHORTEST_VERSE if any(player.lines for player in players) else SHORTEST_SECTION
    for length in range(LONGEST_SECTION, shortest - 1, -1):
        places: dict[tuple[int, ...], list[int]] = defaultdict(list)
        for index in range(len(bars) - length + 1):
            # The last bar may differ, as a second ending does.
            places[tuple(codes[index : index + length - (length % 4 == 0)])].append(index)
        for stretch, indexes in places.items():
            apart: list[int] = []
            for index in indexes:
                if all(free[index : index + length]) and (not apart or index >= apart[-1] + length):
                    apart.append(index)
            if len(apart) > 1 and not _is_periodic(stretch):
                for index in apart:
                    free[index : index + length] = [False] * length
                    edges |= {index, index + length}
    return edges


def _is_periodic(codes: tuple[int, ...]) -> bool:
    periods = range(1, (len(codes) + 1) // 2 + 1)
    return any(codes[period:] == codes[:-period] for period in periods)


def sung_start(players: list[Player], bars: list[Bar]) -> set[int]:
    """The first full bar that is sung, which ends the introduction."""
    firsts = [s.first for player in players for s in player.lines if s.line.singer != "message"]
    if not firsts:
        return set()
    first = min(firsts)
    return {next((i for i, bar in enumerate(bars) if bar.start + bar.end > 2 * first), 0)}


def usable(starts: set[int], players: list[Player], bars: list[Bar]) -> list[int]:
    """With bar 0, and without those that a line runs over by more than an upbeat."""
    found = [0]
    for index in sorted(starts):
        if 0 < index < len(bars):
            before = bars[index - 1]
            crossing = (upbeat_start(player, before.end) for player in players)
            if all(time > before.start or time == before.start == 0 for time in crossing):
                found.append(index)
    return found


def upbeat_start(player: Player, time: Time) -> Time:
    """Where the line starts that is being sung at that time, or else the time itself."""
    index = bisect_right(player.lines, time - 1, key=lambda sung: sung.first) - 1
    if index >= 0 and player.lines[index].last >= time:
        return player.lines[index].first
    return time
