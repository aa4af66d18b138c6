"""Whose words are shown, and what the words say about the form."""

from __future__ import annotations

from itertools import groupby

from smafc.score.sheet import Sheet, place
from smafc.source.diagnostics import Report, counted
from smafc.source.position import Position
from smafc.transcribe.form import Visit
from smafc.transcribe.verses import Verses

SHORTEST_PASSAGE = 4  # bars that are worth a section as a verse or a chorus


def choose_singers(sheet: Sheet, at: Position, report: Report) -> dict[int, Verses]:
    """By the part's index. A screen cannot follow a choir, so parts must mostly take turns."""
    singers: dict[int, Verses] = {}
    busy: set[int] = set()
    for index, part in enumerate(sheet.parts):
        verses = Verses(part)
        bars = {bar for bar, _, _ in verses.printed}
        if 2 * len(bars & busy) > len(bars):
            message = f'the words of part "{part.name}" are left out: a part above sings with it'
            report.note(at, message)
        elif bars:
            singers[index] = verses
            busy |= bars
    return singers


def name_unsung(
    sheet: Sheet, verses: Verses, visits: list[Visit], at: Position, report: Report
) -> None:
    if lost := verses.lost(visits):
        bar, first = lost[0]
        where = place(verses.part, sheet.bars[bar])
        message = f'{where}: "{first.text}" is left out, since no pass sings it'
        if len(lost) > 1:
            message += f" ({counted(len(lost), 'syllable')} in all)"
        report.note(at, message)


def roles(verses: Verses) -> dict[int, str]:
    """The bars at which several verses give way to one chorus, or the other way round."""
    counts = {
        bar: len({verse for stack in stacks for verse in stack.by_verse})
        for bar, stacks in enumerate(verses.stacks)
        if stacks
    }
    found: dict[int, str] = {}
    last_role = ""
    for role, group in groupby(counts, key=lambda bar: "verse" if counts[bar] > 1 else "chorus"):
        bars = list(group)
        if len(bars) >= SHORTEST_PASSAGE and role != last_role:
            found[bars[0]] = last_role = role
    return found if "verse" in found.values() else {}
