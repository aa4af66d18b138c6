"""Gives the syllables of a lyrics block to a part's notes."""

from __future__ import annotations

from smafc.evaluate import values
from smafc.evaluate.state import Verse
from smafc.evaluate.syllables import split_line, whole_line
from smafc.score.lyrics import SINGERS, UNSUNG, Line
from smafc.score.parts import Note
from smafc.score.song import Score
from smafc.source.diagnostics import Fault, Report, counted
from smafc.syntax.tree import Token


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
    layout: dict[str, Token] = {}
    previous = None
    for word in verse.block.body:
        assert isinstance(word, Token)
        if word.type != "STRING":
            names = {name: name for name in ["page", "indent", *SINGERS]}
            name = values.lookup(
                word, "lyrics keyword", names, 'each line of words goes in quotes: "Twin-kle"'
            )
            if name in SINGERS:
                singer = name
            else:
                layout[name] = word
            continue
        syllables = [whole_line(word)] if singer in whole else split_line(word, previous)
        if syllables and (syllables[0].shown or syllables[0].notes):
            lines.append(
                Line(syllables, word.at, verse.part, singer, "page" in layout, "indent" in layout)
            )
            layout = {}
            previous = previous if singer in whole else syllables[-1]
    return lines


def _needed(lines: list[Line]) -> int:
    return sum(syllable.notes for line in lines for syllable in line.syllables)


def _align(verse: Verse, score: Score, singers: dict[str, str]) -> list[Line]:
    singer = singers.get(verse.part, "")
    lines = _read(verse, singer, ("message",))
    if verse.notes is None:
        return []
    # Speech is timed by notes if the part has notes for it, and is otherwise shown whole.
    if _needed(lines) != len(verse.notes) and any(line.singer == "spoken" for line in lines):
        untimed = _read(verse, singer, UNSUNG)
        lines = untimed if _needed(untimed) == len(verse.notes) else lines
    if _needed(lines) != len(verse.notes) and any(line.singer != "message" for line in lines):
        raise _miscount(verse, lines, verse.notes, score)
    index, time = 0, verse.start
    for line in lines:
        for syllable in line.syllables:
            if syllable.notes:
                syllable.time = verse.notes[index].time
                index += syllable.notes
                syllable.end = time = verse.notes[index - 1].end
            else:
                syllable.end = verse.notes[index].time if index < len(verse.notes) else verse.end
                syllable.end = verse.end if not _needed(lines) else syllable.end
                syllable.time = min(time, syllable.end)
        if line.singer not in UNSUNG:
            singers[verse.part] = line.singer
    return lines


def _miscount(verse: Verse, lines: list[Line], notes: list[Note], score: Score) -> Fault:
    starts, index = [], 0
    for line in lines:
        if count := _needed([line]):
            place = (
                f"starts in {score.bars.at(notes[index].time)}"
                if index < len(notes)
                else "has no notes left"
            )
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
