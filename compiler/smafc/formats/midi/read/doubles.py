"""Words that stand twice: on several tracks, or one over another in a track."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections import defaultdict
from difflib import SequenceMatcher

from smafc.formats.midi.read.lyrics import LyricEvent, letters_of
from smafc.formats.reading import ReaderState
from smafc.score.lyrics import Line
from smafc.score.time import QUARTER, Time

SLACK = QUARTER  # A copy may be a little early or late. Any later, it is an echo or a round.
ALIKE = 0.8
LETTERS_COMPARED = 200
STARTS_TRIED = 16
MOST_VERSES = 4


def unstack(events: list[LyricEvent]) -> list[list[LyricEvent]]:
    """Merged tracks, and verses printed under one tune, put several syllables at each time."""
    at_time: dict[Time, list[LyricEvent]] = defaultdict(list)
    for event in events:
        if letters_of(event.text):
            at_time[event.time].append(event)
    stacks = [stack for stack in at_time.values() if len(stack) > 1]
    depth = max(map(len, stacks), default=1)
    if len(stacks) < max(4, 0.4 * len(at_time)) or depth > MOST_VERSES:
        return [events]
    # A file that times only whole words stacks their syllables, with no space between them.
    apart = sum(
        upper.text == lower.text or upper.text.endswith(" ") or lower.text.startswith(" ")
        for upper, lower, *_ in stacks
    )
    if apart < len(stacks) / 4:
        return [events]
    layer_of = {event.order: i for stack in at_time.values() for i, event in enumerate(stack)}
    # Breaks and other signs are for every layer.
    return [[e for e in events if layer_of.get(e.order, i) == i] for i in range(depth)]


class _Track:
    """One track's words as a run of letters, since a copy may be split in other places."""

    def __init__(self, lines: list[Line]) -> None:
        self.times: list[Time] = []
        self.offsets: list[int] = []
        self.letters = ""
        for line in lines:
            for syllable in line.syllables:
                self.times.append(syllable.time)
                self.offsets.append(len(self.letters))
                self.letters += letters_of(syllable.shown)

    def likeness(self, line: Line) -> float:
        """From 0 to 1, where 1 is the same letters from about the same time."""
        letters = letters_of(line.shown)[:LETTERS_COMPARED]
        first = bisect_left(self.times, line.time - SLACK)
        last = min(bisect_right(self.times, line.time + SLACK), first + STARTS_TRIED)
        runs = [self.letters[start : start + len(letters)] for start in self.offsets[first:last]]
        if letters in runs:
            return 1
        return max((SequenceMatcher(None, letters, run).ratio() for run in runs), default=0)


def drop_doubles(tracks: list[list[Line]], state: ReaderState) -> list[list[Line]]:
    """The lines of each track that no earlier track has."""
    earlier: list[_Track] = []
    found = []
    for lines in tracks:
        likenesses = [max((track.likeness(line) for track in earlier), default=0) for line in lines]
        # In a copy, a line that is nearly the same has a slip. In a duet it is the other's own.
        is_copy = 1 in likenesses and sum(like >= ALIKE for like in likenesses) >= ALIKE * len(
            lines
        )
        limit = ALIKE if is_copy else 1
        kept = []
        for line, likeness in zip(lines, likenesses, strict=True):
            if likeness < limit:
                kept.append(line)
            elif likeness < 1:
                state.left_out(f'"{line.shown}", since another track has nearly the same words')
        if kept:
            earlier.append(_Track(kept))
        found.append(kept)
    return found
