"""Which verse is sung when, and how often the song is played to get through them all."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from itertools import chain, groupby, pairwise

from smafc.score.sheet import Bar, Note, SheetPart, Syllable
from smafc.score.time import Time
from smafc.source.tuples import NamedTuple
from smafc.transcribe.form import Visit, play_through

# So many syllables in a row that a verse lacks are a chorus. Fewer are a difference of rhythm.
SHORTEST_CHORUS = 6
# A verse with fewer syllables than this, in a much longer song, is only another wording.
SHORTEST_VERSE = 12


class Stack(NamedTuple):
    """The syllables that stand one above another at one time in a bar."""

    note: Note
    by_verse: dict[str, Syllable]


class Sung(NamedTuple):
    """A syllable in the order of play."""

    visit: int  # an index into the visits
    note: Note
    syllable: Syllable


Placed = tuple[int, Stack]  # with the index of its visit
Printed = tuple[int, Time, str]  # a syllable on the page: its bar, time and verse


def _verse_order(verse: str) -> tuple[bool, int, str]:
    """Some programs write "part1verse2" and "part1chorus" for a number."""
    number = re.search(r"[0-9]{1,9}$", verse)
    return not number or "chorus" in verse, int(number[0]) if number else 0, verse


def _has_text(syllable: Syllable) -> bool:
    """A dash or a line by itself only holds the syllable before."""
    return any(character not in "-_‿" and not character.isspace() for character in syllable.text)


def _stacks(voices: dict[str, list[Note]]) -> list[Stack]:
    """Where two voices have words at once, the first is taken."""
    found: dict[Time, Stack] = {}
    for notes in voices.values():
        for note in sorted(notes, key=lambda note: note.grace):
            for syllable in note.syllables:
                if not _has_text(syllable):
                    continue
                stack = found.setdefault(note.time, Stack(note, {}))
                stack.by_verse.setdefault(syllable.verse, syllable)
        for note in reversed(notes):
            if note.grace and note.time in found:
                _prefix_grace(found[note.time], note)
    return [found[time] for time in sorted(found)]


def _prefix_grace(stack: Stack, grace: Note) -> None:
    """A grace note takes no syllable, so its words join those of the note that it leads to."""
    for syllable in grace.syllables:
        main = stack.by_verse.get(syllable.verse)
        if main and main is not syllable and _has_text(syllable):
            gap = "" if syllable.hyphen else " "
            stack.by_verse[syllable.verse] = main._replace(text=syllable.text + gap + main.text)


class Verses:
    """The words of one part."""

    def __init__(self, part: SheetPart) -> None:
        self.part = part
        self.stacks = [_stacks(bar.voices) for bar in part.bars]
        self.printed: set[Printed] = {
            (bar, stack.note.time, verse)
            for bar, stacks in enumerate(self.stacks)
            for stack in stacks
            for verse in stack.by_verse
        }
        self.sizes = Counter(verse for _, _, verse in self.printed)
        self.names = sorted(self.sizes, key=_verse_order)

    def sung(self, visits: list[Visit]) -> list[Sung]:
        found: list[Sung] = []
        for turn, group in groupby(enumerate(visits), key=lambda pair: pair[1].turn):
            placed = [(n, stack) for n, visit in group for stack in self.stacks[visit.bar]]
            found += self._sing(placed, self.names, turn, visits)
        return found

    def _sing(
        self, placed: list[Placed], names: list[str], turn: int, visits: list[Visit]
    ) -> list[Sung]:
        """The turn's own verse, and where that leaves a gap, what the others have there."""
        if not placed:
            return []
        verse = names[(turn - 1) % len(names)]
        found: list[Sung] = []
        for has_verse, group in groupby(placed, key=lambda each: verse in each[1].by_verse):
            run = list(group)
            if has_verse:
                found += [Sung(n, stack.note, stack.by_verse[verse]) for n, stack in run]
                continue
            if len(run) < min(SHORTEST_CHORUS, len(placed)):
                run = self._in_endings(run, verse, visits)
            found += self._sing(run, _main_verses(run), turn, visits)
        return found

    def _in_endings(self, run: list[Placed], verse: str, visits: list[Visit]) -> list[Placed]:
        """An ending has one pass to itself, so its words may be printed on any line."""
        return [
            (n, stack)
            for n, stack in run
            if visits[n].in_ending
            and not any(verse in other.by_verse for other in self.stacks[visits[n].bar])
        ]

    def unsung(self, visits: list[Visit]) -> set[Printed]:
        sung = self.sung(visits)
        return self.printed - {(visits[s.visit].bar, s.note.time, s.syllable.verse) for s in sung}

    def lost(self, visits: list[Visit]) -> list[tuple[int, Syllable]]:
        """What is never shown, with its bar. The same word from another verse is as good."""
        shown: dict[tuple[int, Time], str] = defaultdict(str)
        for each in self.sung(visits):
            shown[visits[each.visit].bar, each.note.time] += each.syllable.text
        return [
            (index, syllable)
            for index, bar in enumerate(self.part.bars)
            for note in chain(*bar.voices.values())
            for syllable in note.syllables
            if _has_text(syllable) and syllable.text not in shown[index, note.time]
        ]

    def next_verse(self, visits: list[Visit], after: int) -> int | None:
        """The turn of the first verse after that one which is still to be sung."""
        left = Counter(verse for _, _, verse in self.unsung(visits))
        enough = min(SHORTEST_VERSE, max(self.sizes.values()) / 3)
        turns = (turn for turn, name in enumerate(self.names, 1) if left[name] >= enough)
        return next((turn for turn in turns if turn > after), None)

    def has_one_verse(self, bars: range) -> bool:
        return len(_main_verses([(0, stack) for bar in bars for stack in self.stacks[bar]])) < 2


def _main_verses(placed: list[Placed]) -> list[str]:
    """Leaves out one that only reaches a little way into the passage."""
    sizes = Counter(verse for _, stack in placed for verse in stack.by_verse)
    most = max(sizes.values(), default=0)
    return sorted((verse for verse in sizes if 3 * sizes[verse] >= most), key=_verse_order)


def rounds(bars: list[Bar], singers: list[Verses]) -> list[list[Visit]]:
    """The form as written, and then the song once more for each verse that it leaves over."""
    found = [play_through(bars)]
    for verses in singers:
        turn = 1
        while following := verses.next_verse(list(chain(*found)), turn):
            turn = following
            ways = [play_through(bars, verses.has_one_verse), _first_pass(found[0], found[-1][-1])]
            again = [[visit._replace(turn=turn) for visit in way] for way in ways]
            found.append(min(again, key=lambda visits: len(verses.unsung(visits))))
    return found


def _first_pass(written: list[Visit], last: Visit) -> list[Visit]:
    """Up to the first jump back, for a score that prints all its verses in the first ending."""
    for count, (before, after) in enumerate(pairwise(written), 1):
        if after.bar <= before.bar:
            start = after.bar if last.bar == before.bar else 0
            return [visit for visit in written[:count] if visit.bar >= start]
    return written
