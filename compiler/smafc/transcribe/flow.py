"""Breaks a line of music into lines of text, and keeps each slur or tuplet on one if it fits."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import groupby

from smafc.decompile.layout import WIDTH, BarText, bar_lines
from smafc.source.tuples import NamedTuple

FEWEST_COUNTED = 4  # Fewer chords alike are written one by one.
PLAIN_CHORD = re.compile(r"(\[[^]~]*\])[0-9.]*")
PLAIN_REST = re.compile(r"r[0-9.]+")


class Group(NamedTuple):
    """A block among notes."""

    head: str
    items: list[Item]


Item = str | Group  # A string is a note, a statement or a bar check.


def flow(items: list[Item]) -> list[str]:
    lines: list[str] = []
    words: list[str] = []
    for item in items:
        word = _one_line(item)
        if isinstance(item, Group) and len(word) > WIDTH:
            lines += [*_lines(words), f"{item.head} {{", *flow(item.items), "}"]
            words = []
        elif word == "|" and lines and not words:
            lines[-1] += " |"
        else:
            words.append(word)
    return [*lines, *_lines(words)]


def _one_line(item: Item) -> str:
    if isinstance(item, str):
        return item
    words = _count_chords([_one_line(each) for each in item.items])
    return f"{item.head} {{ {' '.join(words)} }}"


def _lines(words: list[str]) -> Iterator[str]:
    bars: list[BarText] = [[]]
    for word in _count_chords(words):
        bars[-1].append(word)
        if word == "|":
            bars.append([])
    return bar_lines(_count_silent_bars([bar for bar in bars if bar]))


def _count_chords(words: list[str]) -> list[str]:
    """`[c e g]8 [c e g] [c e g] [c e g]` is `[c e g]8*4`."""
    counted: list[str] = []
    for word, group in groupby(words):
        count = len(list(group))
        before = PLAIN_CHORD.fullmatch(counted[-1]) if counted else None
        if before and before[1] == word and count + 1 >= FEWEST_COUNTED:
            counted[-1] += f"*{count + 1}"
        elif count >= FEWEST_COUNTED and PLAIN_CHORD.fullmatch(word):
            counted.append(f"{word}*{count}")
        else:
            counted += [word] * count
    return counted


def _count_silent_bars(bars: list[BarText]) -> list[BarText]:
    counted: list[BarText] = []
    for words, group in groupby(bars):
        count = len(list(group))
        if count > 1 and words[1:] == ["|"] and PLAIN_REST.fullmatch(words[0]):
            counted.append([f"{words[0]}*{count}", "|"])
        else:
            counted += [words] * count
    return counted
