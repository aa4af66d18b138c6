"""What the text is made of. Equal items play alike, so that repeats can be found."""

from __future__ import annotations

from smafc.source.tuples import NamedTuple


class Word(NamedTuple):
    """A note, chord or rest. Without a note value it is a statement or a chart's chord."""

    text: str
    value: str = ""
    marks: str = ""
    tied: bool = False
    unsung: bool = False  # in a bar where others are sung


class Measure(NamedTuple):
    """One bar of one voice."""

    words: tuple[Word, ...]
    step: int = 0  # the note value of its drum grid, if it has one
    rows: tuple[tuple[str, str], ...] = ()  # each drum, and its steps
    checked: bool = True  # A bar line follows.

    @property
    def is_rest(self) -> bool:
        return not self.rows and all(word.text == "r" for word in self.words)


class Block(NamedTuple):
    """Music in braces, such as a repeat."""

    head: str
    body: tuple[Item, ...]


class Play(NamedTuple):
    """A use of a pattern."""

    pattern: int


# A string is a setting. It would end with a block's brace, so it is never folded into one.
Item = Measure | Block | Play | str
PLAY_SIZE = 9


def size_of(item: Item) -> int:
    """About how many characters it takes, with a grid's steps as half each."""
    if isinstance(item, Measure):
        size, value = 1, ""
        for index, word in enumerate(item.words):
            if item.words[max(index - 2, 0) : index] != (word, word):
                size += len(word.text.replace(" ", "")) + len(word.marks) + word.tied
                size += len(word.value) if word.value != value else 0
            value = word.value
        if item.rows:
            size += 8 + sum(len(name) + len(steps) // 2 for name, steps in item.rows)
        return size
    if isinstance(item, Block):
        return len(item.head) + 1 + sum(map(size_of, item.body))
    return PLAY_SIZE
