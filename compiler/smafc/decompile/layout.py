"""Breaks statements and bars into lines. The formatter indents them afterwards."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import groupby

WIDTH = 92
LONGEST_BLOCK = 100  # that stays on one line
BARS_A_LINE = 4
STATEFUL = ("velocity", "gate", "sing", "hand")
BarText = list[str]  # its notes and statements, and its bar line


def block(head: str, fields: list[str]) -> list[str]:
    """Nothing, if there are no fields."""
    if not fields:
        return []
    one_line = f"{head} {{ {'  '.join(fields)} }}"
    if len(one_line) <= LONGEST_BLOCK:
        return [one_line]
    return [f"{head} {{", *fields, "}"]


def braced(opening: str, lines: list[str]) -> list[str]:
    """`opening` ends in its brace."""
    if len(lines) == 1:
        return [" ".join([opening, *lines, "}"])]
    return [opening, *lines, "}"]


def fill_lines(words: list[str], most: int | None = None) -> Iterator[str]:
    """As many as fit to a line, but no more than `most`."""
    line: list[str] = []
    for word in words:
        # The formatter puts a second space after a statement.
        width = len(" ".join([*line, word])) + sum(" " in earlier for earlier in line)
        if line and (len(line) == most or width > WIDTH):
            yield " ".join(line)
            line = []
        line.append(word)
    if line:
        yield " ".join(line)


def bar_lines(bars: list[BarText]) -> Iterator[str]:
    """A bar that is too long for a line has several to itself."""
    for long, group in groupby(bars, key=lambda words: len(" ".join(words)) > WIDTH):
        if long:
            for words in group:  # The bar line stays with the last note.
                yield from fill_lines([*words[:-2], " ".join(words[-2:])])
        else:
            yield from fill_lines([" ".join(words) for words in group], BARS_A_LINE)


def bar_lines_with_repeats(bars: list[BarText]) -> Iterator[str]:
    """Bars that come again at once are written as a repeat."""
    plain: list[BarText] = []
    index = 0
    while index < len(bars):
        size, count = _best_repeat(bars, index)
        too_slight = size * count < 4 and len(" ".join(bars[index])) < WIDTH // 3
        if count < 2 or too_slight:
            plain.append(bars[index])
            index += 1
            continue
        yield from bar_lines(plain)
        plain = []
        yield from braced(f"repeat {count} {{", list(bar_lines(bars[index : index + size])))
        index += size * count
    yield from bar_lines(plain)


def _best_repeat(bars: list[BarText], index: int) -> tuple[int, int]:
    """The size and count of the repeat that saves the most bars."""
    counts = {size: _repeats(bars, index, size) for size in (1, 2, 4)}
    best = max(counts, key=lambda size: size * (counts[size] - 1))
    return best, counts[best]


def _repeats(bars: list[BarText], index: int, size: int) -> int:
    unit, count = bars[index : index + size], 1
    # A setting made inside a repeat would end with it.
    if len(unit) < size or any(
        word.startswith(STATEFUL) and " " in word for words in unit for word in words
    ):
        return 1
    while bars[index + count * size : index + (count + 1) * size] == unit:
        count += 1
    return count
