"""Shows which syllable fell on which note, as a table with two rows to a bar."""

from __future__ import annotations

from itertools import groupby, zip_longest

from smafc.score.lyrics import Line, Underlay, notes_needed
from smafc.score.parts import Note
from smafc.score.time import WHOLE, Bar, Bars
from smafc.source.diagnostics import cell_width, counted, printable
from smafc.source.tuples import NamedTuple

MAX_COLUMNS = 12
NO_SYLLABLE = "?"
NO_NOTE = "no note"
EARLY = WHOLE // 128  # A note that is shifted ahead of a bar line by this much is still in its bar.


class Column(NamedTuple):
    """A note and what is sung to it. Where the counts differ, one of the two runs out."""

    note: Note | None
    sung: str


def bar_of(note: Note, bars: Bars) -> Bar:
    return bars.at(note.time + EARLY)


def columns(underlay: Underlay) -> list[Column]:
    sung = [text for line in underlay.lines for text in _sung(line)]
    return [Column(note, text or NO_SYLLABLE) for note, text in zip_longest(underlay.notes, sung)]


def _sung(line: Line) -> list[str]:
    """A text for each note that the line takes, much as the source has it."""
    texts = []
    for syllable in line.syllables:
        if not syllable.notes:
            continue
        text = syllable.shown
        if syllable.ruby:
            text += f"[{syllable.ruby}]"
        elif not text:  # A line that continues may open by holding.
            text = "_"
        elif not syllable.space and cell_width(text[-1:]) < 2:  # Wide scripts need no hyphen.
            text += "-"
        texts += [text, *["_"] * (syllable.notes - 1)]
    return texts


def table(shown: list[Column], bars: Bars) -> list[str]:
    def label_of(column: Column) -> str:
        if not column.note:
            return NO_NOTE
        number = bar_of(column.note, bars).number
        return f"bar {number}" if number else "pickup"

    margin = max((len(label_of(column)) for column in shown), default=0)
    rows = []
    for label, group in groupby(shown, label_of):
        in_bar = list(group)
        for start in range(0, len(in_bar), MAX_COLUMNS):
            notes, words = _rows(in_bar[start : start + MAX_COLUMNS])
            if label == NO_NOTE:
                rows.append(f"{label:{margin}}  {words}")
            else:
                rows += [f"{label:{margin}}  {notes}", f"{'':{margin}}  {words}"]
    return rows


def _rows(shown: list[Column]) -> tuple[str, str]:
    notes = words = ""
    for column in shown:
        note = printable(column.note.at.text) if column.note else ""
        sung = printable(column.sung)
        width = max(cell_width(note), cell_width(sung)) + 2
        notes += note + " " * (width - cell_width(note))
        words += sung + " " * (width - cell_width(sung))
    return notes.rstrip(), words.rstrip()


def listing(underlay: Underlay) -> list[str]:
    """A heading, then a table for each line, and one for the notes that are left over."""
    source = underlay.at.origin().source
    has_lines = source.name_place is None  # Nobody sees the text that a score becomes.
    place = f"{source.name}:{underlay.at.line}" if has_lines else source.name
    syllables = counted(notes_needed(underlay.lines), "syllable")
    notes = counted(len(underlay.notes), "note")
    rows = [f'{place}: part "{underlay.part}", {syllables} for {notes}']
    every, start = columns(underlay), 0
    for line in underlay.lines:
        end = start + notes_needed([line])
        rows.append(f"  line {line.at.line}: {line.shown}" if has_lines else f"  {line.shown}")
        rows += [f"    {row}" for row in table(every[start:end], underlay.bars)]
        start = end
    if every[start:]:
        rows.append("  notes with no syllable:")
        rows += [f"    {row}" for row in table(every[start:], underlay.bars)]
    return [printable(row) for row in rows]
