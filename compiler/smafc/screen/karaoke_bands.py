"""Shares out the screen's height: a band of rows for each singer, under room for a count-in."""

from __future__ import annotations

from collections import Counter
from itertools import pairwise

from smafc.score.lyrics import UNSUNG, Line, without_doubles
from smafc.score.record import replace
from smafc.score.song import Score
from smafc.screen.karaoke_rows import Row
from smafc.source.tuples import NamedTuple

Voice = tuple[str, str]  # a part, and who sings it
SetLine = list[Row]  # a line, in its rows

TOGETHER = ("chorus", "mixed")
USUAL_ROWS = 4
DUET_ROWS = 2  # for each singer: the row that is sung, and the next


class Band(NamedTuple):
    """Rows that a voice has to itself. One with no voice is for everyone."""

    voice: Voice | None
    count_in_top: int
    tops: range  # of each row, in pixels


class Heights(NamedTuple):
    """In pixels."""

    screen: int
    row: int
    count_in: int


def voice_of(line: Line) -> Voice:
    return line.part, line.singer


def lines_to_show(score: Score) -> list[Line]:
    """In order of time. In a MIDI file a line's part is a guess, and alone makes no duet."""
    lines = sorted(without_doubles(score.lines), key=lambda line: line.time)
    sung = [line for line in lines if line.singer not in UNSUNG]
    at_once = any(after.time < before.syllables[-1].time for before, after in pairwise(sung))
    if score.converted and not at_once:
        return [replace(line, part="") for line in lines]
    return lines


def _overlap(lines: list[SetLine]) -> bool:
    return any(after[0].time < before[-1].end for before, after in pairwise(lines))


def duet_voices(lines: list[Line], most: int) -> list[Voice]:
    """From the top down, with those who sing together in the middle. A solo song has none."""
    counts = Counter(voice_of(line) for line in lines if line.singer not in UNSUNG)
    alone = [(part, singer) for part, singer in counts if singer not in TOGETHER]
    if most < 2 or (len(alone) < 2 and len({part for part, _ in counts}) < 2):
        return []
    kept = sorted(counts, key=lambda voice: (voice not in alone, -counts[voice]))[:most]
    singers = [voice for voice in alone if voice in kept]
    groups = [voice for voice in kept if voice not in alone]
    return singers[:1] + groups + singers[1:]


def _rows_wanted(lines: list[SetLine], voice: Voice | None) -> int:
    """Enough for any line and the one after it."""
    counts = [len(rows) for rows in lines if voice in (None, voice_of(rows[0].line))]
    fewest = DUET_ROWS if voice else USUAL_ROWS
    return max([fewest, *counts, *map(sum, pairwise(counts))])


def _row_counts(
    lines: list[SetLine], rows: int, heights: Heights, has_screen: bool
) -> dict[Voice | None, int]:
    """By voice. `rows` is the song's own choice for all of them together, or 0."""
    sung = [line for line in lines if line[0].line.singer not in UNSUNG]
    if rows:
        most = rows // DUET_ROWS
    else:
        most = heights.screen // (DUET_ROWS * heights.row + heights.count_in)
    if _overlap(sung):  # Then one row each is better than taking turns.
        most = max(most, min(rows or heights.screen // heights.row, 2))
    voices: list[Voice | None] = [*duet_voices([line[0].line for line in sung], most)] or [None]
    counts = {voice: _rows_wanted(lines, voice) for voice in voices}
    room = (heights.screen - len(voices) * heights.count_in) // heights.row
    if not has_screen:
        room = min(room, max(USUAL_ROWS, DUET_ROWS * len(voices)))
    total = rows or max(min(sum(counts.values()), room), len(voices))
    while sum(counts.values()) > total:
        counts[max(counts, key=counts.__getitem__)] -= 1
    while sum(counts.values()) < total:
        counts[min(counts, key=counts.__getitem__)] += 1
    return counts


def bands_for(lines: list[SetLine], rows: int, heights: Heights, has_screen: bool) -> list[Band]:
    """Words that have the screen to themselves stand in its middle, and others at its foot."""
    counts = _row_counts(lines, rows, heights, has_screen)
    spare = heights.screen - sum(counts.values()) * heights.row
    count_in = min(heights.count_in, spare // len(counts))
    top = spare - len(counts) * count_in
    if has_screen and not rows:
        top //= 2
    bands = []
    for voice, count in counts.items():
        bottom = top + count_in + count * heights.row
        bands.append(Band(voice, top, range(top + count_in, bottom, heights.row)))
        top = bottom
    return bands


def shared_band(rows: int, heights: Heights) -> Band:
    """For more words than the singers' own bands hold: `rows`, or else the whole screen."""
    top = heights.screen - (rows or heights.screen // heights.row) * heights.row
    return Band(None, max(top - heights.count_in, 0), range(top, heights.screen, heights.row))
