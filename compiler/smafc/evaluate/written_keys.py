"""The key signature that a note is read in: the `key` as written, before any transposition.

A `key` holds from its time on, even for parts that were read before the one that it stands in.
So an answer may turn out wrong, and then the song is read again with all its keys known.
"""

from __future__ import annotations

from bisect import bisect_right, insort

from smafc.score.marks import FIFTHS
from smafc.score.time import Time


def alteration(letter: str, sharps: int) -> int:
    """The semitones that a key signature adds to a letter: 1 for f, with one sharp."""
    place = FIFTHS.index(letter.upper())
    if place < sharps:
        return 1
    if place >= len(FIFTHS) + sharps:
        return -1
    return 0


class WrittenKeys:
    """Key signatures by time, each as its number of sharps. Flats are negative."""

    def __init__(self, known: WrittenKeys | None = None) -> None:
        """`known` has the keys of an earlier reading of the same song."""
        self.sharps: dict[Time, int] = dict(known.sharps) if known else {}
        self.times = sorted(self.sharps)
        self.complete = known is not None
        self.read: dict[Time, int] = {}  # those that this reading has come to
        self.latest_asked: Time | None = None
        self.misled = False  # A key has come too late for a note that it governs.

    def add(self, time: Time, sharps: int) -> None:
        self.read[time] = sharps
        if self.complete:
            return
        if self.latest_asked is not None and time <= self.latest_asked:
            self.misled |= sharps != self.in_force(time)
        if time not in self.sharps:
            insort(self.times, time)
        self.sharps[time] = sharps

    def at(self, time: Time) -> int:
        """C major, if there is no key."""
        self.note_use(time)
        return self.in_force(time)

    def note_use(self, time: Time) -> None:
        """A note at this time has been read in the key that is in force so far."""
        if self.latest_asked is None or time > self.latest_asked:
            self.latest_asked = time

    def next_change(self, time: Time) -> Time | None:
        index = bisect_right(self.times, time)
        return self.times[index] if index < len(self.times) else None

    def in_force(self, time: Time) -> int:
        index = bisect_right(self.times, time)
        return self.sharps[self.times[index - 1]] if index else 0
