"""A part's words as `lyrics` blocks, with each syllable on its note."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from itertools import accumulate, chain

from smafc.decompile.layout import braced
from smafc.decompile.lyrics import line_text
from smafc.score.lyrics import Line, Syllable
from smafc.score.sheet import Note
from smafc.score.time import Time
from smafc.source.position import Position
from smafc.source.tuples import NamedTuple
from smafc.transcribe.form import Visit
from smafc.transcribe.line_breaks import Spoken, line_starts
from smafc.transcribe.sections import Playing
from smafc.transcribe.verses import Sung, Verses

# More notes than this after a word, with no line or slur to hold it, are for an instrument.
LONGEST_MELISMA = 8
Place = tuple[int, Time]  # a bar's index, and a time in it


class Played(NamedTuple):
    """A note of a voice that has words, in the order of play."""

    time: Time  # from the start of the song
    end: Time
    place: Place
    is_tied_to: bool


class Words:
    """What one part sings, from the first visit to the last."""

    def __init__(
        self, verses: Verses, visits: list[Visit], starts: list[Time], at: Position
    ) -> None:
        """`starts` has the time of each visit, and then that of the end."""
        self._visits, self._starts, self._at = visits, starts, at
        self._sung = verses.sung(visits)
        self._times = [self._starts[each.visit] + each.note.time for each in self._sung]
        self._notes = self._played_notes(verses)
        # For each bar, the times of the notes that have words in some verse.
        self.voiced: list[set[Time]] = [set() for _ in verses.stacks]
        self._held: set[Time] = set()  # when those notes have them
        self._spoken = [self._speak(index) for index in range(len(self._sung))]
        places = [(visits[each.visit].bar, each.note.time) for each in self._sung]
        verse_starts = {index for index, place in enumerate(places) if place == places[0]}
        self._line_starts = line_starts(self._spoken, verse_starts)

    def _played_notes(self, verses: Verses) -> list[Played]:
        bars = verses.part.bars
        singing = {name for bar in bars for name, notes in bar.voices.items() if _has_words(notes)}
        return sorted(
            Played(start + note.time, start + note.end, (visit.bar, note.time), _is_tied_to(note))
            for visit, start in zip(self._visits, self._starts, strict=False)
            for name, notes in bars[visit.bar].voices.items()
            if name in singing
            for note in notes
            if note.heads and not note.grace
        )

    def _speak(self, index: int) -> Spoken:
        sung, time = self._sung[index], self._times[index]
        text, hyphen = _plain(sung)
        until = self._times[index + 1] if index + 1 < len(self._times) else self._starts[-1]
        first, last = (bisect_left(self._notes, t, key=lambda n: n.time) for t in (time, until))
        notes = self._notes[first:last]
        if not hyphen:
            notes = _before_a_rest(notes)
            if len(notes) > LONGEST_MELISMA and not (sung.syllable.extend or sung.note.slur_starts):
                notes = notes[:1]
        while 0 < first < len(self._notes) and self._notes[first].is_tied_to and notes:
            first -= 1  # The syllable will go to the note that is struck.
            notes = [self._notes[first], *notes]
        for bar, time_in_bar in (note.place for note in notes):
            self.voiced[bar].add(time_in_bar)
        self._held.update(note.time for note in notes)
        end = max([time + sung.note.length, *(note.end for note in notes)])
        ends_line = sung.syllable.end_line or sung.syllable.end_paragraph
        bar_length = self._starts[sung.visit + 1] - self._starts[sung.visit]
        opens_phrase = (time - self._times[0]) % (2 * bar_length) == 0
        return Spoken(text, not hyphen, ends_line, opens_phrase, time, end)

    def blocks(self, order: list[Playing], slots: list[list[Place]]) -> list[list[str]]:
        """The inside of a block for each playing, given the notes that take a syllable in it."""
        times = [
            self._starts[playing.visits.start + bar - playing.section.bars.start] + time
            for playing, places in zip(order, slots, strict=True)
            for bar, time in places
        ]
        on_notes = self._share_out(times)
        edges = [0, *accumulate(map(len, slots))]
        found: list[list[str]] = []
        # A chorus is broken into the same lines each time, so that it is written once.
        earlier: dict[tuple[object, ...], list[bool]] = {}
        for number, playing in enumerate(order):
            span = slice(edges[number], edges[number + 1])
            own = on_notes[span]
            if not any(own) and self._held.isdisjoint(times[span]):
                found.append([])
                continue
            texts = [self._joined(indexes) for indexes in own]
            opens = [bool(self._line_starts.intersection(indexes)) for indexes in own]
            first = next(chain(*own), 0)
            is_mid_word = first > 0 and not self._spoken[first - 1].ends_word
            opens = earlier.setdefault((playing.section, is_mid_word, *texts), opens)
            found.append(self._lines(texts, opens))
        return found

    def _share_out(self, times: list[Time]) -> list[list[int]]:
        """The syllables of each note. One on a tied note goes to the note that was struck."""
        on_notes: list[list[int]] = [[] for _ in times]
        if times:
            for index, time in enumerate(self._times):
                on_notes[max(bisect_right(times, time) - 1, 0)].append(index)
        return on_notes

    def _joined(self, indexes: list[int]) -> str:
        """With a space at the end of each word."""
        spoken = (self._spoken[index] for index in indexes)
        return "".join(each.text + " " * each.ends_word for each in spoken)

    def _lines(self, texts: list[str], opens: list[bool]) -> list[str]:
        lines: list[list[Syllable]] = [[]]  # The first is the rest of a line from before.
        held = 0
        for text, opens_line in zip(texts, opens, strict=True):
            if opens_line:
                lines.append([])
            if text:
                lines[-1].append(Syllable(text.rstrip(), self._at, space=text.endswith(" ")))
            elif lines[-1]:
                lines[-1][-1].notes += 1
            else:
                held += 1
        rest, *whole = map(self._line_text, lines)
        rest = ("_ " * held + rest).strip()
        return [f'continue "{rest}"'] * bool(rest) + [f'"{text}"' for text in whole]

    def _line_text(self, syllables: list[Syllable]) -> str:
        if not syllables:
            return ""
        return line_text(Line(syllables, self._at)) + ("" if syllables[-1].space else "-")


def _is_tied_to(note: Note) -> bool:
    return all(head.tie_stop for head in note.heads)


def _has_words(notes: list[Note]) -> bool:
    return any(note.syllables for note in notes)


def _plain(sung: Sung) -> tuple[str, bool]:
    """The text, and whether its word goes on. Some people type the hyphen or the line too."""
    text = " ".join(sung.syllable.text.replace("‿", " ").split())
    typed_hyphen = text.endswith("-") and not text.endswith((" -", "--"))
    return text.strip("-_ "), sung.syllable.hyphen or typed_hyphen


def _before_a_rest(notes: list[Played]) -> list[Played]:
    end = notes[0].end if notes else 0
    for count, note in enumerate(notes):
        if note.time > end:
            return notes[:count]
        end = max(end, note.end)
    return notes


def lyrics_blocks(part: str, playings: list[list[str]]) -> list[str]:
    """As few blocks as give each playing of a section its words, since they start over."""
    if not any(playings):
        return []
    count = next(
        count
        for count in range(1, len(playings) + 1)
        if all(lines == playings[number % count] for number, lines in enumerate(playings))
    )
    return [line for lines in playings[:count] for line in braced(f"lyrics {part} {{", lines)]
