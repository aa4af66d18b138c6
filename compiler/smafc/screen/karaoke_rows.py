"""Breaks a line of lyrics into rows that fit the screen, with a time for each letter."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise
from math import ceil

from smafc.score.lyrics import Line, Syllable
from smafc.score.record import field, record, replace
from smafc.score.time import TempoMap, Time, divide
from smafc.screen.geometry import Font
from smafc.source.diagnostics import cell_width
from smafc.source.tuples import NamedTuple

# How good a place to break is. A row breaks inside a word only if the word is wider than it.
LETTER, SYLLABLE, WORD, SOFT_BREAK = range(4)
INDENT = "  "


class Letter(NamedTuple):
    """A character, and when it is sung."""

    character: str
    time: Time  # ms


class Cell(NamedTuple):
    """What is never broken: a letter, or a text with its ruby."""

    letters: list[Letter]
    end: Time
    break_after: int = LETTER
    ruby: Sequence[Letter] = ()
    base_start: int = 0  # The ruby is over this slice of the letters.
    base_end: int = 0

    @property
    def first(self) -> Letter:
        return self.letters[0]


class Ruby(NamedTuple):
    """Small letters above a row, and how far from its left they start."""

    x: int
    letters: Sequence[Letter]


@record
class Row:
    """As much of a line as is shown side by side."""

    line: Line
    letters: list[Letter] = field(default_factory=list)
    rubies: list[Ruby] = field(default_factory=list)
    width: int = 0  # with any ruby that overhangs
    end: Time = 0

    @property
    def time(self) -> Time:
        return self.letters[0].time

    @property
    def overhang(self) -> int:
        """How far ruby sticks out on the left."""
        return max([0, *(-ruby.x for ruby in self.rubies)])


def text_of(letters: Sequence[Letter]) -> str:
    return "".join(letter.character for letter in letters)


def _is_wide(character: str) -> bool:
    return cell_width(character) > 1


def _spread(text: str, start: Time, end: Time) -> list[Letter]:
    return [Letter(c, start + divide((end - start) * i, len(text))) for i, c in enumerate(text)]


def _together(text: str, time: Time) -> list[Letter]:
    return [Letter(character, time) for character in text]


def _groups(line: Line) -> Iterator[list[Syllable]]:
    """Each syllable, with those that carry on its ruby."""
    group: list[Syllable] = []
    for syllable in line.syllables:
        if group and (syllable.text or not syllable.ruby):
            yield group
            group = []
        group.append(syllable)
    yield group


def _letters(group: list[Syllable], starts: list[Time], end: Time) -> list[Letter]:
    """A group's text, with the punctuation on both sides of it."""
    first, last, start = group[0], group[-1], starts[0]
    if len(group) == len(first.text):
        sung = list(map(Letter, first.text, starts))
    elif first.notes:
        sung = _spread(first.text, start, end)
    else:
        sung = _together(first.text, start)
    done = sung[-1].time if sung else start
    after = last.after
    if last.space:
        after += " "
    return _together(first.before, start) + sung + _together(after, done)


def _break_after(syllable: Syllable) -> int:
    if syllable.soft_break:
        return SOFT_BREAK
    if syllable.space:
        return WORD
    return SYLLABLE


def _break_between(letter: Letter, following: Letter) -> int:
    if following.character == " ":
        return LETTER
    if letter.character == " ":
        return WORD
    if _is_wide(letter.character):
        return SYLLABLE
    return LETTER


def _cells(line: Line, tempos: TempoMap) -> Iterator[Cell]:
    groups = list(_groups(line))
    for group, following in zip(groups, [*groups[1:], None], strict=True):
        first, last = group[0], group[-1]
        starts = [tempos.ms(syllable.time) for syllable in group]
        sung_until = last.end
        if following:  # A note may ring into the next, but its letters must be done by then.
            sung_until = min(sung_until, following[0].time)
        end = max(tempos.ms(sung_until), starts[-1])
        letters, break_after = _letters(group, starts, end), _break_after(last)
        if first.ruby:
            ruby = []
            for syllable, (start, stop) in zip(group, pairwise([*starts, end]), strict=True):
                ruby += _spread(syllable.ruby, start, stop)
            base_start = len(first.before)
            yield Cell(letters, end, break_after, ruby, base_start, base_start + len(first.text))
        elif first.notes and _is_wide(first.shown[-1:]):
            yield Cell(letters, end, break_after)
        else:  # An unsung line is one syllable, and breaks at its own spaces.
            for letter, next_letter in pairwise(letters):
                yield Cell([letter], end, _break_between(letter, next_letter))
            yield Cell(letters[-1:], end, break_after)


