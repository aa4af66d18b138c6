"""Breaks a line of lyrics into rows that fit the screen."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from math import ceil

from smafc.score.lyrics import Line
from smafc.score.record import field, record
from smafc.score.time import TempoMap, Time
from smafc.screen.geometry import Lettering
from smafc.screen.karaoke_cells import (
    LETTER,
    SYLLABLE,
    WORD,
    Cell,
    Letter,
    cells_of,
    is_wide,
    text_of,
    together,
)
from smafc.source.tuples import NamedTuple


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


class Box(NamedTuple):
    """A cell's measures in pixels, from its own left edge."""

    width: int
    ink_end: int | None  # without the spaces at its end; None if it is all spaces
    ruby_left: int | None = None  # None if it has no ruby
    ruby_width: int = 0


class LineBreaker:
    """Sets lines in rows of at most `width` pixels."""

    def __init__(self, font: Lettering, size: int, ruby_size: int, width: int) -> None:
        self.font, self.size, self.ruby_size, self.width = font, size, ruby_size, width
        self.space = font.width(" ", size)
        self._boxes: dict[str, Box] = {}  # by text, without ruby

    def rows(self, line: Line, tempos: TempoMap) -> list[Row]:
        setting = _Setting(cells_of(line, self.font, tempos), self)
        rows = [setting.row(own, line) for own in setting.break_evenly()]
        return [row for row in rows if row.letters]

    def measure(self, cell: Cell) -> Box:
        text, font = text_of(cell.letters), self.font
        if text not in self._boxes:
            ink = text.rstrip(" ")
            ink_end = font.width(ink, self.size) if ink else None
            self._boxes[text] = Box(font.width(text, self.size), ink_end)
        box = self._boxes[text]
        if not cell.ruby:
            return box
        ruby_width = font.width(text_of(cell.ruby), self.ruby_size)
        base_left = font.width(text[: cell.base_start], self.size)
        base_right = font.width(text[: cell.base_end], self.size)
        return Box(box.width, box.ink_end, (base_left + base_right - ruby_width) // 2, ruby_width)


class _Setting:
    """One line's cells, measured once and then broken at several widths. A row is a range."""

    def __init__(self, cells: list[Cell], breaker: LineBreaker) -> None:
        self.cells, self.breaker = cells, breaker
        self.boxes = [breaker.measure(cell) for cell in cells]
        self._widths: dict[int, list[int]] = {}  # by a row's first cell

    def break_evenly(self) -> list[range]:
        """The narrowest setting with as few rows and as good breaks is the most even."""
        widest = self.breaker.width
        best = self._break(widest)
        if len(best) <= 1:
            return best
        step = self.breaker.size // 2
        for width in range(widest - step, widest // 2, -max(step, 1)):
            narrower = self._break(width)
            if len(narrower) > len(best) or self._worst_break(narrower) < self._worst_break(best):
                break
            best = narrower
        return best

    def _worst_break(self, rows: list[range]) -> int:
        return min(self.cells[row[-1]].break_after for row in rows[:-1])

    def _break(self, width: int) -> list[range]:
        rows, start = [], 0
        while start < len(self.cells):
            end = start + 1 + bisect_right(self._growing_widths(start), width)
            if end < len(self.cells):
                end = self._best_break(start, end)
            rows.append(range(start, end))
            start = end
        return rows

    def _best_break(self, start: int, limit: int) -> int:
        """Of a row that could run from `start` up to `limit`. Of equal breaks the latest wins."""
        # Between wide characters any place will do, so a far earlier space is no better.
        among_wide = is_wide(self.cells[limit].first.character)
        best, best_quality = limit, LETTER
        for at in range(limit, start, -1):
            quality = self.cells[at - 1].break_after
            if quality == WORD and among_wide and 2 * (at - start) < limit - start:
                quality = SYLLABLE
            if quality > best_quality:
                best, best_quality = at, quality
        return best

    def _growing_widths(self, start: int) -> list[int]:
        """The room that a row needs for two cells, three and so on, while it fits the screen."""
        if start not in self._widths:
            widths, needed = [], 0
            placed = self._place(range(start, len(self.cells)))
            next(placed)  # A row has its first cell however wide that is.
            for _, _, width in placed:
                if width > self.breaker.width:
                    break
                needed = max(needed, width)
                widths.append(needed)
            self._widths[start] = widths
        return self._widths[start]

    def _place(self, own: range) -> Iterator[tuple[int, int, int]]:
        """For each cell: the spaces before it, where its ruby starts, and the width so far."""
        space = self.breaker.space
        x = ink_end = ruby_end = overhang = 0
        follows_ruby = False
        for index in own:
            box = self.boxes[index]
            spaces = left = 0
            if box.ruby_left is not None:
                left = x + box.ruby_left
                # Spaces make room, so that ruby stays over its own text and off its neighbour.
                if follows_ruby and left < ruby_end:
                    spaces = ceil((ruby_end - left) / space)
                    x += spaces * space
                    left += spaces * space
                ruby_end, overhang = left + box.ruby_width, max(overhang, -left)
                follows_ruby = True
            if box.ink_end is not None:
                ink_end = x + box.ink_end
            x += box.width
            yield spaces, left, max(ink_end, ruby_end) + overhang

    def row(self, own: range, line: Line) -> Row:
        row = Row(line, end=self.cells[own[-1]].end)
        for index, (spaces, ruby_left, width) in zip(own, self._place(own), strict=True):
            cell = self.cells[index]
            if cell.ruby:
                row.letters += together(spaces * " ", cell.first.time)
                row.rubies.append(Ruby(ruby_left, cell.ruby))
            row.letters += cell.letters
            row.width = width
        while row.letters and row.letters[-1].character == " ":
            row.letters.pop()
        return row
