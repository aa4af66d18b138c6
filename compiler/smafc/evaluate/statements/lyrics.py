"""Gives the syllables of a lyrics block to a part's notes."""

from __future__ import annotations

from smafc.evaluate import values
from smafc.evaluate.state import Verse
from smafc.evaluate.syllables import split_line, whole_line
from smafc.score.lyrics import SINGERS, UNSUNG, Line
from smafc.score.parts import Note
from smafc.score.song import Score
from smafc.source.diagnostics import Fault, Report, counted


def align(verses: list[Verse], score: Score, singers: dict[str, str], report: Report) -> None:
    """The verses are those of one section. `singers` remembers who last sang each part."""
    lines: list[Line] = []
    for verse in verses:
        with report.catching():
            lines += _align(verse, score, singers)
    lines.sort(key=lambda line: line.time)
    if lines:
        lines[0].page = True
    score.lines += lines


def _read(verse: Verse, singer: str, whole: tuple[str, ...]) -> list[Line]:
    """Lines of the singers in `whole` take no notes."""
    lines: list[Line] = []
    layout: set[str] = set()  # of the next line
    previous = None
    for word in verse.block.body:
        if word.type != "STRING":
            names = {name: name for name in ["page", "indent", *SINGERS]}
            name = values.lookup(
                word, "lyrics keyword", names, 'each line of words goes in quotes: "Twin-kle"'
            )
            if name in SINGERS:
                singer = name
            else:
                layout.add(name)
            continue
        syllables = [whole_line(word)] if singer in whole else split_line(word, previous)
        if syllables and (syllables[0].shown or syllables[0].notes):
            lines.append(
                Line(syllables, word.at, verse.part, singer, "page" in layout, "indent" in layout)
            )
            layout = set()
            if singer not in whole:
                previous = syllables[-1]
    return lines


def _notes_needed(lines: list[Line]) -> int:
    return sum(syllable.notes for line in lines for syllable in line.syllables)


def _align(verse: Verse, score: Score, singers: dict[str, str]) -> list[Line]:
    singer = singers.get(verse.part, "")
    lines = _read(verse, singer, ("message",))
    if verse.notes is None:
        return []
    # Speech is timed by notes if the part has notes for it, and is otherwise shown whole.
    if _notes_needed(lines) != len(verse.notes) and any(line.singer == "spoken" for line in lines):
        untimed = _read(verse, singer, UNSUNG)
        if _notes_needed(untimed) == len(verse.notes):
            lines = untimed
    if _notes_needed(lines) != len(verse.notes) and any(line.singer != "message" for line in lines):
        raise _miscount(verse, lines, verse.notes, score)
    _time_syllables(lines, verse, verse.notes)
    for line in lines:
        if line.singer not in UNSUNG:
            singers[verse.part] = line.singer
    return lines


def _time_syllables(lines: list[Line], verse: Verse, notes: list[Note]) -> None:
    """One that takes no note fills the gap up to the next sung note, or to the verse's end."""
    sung = _notes_needed(lines)
    index, time = 0, verse.start
    for line in lines:
        for syllable in line.syllables:
            if syllable.notes:
                syllable.time = notes[index].time
                index += syllable.notes
                syllable.end = time = notes[index - 1].end
            else:
                syllable.end = notes[index].time if sung and index < len(notes) else verse.end
                syllable.time = min(time, syllable.end)


def _miscount(verse: Verse, lines: list[Line], notes: list[Note], score: Score) -> Fault:
    starts, index = [], 0
    for line in lines:
        if count := _notes_needed([line]):
            place = "has no notes left"
            if index < len(notes):
                place = f"starts in {score.bars.at(notes[index].time)}"
            starts.append(f"line {line.at.line} ({counted(count, 'syllable')}) {place}")
            index += count
    advice = 'split a word with "-", or hold a syllable over a note with "_"'
    if index > len(notes):
        advice = 'remove a "-" or a "_", or add notes'
    elif lines[-1].singer == "message":
        advice = 'lines after "message" take no notes until a singer is named, such as "solo"'
    message = (
        f'these lyrics have {counted(index, "syllable")}, but part "{verse.part}" has'
        f" {counted(len(notes), 'note')}"
    )
    return Fault(verse.block.at, message, "\n".join([*starts, advice]))
