"""Writes once what comes again: as a repeat if it comes at once, and otherwise as a pattern."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

from smafc.source.tuples import NamedTuple
from smafc.tidy.text.items import PLAY_SIZE, Block, Item, Measure, Play, size_of

LONGEST_REPEAT, LONGEST_ENDING = 32, 4  # bars
LONGEST_REFOLDED = 200  # items. Folding more again for each pattern would be slow.
REPEAT_SIZE, ENDINGS_SIZE, PATTERN_SIZE = 9, 16, 14  # the characters that each adds
PATTERN_LENGTHS = (24, 16, 14, 12, 10, 8, 7, 6, 5, 4, 3, 2, 1)
SMALLEST_PATTERN = 18  # A smaller one is easier to read where it is played.


class Repeat(NamedTuple):
    """Passes of equal length, of which the last may end in its own way."""

    saving: int
    length: int
    passes: int
    ending: int = 0  # the items of each pass that are under an `ending`


def with_repeats(items: list[Item]) -> list[Item]:
    """With the repeats that save most in all."""
    numbers: dict[Item, int] = {}
    codes = [numbers.setdefault(item, len(numbers)) for item in items]
    sizes = [0 if isinstance(i, Measure) and i.is_rest else size_of(i) for i in items]
    saved = [0] * (len(items) + 1)  # from each item to the end
    chosen: dict[int, Repeat] = {}
    stop = len(items)
    alike = [0] * (LONGEST_REPEAT + 1)  # how many items from here come again at each distance
    for index in reversed(range(len(items))):
        saved[index] = saved[index + 1]
        if isinstance(items[index], str):
            stop = index
        for length in range(1, min(LONGEST_REPEAT, len(items) - index - 1) + 1):
            same = index + length < stop and codes[index] == codes[index + length]
            alike[length] = alike[length] + 1 if same else 0
        for repeat in _repeats(alike, sizes, index, stop):
            saving = repeat.saving + saved[index + repeat.length * repeat.passes]
            if repeat.saving > 0 and saving >= saved[index] + (index in chosen):
                saved[index], chosen[index] = saving, repeat
    folded: list[Item] = []
    index = 0
    while index < len(items):
        found = chosen.get(index)
        until = index + (found.length * found.passes if found else 1)
        folded.append(_repeat_block(items[index:until], found) if found else items[index])
        index = until
    return folded


def _repeats(alike: list[int], sizes: list[int], start: int, stop: int) -> Iterator[Repeat]:
    """Those that begin at `start` and end by `stop`."""
    for length in range(1, min(LONGEST_REPEAT, (stop - start) // 2) + 1):
        if not alike[length]:
            continue
        passes, shared = divmod(length + alike[length], length)
        size = sum(sizes[start : start + length])
        yield Repeat((passes - 1) * size - REPEAT_SIZE, length, passes)
        if shared and start + (passes + 1) * length <= stop and length - shared <= LONGEST_ENDING:
            saving = (passes - 1) * (size - 1) + sum(sizes[start : start + shared])
            yield Repeat(saving - REPEAT_SIZE - ENDINGS_SIZE, length, passes + 1, length - shared)


def _repeat_block(items: list[Item], repeat: Repeat) -> Block:
    shared = repeat.length - repeat.ending
    body = with_repeats(items[:shared])
    if repeat.ending:
        earlier = " ".join(map(str, range(1, repeat.passes)))
        body.append(Block(f"ending {earlier}", tuple(with_repeats(items[shared : repeat.length]))))
        body.append(Block(f"ending {repeat.passes}", tuple(with_repeats(items[-repeat.ending :]))))
    return Block(f"repeat {repeat.passes}", tuple(body))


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
        folded = [with_repeats(passage) for passage in self.passages]
        # A pattern may no longer pay once shorter ones are taken out of it.
        users: dict[int, set[int]] = defaultdict(set)
        for number, passage in enumerate(self.passages):
            for item in passage:
                if isinstance(item, Play):
                    users[item.pattern].add(number)
        for pattern in list(self.patterns):
            if sum(len(self.passages[number]) for number in users[pattern]) > LONGEST_REFOLDED:
                continue
            body = self.passages[pattern]
            written = {n: _written_out(self.passages[n], pattern, body) for n in users[pattern]}
            refolded = {number: with_repeats(items) for number, items in written.items()}
            before = sum(size_of(item) for n in (pattern, *written) for item in folded[n])
            after = sum(size_of(item) for items in refolded.values() for item in items)
            if after <= before + PATTERN_SIZE:
                self.patterns.remove(pattern)
                for number in written:
                    self.passages[number], folded[number] = written[number], refolded[number]
                for inner in {item.pattern for item in body if isinstance(item, Play)}:
                    users[inner] = users[inner] - {pattern} | users[pattern]
        self.passages = folded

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


def _written_out(items: list[Item], pattern: int, body: list[Item]) -> list[Item]:
    return [each for item in items for each in (body if item == Play(pattern) else [item])]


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
