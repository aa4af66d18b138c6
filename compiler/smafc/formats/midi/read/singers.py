"""Which part carries the tune of a track's words."""

from __future__ import annotations

import re
from bisect import bisect_left, bisect_right
from statistics import median

from smafc.score.lyrics import Line
from smafc.score.parts import Part
from smafc.score.time import QUARTER, Time

EXACT = QUARTER // 16
NEAR = QUARTER // 4  # Karaoke files often show a syllable a little before its note.
LOWEST_TUNE = 48  # A part that is mostly below this key is taken for the bass.
TUNE_NAME = re.compile("melod|vocal|voice|vox|voz|canto|chant|gesang|sing|tune|soprano")


class Candidate:
    """A part that might sing, and how well its notes go with some words."""

    def __init__(self, part: Part) -> None:
        self.part = part
        self.times = [note.time for note in part.notes]
        self.middle_key = median(note.key for note in part.notes)

    def count(self, start: Time, end: Time) -> int:
        return bisect_right(self.times, end) - bisect_left(self.times, start)

    def share_sung(self, lines: list[Line], slack: Time) -> float:
        """The share of the syllables that start with a note."""
        times = [syllable.time for line in lines for syllable in line.syllables]
        return sum(self.count(time - slack, time + slack) > 0 for time in times) / len(times)

    def share_used(self, lines: list[Line]) -> float:
        """Syllables to each note: near 1 for a tune, and less for chords and runs."""
        notes = sum(self.count(line.time - NEAR, line.syllables[-1].time + EXACT) for line in lines)
        return min(sum(len(line.syllables) for line in lines) / max(notes, 1), 1)

    def could_sing(self, lines: list[Line]) -> bool:
        """A bass meets many syllables by chance, so it must meet nearly all."""
        needed = 0.95 if self.middle_key < LOWEST_TUNE else 0.7
        return self.share_sung(lines, NEAR) >= needed

    def merit(self, lines: list[Line]) -> float:
        merit = 2 * self.share_sung(lines, NEAR) + self.share_sung(lines, EXACT)
        merit += self.share_used(lines)
        if TUNE_NAME.search(self.part.name):
            merit += 0.3
        if self.middle_key < LOWEST_TUNE:
            merit -= 0.7
        return merit


def give_to_parts(
    lines: list[Line], candidates: list[Candidate], named: list[Candidate], beside: list[Candidate]
) -> None:
    """Name each line's part, if any part fits.

    `named` are on the channels of XF's lyrics header, and `beside` in the same track as the words.
    """
    sung = [line for line in lines if line.singer != "message"]
    if not sung:
        return
    # Two singers who take turns in one track may each have half of the lines.
    able = named or [
        candidate
        for candidate in candidates
        if candidate.could_sing(sung) or _has_own_lines(candidate, sung)
    ]
    if not able:
        return
    own_track = [c for c in able if c in beside and c.share_sung(sung, NEAR) >= 0.9]
    if len(beside) == len(candidates):
        own_track = []
    main = max(own_track or able, key=lambda candidate: candidate.merit(sung))
    for line in sung:
        singer = main
        if main.share_sung([line], NEAR) < 0.7:
            others = [c for c in named if c.share_sung([line], NEAR) == 1]
            others = others or [c for c in named or candidates if _is_tune_of(c, line)]
            singer = max(others, key=lambda candidate: candidate.merit([line]), default=main)
        line.part = singer.part.name


def _is_tune_of(candidate: Candidate, line: Line) -> bool:
    """Whether one line alone is proof enough."""
    return (
        len(line.syllables) >= 3
        and candidate.share_sung([line], EXACT) == 1
        and candidate.share_used([line]) >= 0.6
        and candidate.middle_key >= LOWEST_TUNE
    )


def _has_own_lines(candidate: Candidate, lines: list[Line]) -> bool:
    return sum(_is_tune_of(candidate, line) for line in lines) >= len(lines) / 3
