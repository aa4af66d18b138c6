"""Breaks a line of lyrics into rows that fit the screen, with a time for each letter."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from smafc.score.lyrics import Line, Syllable
from smafc.score.record import field, record, replace
from smafc.score.time import TempoMap, Time, divide
from smafc.screen.geometry import Font
from smafc.source.diagnostics import cell_width

# How good a place to break is. A row breaks inside a word only if the word is wider than it.
LETTER, SYLLABLE, WORD, SOFT_BREAK = range(4)
INDENT = "  "
Letters = list[tuple[str, Time]]


class Cell(NamedTuple):
    """What is never broken: a letter, or a text with its ruby."""

    letters: Letters
    end: Time
    after: int = LETTER
    ruby: Letters = []  # noqa: RUF012
    base: tuple[int, int] = (0, 0)  # the letters that the ruby is over


class Ruby(NamedTuple):
    x: int
    letters: Letters


@record
class Row:
    line: Line
    letters: Letters = field(default_factory=list)
    rubies: list[Ruby] = field(default_factory=list)
    width: int = 0  # with any ruby that overhangs
    end: Time = 0

    @property
    def time(self) -> Time:
        return self.letters[0][1]


def _spread(text: str, start: Time, end: Time) -> Letters:
    return [(letter, start + divide((end - start) * i, len(text))) for i, letter in enumerate(text)]


def _groups(line: Line) -> Iterator[list[Syllable]]:
    """Each syllable, with those that carry on its ruby."""
    group: list[Syllable] = []
    for syllable in line.syllables:
        if group and (syllable.text or not syllable.ruby):
            yield group
            group = []
        group.append(syllable)
    yield group


def _cells(line: Line, tempos: TempoMap) -> Iterator[Cell]:
    groups = list(_groups(line))
    for group, following in zip(groups, [*groups[1:], None], strict=True):
        first, last = group[0], group[-1]
        starts = [tempos.ms(syllable.time) for syllable in group]
        # A note may ring into the next, but its letters must be done by then.
        end = max(
            tempos.ms(min(last.end, following[0].time) if following else last.end), starts[-1]
        )
        if len(group) == len(first.text):
            letters = list(zip(first.text, starts, strict=True))
        else:
            letters = _spread(first.text, starts[0], end if first.notes else starts[0])
        done = letters[-1][1] if letters else starts[0]
        letters = [
            *((c, starts[0]) for c in first.before),
            *letters,
            *((c, done) for c in last.after + " " * last.space),
        ]
        wide = cell_width(first.shown[-1:]) > 1
        after = SOFT_BREAK if last.soft_break else WORD if last.space else SYLLABLE
        if first.ruby:
            ruby = [
                pair
                for s, *span in zip(group, starts, [*starts[1:], end], strict=True)
                for pair in _spread(s.ruby, *span)
            ]
            yield Cell(
                letters, end, after, ruby, (len(first.before), len(first.before + first.text))
            )
        elif wide and first.notes:
            yield Cell(letters, end, after)
        else:  # An unsung line is one syllable, and breaks at its own spaces.
            for i, letter in enumerate(letters[:-1]):
                inside = (
                    WORD if letter[0] == " " else SYLLABLE if cell_width(letter[0]) > 1 else LETTER
                )
                yield Cell([letter], end, LETTER if letters[i + 1][0] == " " else inside)
            yield Cell(letters[-1:], end, after)


class Setter(NamedTuple):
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
            cells.insert(
                0, Cell([(space, cells[0].letters[0][1]) for space in INDENT], cells[0].end)
            )
        best = self._break(cells, line, self.width)
        # The narrowest setting with as few rows and as good breaks is the most even.
        for width in (
            range(self.width - self.size // 2, self.width // 2, -max(self.size // 2, 1))
            if len(best) > 1
            else ()
        ):
            narrower = self._break(cells, line, width)
            if len(narrower) > len(best) or min(c[-1].after for c in narrower[:-1]) < min(
                c[-1].after for c in best[:-1]
            ):
                break
            best = narrower
        return [row for own in best if (row := self._set(own, line)).letters]

    def _break(self, cells: list[Cell], line: Line, width: int) -> list[list[Cell]]:
        rows, start = [], 0
        while start < len(cells):
            end = start + 1
            while end < len(cells) and self._set(cells[start : end + 1], line).width <= width:
                end += 1
            if end < len(cells):
                end = max(
                    range(start + 1, end + 1), key=lambda i: (self._merit(cells, start, i, end), i)
                )
            rows.append(cells[start:end])
            start = end
        return rows

    def _merit(self, cells: list[Cell], start: int, at: int, most: int) -> int:
        """Between wide characters any place will do, so a far earlier space is no better."""
        cell = cells[at - 1]
        early = (
            cell.after == WORD
            and 2 * (at - start) < most - start
            and cell_width(cells[most].letters[0][0]) > 1
        )
        return SYLLABLE if early else cell.after

    def _set(self, cells: list[Cell], line: Line) -> Row:
        row, x, ruby_end = Row(line, end=cells[-1].end), 0, 0
        space = self.font.width(" ", self.size)
        for cell in cells:
            text = "".join(letter for letter, _ in cell.letters)
            if cell.ruby:
                over = self.font.width("".join(letter for letter, _ in cell.ruby), self.ruby_size)
                lead, through = (self.font.width(text[:i], self.size) for i in cell.base)
                left = x + (lead + through - over) // 2
                # Spaces make room, so that ruby stays over its own text and off its neighbour.
                gap = max(-((left - ruby_end) // space), 0) if row.rubies else 0
                row.letters += [(" ", cell.letters[0][1])] * gap
                x, left = x + gap * space, left + gap * space
                row.rubies.append(Ruby(left, cell.ruby))
                ruby_end = left + over
            row.letters += cell.letters
            x += self.font.width(text, self.size)
        while row.letters and row.letters[-1][0] == " ":
            row.letters.pop()
            x -= space
        row.width = max(x, ruby_end) - min([0, *(ruby.x for ruby in row.rubies)])
        return row
