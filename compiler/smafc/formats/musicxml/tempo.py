"""Tempos: those that a score gives as numbers, and else those of its words."""

from __future__ import annotations

import re
import unicodedata
from fractions import Fraction
from xml.etree.ElementTree import Element

from smafc.formats.musicxml.directions import words_of
from smafc.formats.musicxml.lengths import written_value
from smafc.formats.musicxml.place import Place
from smafc.score.sheet import Bar, Sheet, TempoMark, Words
from smafc.score.time import DEFAULT_TEMPO, QUARTER, Time
from smafc.source.diagnostics import Report
from smafc.source.library import table
from smafc.source.position import Position

SLOWEST, FASTEST = 4, 1000  # quarter notes a minute
NUMBER = r"[0-9]{1,4}(?:\.[0-9]{1,6})?"
# In quarter notes. The last three are a music font's.
BEAT_SIGNS = {"♩": 1, "q": 1, "♪": 0.5, "\ueca3": 2, "\ueca5": 1, "\ueca7": 0.5}
METRONOME_IN_WORDS = re.compile(
    rf"(?<!\w)([{''.join(BEAT_SIGNS)}]) ?([.\uecb7]?) ?=[ a-z.]{{0,8}}({NUMBER})"
)
OPENING_BARS = 2  # A tempo often stands over the first full bar, after a pickup.


def add_tempo(bar: Bar, time: Time, quarters: Fraction | int | None, place: Place) -> None:
    """The first that is stated at one time holds, since parts repeat it."""
    if not quarters or any(mark.time == time for mark in bar.tempos):
        return
    if SLOWEST <= quarters <= FASTEST:
        bar.tempos.append(TempoMark(time, round(Fraction(quarters), 2)))
    else:
        place.left_out(f"tempos below {SLOWEST} or above {FASTEST}")


def metronome_tempo(direction: Element, place: Place) -> Fraction | None:
    metronome = direction.find("direction-type/metronome")
    if metronome is None:
        found = METRONOME_IN_WORDS.search(words_of(direction))
        if not found:
            return None
        sign, dot, count = found.groups()
        return Fraction(count) * Fraction(BEAT_SIGNS[sign]) * (Fraction(3, 2) if dot else 1)
    beat = written_value(metronome, "beat-unit", "beat-unit-dot")
    number = re.search(NUMBER, metronome.findtext("per-minute", ""))
    if beat and number:
        return Fraction(number[0]) * beat / QUARTER
    if direction.find("sound[@tempo]") is None:
        place.left_out("metronome marks that give no number")
    return None


def settle_tempos(sheet: Sheet, at: Position, report: Report) -> None:
    """Sees that the first bar opens with a tempo, and says so if the score gave none."""
    if not any(bar.tempos for bar in sheet.bars):
        _follow_later_words(sheet)
    opening = sheet.bars[:OPENING_BARS]
    first = opening[0]
    if any(mark.time == 0 for mark in first.tempos):
        return
    stated = [mark.quarters for bar in opening for mark in bar.tempos]
    words = [each for index in range(len(opening)) for each in _tempo_words(sheet, index)]
    if stated:
        quarters = stated[0]
    elif words:
        word, quarters = words[0]
        message = f'the score opens with no tempo in numbers, so "{word.text}" is taken as'
        report.note(at, f"{message} tempo {quarters}")
    else:
        quarters = Fraction(60_000_000, DEFAULT_TEMPO)
        report.note(at, f"the score opens with no tempo, so it gets the default, tempo {quarters}")
    first.tempos.insert(0, TempoMark(0, quarters))


def _follow_later_words(sheet: Sheet) -> None:
    for index, bar in enumerate(sheet.bars):
        if index >= OPENING_BARS:
            marks = [TempoMark(word.time, speed) for word, speed in _tempo_words(sheet, index)]
            bar.tempos = marks[:1]


def _tempo_words(sheet: Sheet, index: int) -> list[tuple[Words, Fraction]]:
    found = []
    for part in sheet.parts:
        for words in part.bars[index].words:
            if quarters := _tempo_of(words.text):
                found.append((words, Fraction(quarters)))
    return found


def _tempo_of(text: str) -> int | None:
    """That of the first tempo word in a short text. A sentence is about something else."""
    plain = unicodedata.normalize("NFKD", text.casefold()).encode("ascii", "ignore").decode()
    words = re.findall("[a-z]+", plain)
    if len(words) > 8:
        return None
    tempos: dict[str, int] = table("tempo_words")
    for index, word in enumerate(words):
        if quarters := tempos.get(" ".join(words[index : index + 2])) or tempos.get(word):
            return quarters
    return None
