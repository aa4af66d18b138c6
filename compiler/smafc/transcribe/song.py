"""A whole sheet as the text of a song."""

from __future__ import annotations

from itertools import accumulate, chain

from smafc.decompile.heading import credit_lines
from smafc.decompile.layout import braced
from smafc.media import charsets
from smafc.score.info import Name
from smafc.score.sheet import Bar, Sheet, SheetPart
from smafc.score.time import Time
from smafc.source.diagnostics import Report
from smafc.source.position import Position
from smafc.source.tuples import NamedTuple
from smafc.transcribe.chart import Chart
from smafc.transcribe.form import Visit
from smafc.transcribe.notation import Notation
from smafc.transcribe.sections import Playing, Section, arrange_lines, cut, mark_lines, playings
from smafc.transcribe.singers import choose_singers, name_unsung, roles
from smafc.transcribe.verses import rounds
from smafc.transcribe.words import Place, Words, lyrics_blocks


class Transcript(NamedTuple):
    """A song's text, and what it takes to find a moment of it in the score."""

    text: str  # Its lines are broken, but not yet indented.
    bars: list[tuple[Time, Bar]]  # as they are played, each with its start
    parts: dict[str, SheetPart]  # by their names in the text


def transcribe(sheet: Sheet, at: Position, report: Report) -> Transcript:
    """`at` stands for the whole file."""
    singers = choose_singers(sheet, at, report)
    by_round = rounds(sheet.bars, list(singers.values()))
    visits = list(chain(*by_round))
    _warn_of_unplayed(sheet, visits, at, report)
    lead = next(iter(singers.values()), None)
    sections = cut(sheet.bars, by_round, roles(lead) if lead else {})
    order = playings(sections, by_round)

    notation = Notation(sheet, [visit.bar for visit in visits], at, report)
    starts: list[Time] = [0, *accumulate(notation.frames[visit.bar].length for visit in visits)]
    lyrics: dict[Section, list[str]] = {section: [] for section in sections}
    for part, verses in singers.items():
        name_unsung(sheet, verses, visits, at, report)
        words = Words(verses, visits, starts, at)
        for section in sections:
            if any(words.voiced[bar] for bar in section.bars):
                for bar in section.bars:
                    notation.sing_only(part, bar, words.voiced[bar])
        for section, blocks in _verses(words, part, notation, list(chain(*order)), visits).items():
            lyrics[section] += lyrics_blocks(notation.names[part], blocks)

    credits = {role: [Name(text, at) for text in texts] for role, texts in sheet.credits.items()}
    chart = Chart(sheet, notation.frames, at, report)
    groups = [
        [*credit_lines(credits), *_charset_lines(lyrics), *notation.opening()],
        notation.declarations(),
        *(_section_lines(section, notation, chart, lyrics[section]) for section in sections),
        arrange_lines(sections, order),
    ]
    return Transcript(
        "\n\n".join("\n".join(lines) for lines in groups if lines) + "\n",
        [(start, sheet.bars[visit.bar]) for start, visit in zip(starts, visits, strict=False)],
        dict(zip(notation.names, sheet.parts, strict=True)),
    )


def _warn_of_unplayed(sheet: Sheet, visits: list[Visit], at: Position, report: Report) -> None:
    if unplayed := set(range(len(sheet.bars))) - {visit.bar for visit in visits}:
        message = f"bar {sheet.bars[min(unplayed)].number} is left out, since it is never played"
        if len(unplayed) > 1:
            message += f" ({len(unplayed)} bars in all)"
        report.warning(at, message, "check the score's endings and jumps")


def _charset_lines(lyrics: dict[Section, list[str]]) -> list[str]:
    """Words that XF cannot hold are kept whole for the targets that can."""
    text = "".join(chain(*lyrics.values()))
    codec = charsets.CODECS[charsets.choose([text])]
    return [] if charsets.holds(charsets.fit(text, codec), codec) else ["charset UTF8"]


def _verses(
    words: Words, part: int, notation: Notation, order: list[Playing], visits: list[Visit]
) -> dict[Section, list[list[str]]]:
    """The lines of words for each playing of each section."""
    slots: list[list[Place]] = []
    for playing in order:
        slots.append([])
        for index in playing.visits:
            bar, before = visits[index].bar, visits[index - 1].bar if index else None
            slots[-1] += ((bar, time) for time in notation.sung(part, bar, before))
    found: dict[Section, list[list[str]]] = {}
    for playing, lines in zip(order, words.blocks(order, slots), strict=True):
        found.setdefault(playing.section, []).append(lines)
    return found


def _section_lines(
    section: Section, notation: Notation, chart: Chart, lyrics: list[str]
) -> list[str]:
    lines = mark_lines(notation.sheet.bars[section.bars.start].rehearsal)
    if chords := chart.lines(section.bars):
        lines += braced("chords {", chords)
    parts = range(len(notation.names))
    sounding = [part for part in parts if not notation.is_silent(part, section.bars)]
    for part in sounding or [0]:  # Even a section of rests needs a part to give it its length.
        lines += braced(f"{notation.names[part]} {{", notation.text(part, section.bars))
    return [f"section {section.name} {{", *lines, *lyrics, "}"]
