"""Writes once what comes again: as a repeat if it comes at once, and otherwise as a pattern."""

from __future__ import annotations

from collections import defaultdict

from smafc.tidy.text.items import PLAY_SIZE, Block, Item, Measure, Play, size_of

LONGEST_REPEAT = 32  # bars
REPEAT_SIZE, ENDINGS_SIZE, PATTERN_SIZE = 9, 16, 16  # the characters that each adds
PATTERN_LENGTHS = (24, 16, 14, 12, 10, 8, 7, 6, 5, 4, 3, 2, 1)
SMALLEST_PATTERN = 18  # A smaller one is easier to read where it is played.


def with_repeats(items: list[Item]) -> list[Item]:
    numbers: dict[Item, int] = {}
    codes = [numbers.setdefault(item, len(numbers)) for item in items]
    sizes = [0 if isinstance(i, Measure) and i.is_rest else size_of(i) for i in items]
    folded: list[Item] = []
    index = 0
    while index < len(items):
        saved, length, count, endings = 0, 1, 1, False
        for tried in range(1, min(LONGEST_REPEAT, (len(items) - index) // 2) + 1):
            if isinstance(items[index + tried - 1], str):
                break
            if codes[index] != codes[index + tried]:
                continue
            unit, passes = codes[index : index + tried], 1
            while codes[index + passes * tried : index + (passes + 1) * tried] == unit:
                passes += 1
            saving = (passes - 1) * sum(sizes[index : index + tried]) - REPEAT_SIZE
            last = index + 2 * tried - 1
            differs = passes == 1 and codes[index + tried : last] == unit[:-1]
            if differs and not isinstance(items[last], str):
                saving = sum(sizes[index : index + tried - 1]) - REPEAT_SIZE - ENDINGS_SIZE
            if saving > saved:
                saved, length, count, endings = saving, tried, max(passes, 2), passes == 1
        unit_items = items[index : index + length]
        if endings:
            first, second = unit_items.pop(), items[index + 2 * length - 1]
            both = Block("ending 1", (first,)), Block("ending 2", (second,))
            folded.append(Block("repeat 2", (*with_repeats(unit_items), *both)))
        elif saved:
            folded.append(Block(f"repeat {count}", tuple(with_repeats(unit_items))))
        else:
            folded += unit_items
        index += length * count
    return folded


class Patterns:
    """Finds the patterns of all the voices at once, since parts may share them."""

    def __init__(self) -> None:
        self.passages: list[list[Item]] = []
        self.owners: list[str] = []  # the part that each passage is from
        self.patterns: list[int] = []  # the passages that are patterns

    def add(self, items: list[Item], owner: str) -> int:
        """The passage's number. It is in `passages`, with its patterns after `find`."""
        self.passages.append(items)
        self.owners.append(owner)
        return len(self.passages) - 1

    def find(self) -> None:
        for length in PATTERN_LENGTHS:
            self.find_of_length(length)
        self.passages = [with_repeats(passage) for passage in self.passages]

    def find_of_length(self, length: int) -> None:
        numbers: dict[Item, int] = {}
        places: dict[tuple[int, ...], list[tuple[int, int]]] = defaultdict(list)
        for number, passage in enumerate(self.passages):
            codes = [numbers.setdefault(item, len(numbers)) for item in passage]
            for index in range(len(codes) - length + 1):
                places[tuple(codes[index : index + length])].append((number, index))
        taken: set[tuple[int, int]] = set()
        plays: dict[tuple[int, int], Play] = {}
        for starts in sorted(places.values(), key=len, reverse=True):
            free = _apart(starts, length, taken)
            if len(free) < 2:
                continue
            number, index = free[0]
            body = self.passages[number][index : index + length]
            if _worth_a_name(body, free):
                self.patterns.append(self.add(body, self.owners[number]))
                plays |= dict.fromkeys(free, Play(self.patterns[-1]))
                taken |= {(n, i + step) for n, i in free for step in range(length)}
        for (number, index), play in sorted(plays.items(), reverse=True):
            self.passages[number][index : index + length] = [play]


def _apart(
    starts: list[tuple[int, int]], length: int, taken: set[tuple[int, int]]
) -> list[tuple[int, int]]:
    """Those that overlap neither each other nor what is taken."""
    free: list[tuple[int, int]] = []
    for number, index in starts:
        if free and free[-1][0] == number and index < free[-1][1] + length:
            continue
        if (number, index) not in taken and (number, index + length - 1) not in taken:
            free.append((number, index))
    return free


def _worth_a_name(body: list[Item], starts: list[tuple[int, int]]) -> bool:
    if any(isinstance(item, str) for item in body):
        return False
    if any(isinstance(item, Measure) and item.is_rest for item in (body[0], body[-1])):
        return False
    if any(isinstance(item, Block) and item.head.startswith("playing") for item in body):
        return False
    if any(body[period:] == body[:-period] for period in range(1, len(body) // 2 + 1)):
        return False  # It is a shorter one, repeated.
    # Uses that follow one another will be one repeat.
    known = set(starts)
    uses = sum((number, index - len(body)) not in known for number, index in starts)
    size = sum(map(size_of, with_repeats(body)))
    return size >= SMALLEST_PATTERN and (uses - 1) * size > uses * PLAY_SIZE + PATTERN_SIZE
