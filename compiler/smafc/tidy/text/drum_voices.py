"""Gives the drums that keep time a voice of their own, which the others do not break up."""

from __future__ import annotations

from bisect import bisect_right
from collections import Counter, defaultdict
from itertools import groupby
from math import gcd

from smafc.score.record import replace
from smafc.score.time import QUARTER, Bar, Time
from smafc.tidy.text.folding import PATTERN_SIZE, REPEAT_SIZE
from smafc.tidy.text.items import PLAY_SIZE
from smafc.tidy.text.strikes import Strike

NAME_SIZE, GRID_SIZE = 6, 8  # about the characters of a drum's name, and of a grid without rows
WORTH_A_VOICE = 40  # characters
MOST_TRIED = 8  # of the busiest drums

Rows = dict[int, tuple[int, ...]]  # the places in one bar of each key's hits


def parted(voice: list[Strike], bars: list[Bar]) -> list[list[Strike]]:
    """The voice as two, if that looks shorter."""
    if any(strike.exact or strike.shift for strike in voice):
        return [voice]
    starts = [bar.start for bar in bars]
    rows: list[Rows] = [defaultdict(tuple) for _ in bars]
    for strike in voice:
        index = bisect_right(starts, strike.time) - 1
        for note in strike.notes:
            rows[index][note.key] += (int(strike.time - starts[index]),)
    hits = Counter(note.key for strike in voice for note in strike.notes)
    keys, steady = set(hits), set[int]()
    best = together = _size(keys, rows, bars)
    for key, _ in hits.most_common(MOST_TRIED):
        tried = steady | {key}
        size = _size(tried, rows, bars) + _size(keys - tried, rows, bars)
        if size < best:
            best, steady = size, tried
    if together - best < WORTH_A_VOICE:
        return [voice]
    return [_only(own, voice, bars, starts) for own in (steady, keys - steady)]


def _size(keys: set[int], rows: list[Rows], bars: list[Bar]) -> int:
    """About how many characters those drums take as one voice."""
    written = (
        (int(bar.end - bar.start), frozenset(own[key] + (key,) for key in keys & own.keys()))
        for bar, own in zip(bars, rows, strict=True)
    )
    size, uses = 0, Counter[object]()
    for (length, own), group in groupby(written):
        if not own:
            size += len("r1*4|")
            continue
        places = [place for row in own for place in row[:-1]]
        steps = length // gcd(length, QUARTER, *places)
        as_grid = GRID_SIZE + len(own) * (NAME_SIZE + steps // 2)
        in_full = min(as_grid, len(places) * (NAME_SIZE + 1))
        uses[own] += 1
        as_pattern = PLAY_SIZE + (PLAY_SIZE + PATTERN_SIZE) * (uses[own] == 2)
        size += in_full if uses[own] == 1 else min(in_full, as_pattern)
        size += REPEAT_SIZE * (len(list(group)) > 1)
    return size


def _only(keys: set[int], voice: list[Strike], bars: list[Bar], starts: list[Time]) -> list[Strike]:
    """Each hit is written up to the next, or to the bar line."""
    kept: list[Strike] = []
    for strike in voice:
        if notes := [note for note in strike.notes if note.key in keys]:
            if kept:
                kept[-1].end = min(kept[-1].end, strike.time)
            end = bars[bisect_right(starts, strike.time) - 1].end
            kept.append(replace(strike, notes=notes, end=end, sounds=0))
    return kept
