"""Items as lines of text."""

from __future__ import annotations

from itertools import groupby
from operator import eq

from smafc.decompile.layout import BarText, bar_lines, braced
from smafc.evaluate.values import DYNAMICS
from smafc.tidy.text.folding import REPEAT_SIZE
from smafc.tidy.text.items import Block, Item, Measure, Play, Word, size_of

LONGEST_ROW = 64  # steps
LONGEST_FIGURE = 16  # notes
MARK_BLOCKS = {"(.)": "staccato {", "(-)": "tenuto {", "(>)": "accent {"}
MARK_BLOCKS |= {f"({name})": f"{{ velocity {name} " for name in DYNAMICS}


class Printer:
    """Prints one block. A note value holds until the next, so it keeps the one in force."""

    def __init__(self, names: dict[int, str], value: str = "") -> None:
        self.names, self.value = names, value  # the names of the patterns

    def lines(self, items: list[Item]) -> list[str]:
        lines: list[str] = []
        bars: list[BarText] = []
        for item in map(_looped, _joined(items)):
            if isinstance(item, str):
                lines += bar_lines(bars)
                bars = [[item]]
            elif isinstance(item, Play):
                bars.append([f"play {self.names[item.pattern]}"])
            elif isinstance(item, Measure) and not item.rows:
                bars.append(self.words(item.words) + ["|"] * item.checked)
            else:
                lines += [*bar_lines(bars), *self.block(item)]
                bars = []
        return [*lines, *bar_lines(bars)]

    def block(self, item: Block | Measure) -> list[str]:
        if isinstance(item, Block):
            return braced(f"{item.head} {{", Printer(self.names, self.value).lines(list(item.body)))
        width = max(len(name) for name, _ in item.rows)
        rows = [f'{name:{width}} "{steps}"' for name, steps in item.rows]
        return [*self.words(item.words), *braced(f"grid {item.step} {{", rows)]

    def words(self, words: tuple[Word, ...]) -> list[str]:
        texts = []
        for unsung, group in groupby(words, key=lambda word: word.unsung):
            if unsung:
                inner = Printer(self.names, self.value).runs(list(group))
                texts.append(f"{{ sing off  {' '.join(inner)} }}")
            else:
                texts += self.runs(list(group))
        return texts

    def runs(self, words: list[Word]) -> list[str]:
        """The same note several times takes a count."""
        if figure := _figure(words):
            start, length, passes = figure
            texts = self.runs(words[:start])
            inner = " ".join(Printer(self.names, self.value).runs(words[start : start + length]))
            after = self.runs(words[start + length * passes :])
            return [*texts, f"repeat {passes} {{ {inner} }}", *after]
        if not _has_grace(words) and (stretch := _marked_alike(words)):
            start, end = stretch
            texts = self.runs(words[:start])
            bare = [word._replace(marks="") for word in words[start:end]]
            inner = " ".join(Printer(self.names, self.value).runs(bare))
            block = f"{MARK_BLOCKS[words[start].marks]} {inner} }}"
            return [*texts, block, *self.runs(words[end:])]
        texts = []
        for word, group in groupby(words):
            count = len(list(group))
            value = "" if word.value == self.value else word.value
            self.value = word.value or self.value
            tie = "~" if word.tied else ""
            first, again = (word.text + each + word.marks + tie for each in (value, ""))
            if word.value and not tie and (count - 1) * len(again) > 2:
                texts.append(f"{first}*{count}")
            else:
                texts += [first, *[again] * (count - 1)]
        return texts


def _has_grace(words: list[Word]) -> bool:
    """No brace may come between a grace note and its note."""
    return any(word.text.startswith("grace ") for word in words)


def _figure(words: list[Word]) -> tuple[int, int, int] | None:
    """The start, length and passes of a few notes that come again, if a repeat is shorter."""
    best, most = None, REPEAT_SIZE
    for length in range(2, min(len(words) // 2, LONGEST_FIGURE) + 1):
        start = 0
        for same, group in groupby(map(eq, words, words[length:])):
            count = len(list(group))
            figure, passes = words[start : start + length], count // length + 1
            edges = [*words[max(start - 1, 0) : start], *figure[-1:]]
            if same and passes > 1 and len(set(figure)) > 1 and not _has_grace(edges):
                saved = (passes - 1) * (size_of(Measure(tuple(figure))) - 2)
                if saved > most:
                    best, most = (start, length, passes), saved
            start += count
    return best


def _marked_alike(words: list[Word]) -> tuple[int, int] | None:
    """The start and end of notes with one mark, if a block for it is shorter."""
    start = 0
    for marks, group in groupby(words, key=lambda word: word.marks):
        own = list(group)
        written = len(list(groupby(own))) * len(marks)
        is_plain = not any(word.tied or "(" in word.text for word in own)
        if marks in MARK_BLOCKS and is_plain and written > len(MARK_BLOCKS[marks]):
            return start, start + len(own)
        start += len(own)
    return None


def _looped(item: Item) -> Item:
    """A grid whose beats are all alike is a repeat of a shorter grid."""
    passes, grid = 1, item
    if isinstance(item, Block) and item.head.startswith("repeat") and len(item.body) == 1:
        passes, grid = int(item.head.split()[1]), item.body[0]
    if isinstance(grid, Measure) and passes > 1 and not grid.rows:
        return _one_repeat(grid, passes) or item
    if not isinstance(grid, Measure) or not grid.rows or grid.words:
        return item
    width = len(grid.rows[0][1])
    for length in range(max(grid.step // 4, 2), width // 2 + 1):
        times = width // length
        if all(steps[:length] * times == steps for _, steps in grid.rows):
            short = grid._replace(rows=tuple((name, steps[:length]) for name, steps in grid.rows))
            loop = Block(f"repeat {passes * times}", (short,))
            return loop if size_of(loop) + 1 < size_of(item) else item
    return item


def _one_repeat(bar: Measure, passes: int) -> Block | None:
    """A repeated bar that is itself one figure repeated needs only one repeat."""
    start, length, times = _figure(list(bar.words)) or (0, 0, 0)
    if start or not times or length * times != len(bar.words):
        return None
    return Block(f"repeat {passes * times}", (Measure(bar.words[:length], checked=False),))


def _joined(items: list[Item]) -> list[Item]:
    """Bars of rest are one rest with a count, and neighbouring grids are one grid."""
    joined: list[Item] = []
    for item in items:
        last = joined[-1] if joined else None
        if isinstance(item, Measure) and isinstance(last, Measure):
            if item.is_rest and last.is_rest and len({*last.words, *item.words}) == 1:
                joined[-1] = item._replace(words=last.words + item.words)
                continue
            if grid := _one_grid(last, item):
                joined[-1] = grid
                continue
        joined.append(item)
    return joined


def _one_grid(first: Measure, second: Measure) -> Measure | None:
    if not first.rows or first.step != second.step or second.words:
        return None
    left, right = dict(first.rows), dict(second.rows)
    left_rest = "".join(sign if sign == "|" else "." for sign in first.rows[0][1])
    right_rest = "." * len(second.rows[0][1])
    rows = tuple(
        (name, f"{left.get(name, left_rest)}|{right.get(name, right_rest)}")
        for name in left | right
    )
    grid = first._replace(rows=rows)
    fits = len(left_rest + right_rest) <= LONGEST_ROW + 3
    return grid if fits and size_of(grid) < size_of(first) + size_of(second) else None