def _worst_break(rows: list[list[Cell]]) -> int:
    return min(row[-1].break_after for row in rows[:-1])


def _break_quality(cells: list[Cell], start: int, at: int, limit: int) -> int:
    """Of a break before `at`, in a row that could run from `start` up to `limit`."""
    quality = cells[at - 1].break_after
    early = 2 * (at - start) < limit - start
    # Between wide characters any place will do, so a far earlier space is no better.
    if quality == WORD and early and _is_wide(cells[limit].first.character):
        return SYLLABLE
    return quality


class LineBreaker(NamedTuple):
    """Sets lines in rows of at most `width` pixels."""

    font: Font
    size: int
    ruby_size: int
    width: int

    def rows(self, line: Line, tempos: TempoMap) -> list[Row]:
        fit = self.font.fitted
        fitted = [
            replace(s, before=fit(s.before), text=fit(s.text), after=fit(s.after), ruby=fit(s.ruby))
            for s in line.syllables
        ]
        cells = [cell for cell in _cells(replace(line, syllables=fitted), tempos) if cell.letters]
        if line.indent and cells:
            opening = cells[0]
            cells.insert(0, Cell(_together(INDENT, opening.first.time), opening.end))
        rows = [self._row(own, line) for own in self._break_evenly(cells, line)]
        return [row for row in rows if row.letters]

    def _break_evenly(self, cells: list[Cell], line: Line) -> list[list[Cell]]:
        """The narrowest setting with as few rows and as good breaks is the most even."""
        best = self._break(cells, line, self.width)
        if len(best) <= 1:
            return best
        step = self.size // 2
        for width in range(self.width - step, self.width // 2, -max(step, 1)):
            narrower = self._break(cells, line, width)
            if len(narrower) > len(best) or _worst_break(narrower) < _worst_break(best):
                break
            best = narrower
        return best

    def _break(self, cells: list[Cell], line: Line, width: int) -> list[list[Cell]]:
        rows, start = [], 0
        while start < len(cells):
            end = start + 1
            while end < len(cells) and self._row(cells[start : end + 1], line).width <= width:
                end += 1
            if end < len(cells):  # The best break, and the latest of those.
                breaks = range(start + 1, end + 1)
                _, end = max((_break_quality(cells, start, at, end), at) for at in breaks)
            rows.append(cells[start:end])
            start = end
        return rows

    def _row(self, cells: list[Cell], line: Line) -> Row:
        row = Row(line, end=cells[-1].end)
        x = ruby_end = 0
        space = self.font.width(" ", self.size)
        for cell in cells:
            text = text_of(cell.letters)
            if cell.ruby:
                ruby_width = self.font.width(text_of(cell.ruby), self.ruby_size)
                base_left = self.font.width(text[: cell.base_start], self.size)
                base_right = self.font.width(text[: cell.base_end], self.size)
                left = x + (base_left + base_right - ruby_width) // 2
                # Spaces make room, so that ruby stays over its own text and off its neighbour.
                if row.rubies and left < ruby_end:
                    count = ceil((ruby_end - left) / space)
                    row.letters += _together(count * " ", cell.first.time)
                    x += count * space
                    left += count * space
                row.rubies.append(Ruby(left, cell.ruby))
                ruby_end = left + ruby_width
            row.letters += cell.letters
            x += self.font.width(text, self.size)
        while row.letters and row.letters[-1].character == " ":
            row.letters.pop()
            x -= space
        row.width = max(x, ruby_end) + row.overhang
        return row
