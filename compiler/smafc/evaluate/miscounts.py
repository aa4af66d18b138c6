"""Says where lyrics and notes part company, when their counts differ.

Only the totals are known to be wrong. But a line of words mostly starts where a phrase of the tune
does, and after a slip the lines start beside those places. So each line is tried a few notes early
and late, and the reading that meets the most phrases with the fewest slips is taken for what was
meant.
"""

from __future__ import annotations

from itertools import accumulate

from smafc.evaluate.underlay import bar_of, columns, table
from smafc.score.lyrics import Line, Underlay, notes_needed
from smafc.score.time import QUARTER
from smafc.source.diagnostics import Fault, Report, counted
from smafc.source.position import Position
from smafc.source.tuples import NamedTuple

# Points for each sign that a line starts on a note.
IN_ANOTHER_VERSE = 8
AFTER_THE_LAST_NOTE = 8
AFTER_A_JUMP_BACK = 5  # to the start of a repeat or a pattern
AFTER_A_REST = 4
AFTER_A_LONG_NOTE = 3
ON_THE_FIRST_LINE_S_BEAT = 3
ON_A_NEW_SOURCE_LINE = 2
ON_A_BAR_LINE = 1
SLIP = -9  # for each line that a reading takes to be wrong
SMALL_SLIPS = range(-2, 3)  # in notes
MAX_SPARE_NOTES = 16  # that are shown after a line's own


class Reading(NamedTuple):
    """A guess at what the lines so far were meant to be. The greater of two is the better."""

    points: int
    first_wrong: int  # the index of a line, or the number of lines if none is wrong
    spare_notes: int  # of that line; negative if it has too few


def report_miscounts(wrong: list[Underlay], right: list[Underlay], report: Report) -> None:
    line_starts = {
        underlay.notes[start].at
        for underlay in right
        for start in _starts(_sung_lines(underlay))[:-1]
    }
    first_playings: dict[Position, Underlay] = {}
    for underlay in wrong:
        first_playings.setdefault(underlay.at, underlay)
    for underlay in first_playings.values():
        report.fault(_miscount(underlay, line_starts))


def _sung_lines(underlay: Underlay) -> list[Line]:
    return [line for line in underlay.lines if notes_needed([line])]


def _starts(lines: list[Line]) -> list[int]:
    """The index of each line's first note, and last of all the number of notes that they take."""
    return list(accumulate((notes_needed([line]) for line in lines), initial=0))


def _miscount(underlay: Underlay, line_starts: set[Position]) -> Fault:
    needed, notes = notes_needed(underlay.lines), len(underlay.notes)
    advice = 'split a word with "-", or hold a syllable over a note with "_"'
    if needed > notes:
        advice = 'remove a "-" or a "_", or add notes'
    elif underlay.lines[-1].singer == "message":
        advice = 'lines after "message" take no notes until a singer is named, such as "solo"'
    message = (
        f'these lyrics have {counted(needed, "syllable")}, but part "{underlay.part}" has'
        f" {counted(notes, 'note')}"
    )
    hints = [*_summary(underlay), *_first_wrong_line(underlay, line_starts), advice]
    hints.append("smafc check --lyrics shows every syllable under its note")
    return Fault(underlay.at, message, "\n".join(hints))


def _summary(underlay: Underlay) -> list[str]:
    lines, rows = _sung_lines(underlay), []
    for line, start in zip(lines, _starts(lines), strict=False):
        place = "has no notes left"
        if start < len(underlay.notes):
            place = f"starts in {bar_of(underlay.notes[start], underlay.bars)}"
        rows.append(f"line {line.at.line} ({counted(notes_needed([line]), 'syllable')}) {place}")
    return rows


def _first_wrong_line(underlay: Underlay, line_starts: set[Position]) -> list[str]:
    lines = _sung_lines(underlay)
    if not lines or not underlay.notes:
        return []
    starts = _starts(lines)
    _, index, spare = _best_reading(underlay, starts, line_starts)
    start, end = starts[index], starts[index + 1]
    heading = (
        f"line {lines[index].at.line} seems to be the first that goes wrong, with"
        f" {counted(end - start, 'syllable')} for {counted(end - start + spare, 'note')}:"
    )
    end += min(max(spare, 0), MAX_SPARE_NOTES)
    return [heading, *(f"  {row}" for row in table(columns(underlay)[start:end], underlay.bars))]


def _best_reading(underlay: Underlay, starts: list[int], line_starts: set[Position]) -> Reading:
    """A drift is how many notes later a line was meant to start than it does."""
    line_count, note_count = len(starts) - 1, len(underlay.notes)
    last_drift = note_count - starts[-1]
    drifts = {base + slip for base in (0, last_drift) for slip in SMALL_SLIPS}
    best = {0: Reading(0, line_count, 0)}  # by the next line's drift
    for index in range(line_count):
        start, end = starts[index], starts[index + 1]
        following = {}
        for drift in drifts | {note_count - end}:  # Any line may be the one that ends the tune.
            options = [
                _extended(reading, index, drift - before)
                for before, reading in best.items()
                if start + before <= end + drift <= note_count
            ]
            if options:
                reading = max(options)
                points = reading.points + _start_points(underlay, end + drift, line_starts)
                following[drift] = reading._replace(points=points)
        best = following
    return best[last_drift]


def _extended(reading: Reading, index: int, spare_notes: int) -> Reading:
    """With one more line."""
    if not spare_notes:
        return reading
    points = reading.points + SLIP - abs(spare_notes)
    if reading.first_wrong < index:
        return reading._replace(points=points)
    return Reading(points, index, spare_notes)


def _start_points(underlay: Underlay, index: int, line_starts: set[Position]) -> int:
    """How likely a line is to start on the note at this index."""
    notes, bars = underlay.notes, underlay.bars
    if index == len(notes):
        return AFTER_THE_LAST_NOTE
    if index == 0:
        return 0
    first, previous, note = notes[0], notes[index - 1], notes[index]
    bar = bar_of(note, bars)
    step = note.time - previous.time
    step_before = previous.time - notes[max(index - 2, 0)].time
    breaks_line = note.at.source.text.find("\n", previous.at.offset, note.at.offset) >= 0
    signs = [
        (note.at in line_starts, IN_ANOTHER_VERSE),
        (note.time - previous.end >= QUARTER // 2, AFTER_A_REST),
        (step > QUARTER and step > step_before, AFTER_A_LONG_NOTE),
        (bar.end - note.time == bar_of(first, bars).end - first.time, ON_THE_FIRST_LINE_S_BEAT),
        (note.at.offset < previous.at.offset, AFTER_A_JUMP_BACK),
        (breaks_line, ON_A_NEW_SOURCE_LINE),
        (bar != bar_of(previous, bars), ON_A_BAR_LINE),
    ]
    return sum(points for is_there, points in signs if is_there)
