"""Items as lines of text."""

from __future__ import annotations

from itertools import groupby

from smafc.decompile.layout import BarText, bar_lines, braced
from smafc.tidy.text.folding import REPEAT_SIZE
from smafc.tidy.text.items import Block, Item, Measure, Play, Word, size_of

LONGEST_ROW = 64  # steps


class Printer:
    """Prints one block. A note value holds until the next, so it keeps the one in force."""

    def __init__(self, names: dict[int, str], value: str = "") -> None:
        self.names, self.value = names, value  # the names of the patterns

    def lines(self, items: list[Item]) -> list[str]:
        lines: list[str] = []
        bars: list[BarText] = []
        for item in _joined(items):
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
            inner = " ".join(Printer(self.names, self.value).runs(figure))
            return [f"repeat {len(words) // len(figure)} {{ {inner} }}"]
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


def _figure(words: list[Word]) -> list[Word]:
    """The few notes that fill the bar by coming again, if a repeat of them is shorter."""
    for length in range(2, len(words) // 2 + 1):
        figure, passes = words[:length], len(words) // length
        if figure * passes == words and len(set(figure)) > 1:
            saved = (passes - 1) * (size_of(Measure(tuple(figure))) - 2)
            return figure if saved > REPEAT_SIZE else []
    return []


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
