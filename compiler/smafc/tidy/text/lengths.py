"""Note values: those that make up a length, and the plainest that sound as a bar was played."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from itertools import pairwise

from smafc.score.record import replace
from smafc.score.time import QUARTER, WHOLE, Bar, Time, distance
from smafc.tidy.text.strikes import SIXTEENTH, Strike
from smafc.transcribe.durations import DOTTED, PLAIN

BINARY: dict[Time, str] = dict(sorted([*PLAIN.items(), *DOTTED.items()], reverse=True))
TRIPLET: dict[Time, str] = {WHOLE // n: str(n) for n in (3, 6, 12, 24, 48, 96, 192)}
QUINTUPLET: dict[Time, str] = {WHOLE // n: str(n) for n in (5, 10, 20)}
DOUBLE_DOTTED: dict[Time, str] = {WHOLE * 7 // (4 * n): f"{n}.." for n in (2, 4)}
VALUES = BINARY | TRIPLET | QUINTUPLET | DOUBLE_DOTTED
LEAST_SHARE = 0.65  # Two lengths sound alike if the shorter has this share of the longer.
MARK_SIZE = 3


@cache
def _two_values(length: Time) -> list[Time]:
    """The pair that adds up to it and is quickest to read, the shorter first."""
    pairs = (sorted([first, length - first]) for first in VALUES if length - first in VALUES)
    return min(pairs, key=lambda pair: sum(len(VALUES[each]) for each in pair), default=[])


def values_between(start: Time, end: Time, bar: Bar) -> Iterator[tuple[Time, str]]:
    """The lengths to tie, each with its note value. An odd scrap has none."""
    while start < end:
        length, into_beat = end - start, (start - bar.start) % QUARTER
        if length not in VALUES and (pair := _two_values(length)):
            length = pair[0] if into_beat else pair[1]
        elif length not in VALUES:
            if into_beat:
                length = min(length, QUARTER - into_beat)
            elif length > QUARTER:
                length -= length % QUARTER
            for family in (BINARY, TRIPLET, QUINTUPLET):
                if length % min(family) == 0:
                    length = next(value for value in family if value <= length)
                    break
        yield length, VALUES.get(length, "")
        start += length


def sounds_alike(strike: Strike, end: Time, gate: int) -> bool:
    """Whether it may be written until `end` without a mark."""
    heard = (end - strike.time) * gate // 100
    shorter, longer = sorted([heard, strike.sounds])
    return longer - shorter < SIXTEENTH or (
        shorter >= LEAST_SHARE * longer and longer - shorter <= QUARTER
    )


def plainest_ends(strikes: list[Strike], bar: Bar, gate: int) -> list[Time]:
    """Where to end each note, so that the bar has few rests, ties and changes of value."""
    # For each note value in force: the characters so far, and the ends that led there.
    paths: dict[str, tuple[float, list[Time]]] = {"": (0, [])}
    limits = [*(strike.time for strike in strikes[1:]), bar.end]
    for strike, limit in zip(strikes, limits, strict=False):
        following: dict[str, tuple[float, list[Time]]] = {}
        for end in _possible_ends(strike, limit, bar, gate):
            start, stop = max(strike.time, bar.start), min(end, bar.end)
            tied = [value for _, value in values_between(start, stop, bar)]
            values = tied + [value for _, value in values_between(stop, limit, bar)]
            size: float = len(values) + (len(tied) - 1) * 2 * len(strike.notes)
            size += sum(len(b) for a, b in pairwise(values) if a != b)
            size += 9 * values.count("") + MARK_SIZE * (not sounds_alike(strike, end, gate))
            size += distance(end, strike.end) / WHOLE  # On a draw it changes least.
            for value, (before, ends) in paths.items():
                total = before + size + (len(values[0]) if value != values[0] else 0)
                if values[-1] not in following or total < following[values[-1]][0]:
                    following[values[-1]] = total, [*ends, end]
        paths = following
    return min(paths.values())[1]


def is_free(strike: Strike, bar: Bar) -> bool:
    """Whether its written length may change without touching another bar or a syllable."""
    return strike.end <= bar.end and not (strike.exact or strike.sung)


def _possible_ends(strike: Strike, limit: Time, bar: Bar, gate: int) -> list[Time]:
    if not is_free(strike, bar) or strike.end == limit:
        return [strike.end]
    start = max(strike.time, bar.start)
    ends = [limit, *(start + length for length in VALUES if start + length < limit)]
    plain = (end for end in ends if end == limit or (end - bar.start) % SIXTEENTH == 0)
    return [strike.end, *(end for end in plain if sounds_alike(strike, end, gate))]


def ending_at(strikes: list[Strike], ends: list[Time]) -> list[Strike]:
    return [
        strike if end == strike.end else replace(strike, end=end)
        for strike, end in zip(strikes, ends, strict=True)
    ]
