"""Gives the syllables of a lyrics block to a part's notes."""

from __future__ import annotations

from itertools import pairwise

from smafc.evaluate import values
from smafc.evaluate.state import Verse
from smafc.evaluate.syllables import split_line, whole_line
from smafc.media.charsets import CODECS
from smafc.score.lyrics import SINGERS, UNSUNG, Line, Syllable, Underlay, notes_needed
from smafc.score.parts import Note
from smafc.score.record import replace
from smafc.score.song import Score
from smafc.source.diagnostics import Fault, Report
from smafc.source.lazy import lazy
from smafc.source.tuples import NamedTuple
from smafc.syntax.tree import Token

_report_miscounts = lazy("smafc.evaluate.miscounts:report_miscounts")


class _Manner(NamedTuple):
    """What a part's words keep from one block to the next."""

    singer: str = ""
    charset: str = ""


def align(sections: list[list[Verse]], score: Score, report: Report) -> None:
    manners: dict[str, _Manner] = {}  # by part
    for verses in sections:
        lines: list[Line] = []
        for verse in verses:
            with report.catching():
                for line in _align(verse, score, manners, report):
                    if line.continues:
                        _continue_line(line, score.lines, lines)
                    else:
                        lines.append(line)
        lines.sort(key=lambda line: line.time)
        if lines:
            lines[0].page = True
        score.lines += lines
    # These wait until now, since the verses that fit show where the tune's lines start.
    if wrong := [underlay for underlay in score.underlays if not _fits(underlay)]:
        _report_miscounts(wrong, list(filter(_fits, score.underlays)), report)


def _continue_line(line: Line, earlier: list[Line], in_section: list[Line]) -> None:
    """Joins it to its part's last line, or lets it stand alone if there is none."""
    held, *syllables = line.syllables
    for lines in (in_section, earlier):
        for index in reversed(range(len(lines))):
            before = lines[index]
            if before.part == line.part and before.singer != "message":
                if line.charset != before.charset:
                    message = "the character set cannot change in the middle of a line"
                    raise Fault(line.at, message, "say charset before the line, or remove continue")
                *opening, last = before.syllables
                if held.notes and held.time <= last.end:
                    last = replace(last, end=held.end, notes=last.notes + held.notes)
                lines[index] = replace(before, syllables=[*opening, last, *syllables])
                return
    if syllables:
        in_section.append(replace(line, syllables=syllables))


def _fits(underlay: Underlay) -> bool:
    is_unsung = all(line.singer == "message" for line in underlay.lines)
    return is_unsung or notes_needed(underlay.lines) == len(underlay.notes)


def _read(
    verse: Verse, manner: _Manner, whole: tuple[str, ...], short_readings: bool = False
) -> list[Line]:
    """Lines of the singers in `whole` take no notes."""
    lines: list[Line] = []
    layout: set[str] = set()  # of the next line
    singer, charset = manner
    previous = None
    words = iter(verse.block.body)
    for word in words:
        if word.type != "STRING":
            names = {name: name for name in ["page", "indent", "continue", "charset", *SINGERS]}
            name = values.lookup(
                word, "lyrics keyword", names, 'each line of words goes in quotes: "Twin-kle"'
            )
            if name in SINGERS:
                singer = name
            elif name == "charset":
                charset = _charset(word, next(words, None))
            else:
                layout.add(name)
            continue
        continues = "continue" in layout and singer not in whole
        if singer in whole:
            syllables = [whole_line(word)]
        elif continues:
            held = Syllable("", word.at, notes=0, space=True)  # takes the notes of a leading _
            syllables = [held, *split_line(word, held, short_readings)]
        else:
            syllables = split_line(word, previous, short_readings)
        if any(syllable.shown or syllable.notes for syllable in syllables):
            page, indent = "page" in layout, "indent" in layout
            line = Line(syllables, word.at, verse.part, singer, page, indent, continues, charset)
            lines.append(line)
            layout = set()
            if singer not in whole:
                previous = syllables[-1]
    return lines


def _charset(keyword: Token, name: Token | None) -> str:
    if name is None or name.type == "STRING":
        raise Fault(keyword.at, "charset needs the name of a character set", "write charset JP")
    if name.text.upper() == "UTF8":
        raise Fault(name.at, "UTF8 is for a whole song", "say charset UTF8 at the top level")
    return values.choice(name, "character set", CODECS)


def _fitting(verse: Verse, manner: _Manner, notes: int, report: Report) -> list[Line] | None:
    """The lines, read in a way that gives them this many notes.

    Speech is timed by notes if the part has notes for it, and is otherwise shown whole.
    """
    has_readings = any("[(" in word.text for word in verse.block.body)
    for short_readings in (True, False) if has_readings else (False,):
        for whole in (("message",), UNSUNG):
            lines = _read(verse, manner, whole, short_readings)
            if notes_needed(lines) == notes:
                if short_readings:
                    _warn_of_short_readings(lines, _read(verse, manner, whole), report)
                return lines
    return None


def _warn_of_short_readings(lines: list[Line], usual: list[Line], report: Report) -> None:
    for line, other in zip(lines, usual, strict=True):
        if len(line.syllables) != len(other.syllables):
            message = "a reading in this line is taken for the last of its kanji alone"
            hint = (
                "the part has a note for each kanji before that one; if that is meant, part them"
                ' with "-": 毎-日[(に-ち)]'
            )
            report.warning(line.at, message, hint)


def _align(verse: Verse, score: Score, manners: dict[str, _Manner], report: Report) -> list[Line]:
    manner = manners.get(verse.part, _Manner())
    if verse.notes is None:
        _read(verse, manner, ("message",))  # for its own errors
        return []
    lines = _fitting(verse, manner, len(verse.notes), report) or _read(verse, manner, ("message",))
    underlay = Underlay(verse.block.at, verse.part, lines, verse.notes, score.bars)
    score.underlays.append(underlay)
    if not _fits(underlay):
        return []
    _time_syllables(lines, verse, verse.notes)
    for line in lines:
        if line.singer not in UNSUNG:
            manner = manner._replace(singer=line.singer)
    for keyword, name in pairwise(verse.block.body):  # It may follow the last line.
        if keyword.text.lower() == "charset":
            manner = manner._replace(charset=_charset(keyword, name))
    manners[verse.part] = manner
    return lines


def _time_syllables(lines: list[Line], verse: Verse, notes: list[Note]) -> None:
    """One that takes no note fills the gap up to the next sung note, or to the verse's end."""
    sung = notes_needed(lines)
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
