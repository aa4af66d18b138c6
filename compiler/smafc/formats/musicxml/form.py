"""The signs that say in what order bars are played. They hold for every part."""

from __future__ import annotations

import re
from xml.etree.ElementTree import Element

from smafc.formats.musicxml.directions import words_of
from smafc.formats.musicxml.place import decimal, one_line, whole
from smafc.score.record import field, record
from smafc.score.sheet import Bar
from smafc.score.time import Time

MAX_PASS = 99
DOUBLE_BAR_LINES = ("light-light", "light-heavy", "heavy-light", "heavy-heavy")
DA_CAPO = re.compile(r"\b(D\. ?C\b|DC al\b|^DC$|(?i:da capo))")
DAL_SEGNO = re.compile(r"\b(D\. ?S\b|DS al\b|^DS$|(?i:d[ae]l segno))")
TO_CODA = re.compile(r"(?i)^\W*(to|al|alla|zur)( coda\b|\W*$)")
FINE = re.compile(r"(?i)\W*fine\W*")
CODA = re.compile(r"(?i)\W*coda\W*")


@record
class Form:
    """The bars, and the coda signs whose meaning shows only when all have been seen."""

    bars: list[Bar]
    coda_signs: set[int] = field(default_factory=set)  # the index of the bar after each
    coda_words: set[int] = field(default_factory=set)

    def add_bar_line(self, line: Element, index: int) -> None:
        is_left = line.get("location") == "left"
        following = index if is_left else index + 1
        before, after = self._bar(following - 1), self._bar(following)
        if line.get("location") != "middle":
            before.double_bar |= one_line(line.findtext("bar-style")) in DOUBLE_BAR_LINES
        for repeat in line.findall("repeat"):
            if repeat.get("direction") == "forward":
                # Some files leave out the location of a line that opens its bar.
                (after if line.get("location") == "right" else self.bars[index]).repeat_start = True
            else:
                before.repeat_end = True
                before.repeat_times = max(whole(repeat.get("times"), 0), 0) or before.repeat_times
                before.repeat_after_jump |= repeat.get("after-jump") == "yes"
        for ending in line.findall("ending"):
            if ending.get("type") == "start":
                passes = _passes(ending.get("number", "")) or _passes(ending.text or "")
                self.bars[index].ending_start = passes or self._next_pass(index)
            else:
                self.bars[index].ending_stop = True
        if line.find("segno") is not None:
            after.segno = line.get("segno", "")
        if line.find("coda") is not None:
            self.coda_signs.add(following)

    def add_direction(self, direction: Element, index: int, time: Time, measure: Element) -> None:
        """Many files have only the words and signs, with no <sound> that says what they mean."""
        bar = self.bars[index]
        if rehearsal := one_line(direction.findtext("direction-type/rehearsal")):
            bar.rehearsal = bar.rehearsal or rehearsal
        sound = direction.find("sound")
        if sound is not None and {"dacapo", "dalsegno", "tocoda", "coda"} & sound.attrib.keys():
            return
        text = words_of(direction)
        coda = direction.find("direction-type/coda")
        if DA_CAPO.search(text):
            bar.da_capo = True
        elif DAL_SEGNO.search(text):
            bar.dal_segno = bar.dal_segno or ""
        elif TO_CODA.search(text) and (coda is not None or "coda" in text.lower()):
            bar.to_coda = bar.to_coda or ""
        elif FINE.fullmatch(text):
            bar.fine = True
        elif direction.find("direction-type/segno") is not None:
            if sound is None or "segno" not in sound.attrib:
                signed = self._bar(index + 1) if time >= bar.length > 0 else bar
                signed.segno = signed.segno or ""
        elif coda is not None:
            self.coda_signs.add(index + 1 if time or _is_on_the_right(coda, measure) else index)
        elif CODA.fullmatch(text):
            self.coda_words.add(index)

    def add_sound(self, sound: Element, index: int) -> None:
        bar = self.bars[index]
        bar.segno = sound.get("segno", bar.segno)
        bar.coda = sound.get("coda", bar.coda)
        bar.dal_segno = sound.get("dalsegno", bar.dal_segno)
        bar.to_coda = sound.get("tocoda", bar.to_coda)
        bar.da_capo |= sound.get("dacapo") == "yes"
        bar.fine |= sound.get("fine", "no") != "no"
        bar.repeat_start |= sound.get("forward-repeat") == "yes"

    def settle_codas(self) -> None:
        """The same sign marks where to leave and where to arrive. The last is the arrival."""
        stated = {index for index, bar in enumerate(self.bars) if bar.coda is not None}
        leaves = any(bar.to_coda is not None for bar in self.bars)
        signs = sorted(index for index in self.coda_signs | stated if index < len(self.bars))
        if self.coda_words and (leaves or signs) and max(self.coda_words) > max(signs, default=0):
            signs.append(max(self.coda_words))
        if not signs:
            return
        *departures, arrival = signs
        self.bars[arrival].coda = self.bars[arrival].coda or ""
        if departures and not leaves:
            self._bar(departures[0]).coda = None
            self._bar(departures[0] - 1).to_coda = self.bars[arrival].coda

    def _bar(self, index: int) -> Bar:
        """Beyond either end there is a bar that nobody sees."""
        return self.bars[index] if 0 <= index < len(self.bars) else Bar("")

    def _next_pass(self, index: int) -> tuple[int, ...]:
        """For an ending that has no number."""
        return (2,) if self._bar(index - 1).repeat_end else (1,)


def _passes(text: str) -> tuple[int, ...]:
    """From "1, 2" or "1.-3."."""
    passes: set[int] = set()
    for first, last in re.findall(r"([0-9]{1,4})(?:\.? ?[-–] ?([0-9]{1,4}))?", text):
        passes.update(range(max(int(first), 1), min(int(last or first), MAX_PASS) + 1))
    return tuple(sorted(passes))


def _is_on_the_right(sign: Element, measure: Element) -> bool:
    across, width = decimal(sign.get("default-x")), decimal(measure.get("width"))
    return across is not None and width is not None and 2 * across > width
