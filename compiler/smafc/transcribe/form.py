"""The order in which a sheet's bars are played: repeats, endings, D.C., D.S., coda and fine."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable

from smafc.score.sheet import Bar
from smafc.source.tuples import NamedTuple

MAX_PASSES = 100


class Visit(NamedTuple):
    """One playing of a bar."""

    bar: int  # its index
    turn: int  # The nth turn sings the nth verse.
    in_ending: bool = False


class Ending(NamedTuple):
    """The bars under one bracket."""

    bars: range
    passes: tuple[int, ...]
    highest: int  # of the passes of all the brackets that stand together
    is_last: bool


def _ending_bars(bars: list[Bar], first: int) -> range:
    """A bracket is often drawn shorter than its ending, which runs to the repeat sign."""
    stop = None
    for index in range(first, len(bars)):
        bar = bars[index]
        if index > first and (bar.ending_start or bar.repeat_start):
            break
        if bar.repeat_end:
            if stop is None or (index + 1 < len(bars) and bars[index + 1].ending_start):
                stop = index + 1
            break
        if bar.ending_stop and stop is None:
            stop = index + 1
    return range(first, stop or first + 1)


def find_endings(bars: list[Bar]) -> dict[int, Ending]:
    """By the index of the first bar. A bracket with no way back to it is ignored."""
    groups: list[list[range]] = []
    for index, bar in enumerate(bars):
        if bar.ending_start:
            if not groups or groups[-1][-1].stop != index or bar.repeat_start:
                groups.append([])
            groups[-1].append(_ending_bars(bars, index))
    endings = {}
    for group in groups:
        if not any(_leads_back(bars[index]) for span in group for index in span):
            continue
        taken: set[int] = set()
        numbered = []
        for span in group:
            passes = [n for n in bars[span.start].ending_start if n not in taken and n > 0]
            passes = [n for n in passes if n <= MAX_PASSES] or [max(taken, default=0) + 1]
            taken.update(passes)
            numbered.append((span, tuple(passes)))
        for span, numbers in numbered:
            endings[span.start] = Ending(span, numbers, max(taken), span is group[-1])
    return endings


def _leads_back(bar: Bar) -> bool:
    return bar.repeat_end or _jumps(bar)


def _jumps(bar: Bar) -> bool:
    return bar.da_capo or bar.dal_segno is not None


def _sign(signs: dict[int, str | None], name: str | None) -> int | None:
    """The bar whose sign has that name, or else the first with any."""
    marked = [index for index, sign in signs.items() if sign is not None]
    named = [index for index in marked if signs[index] == name]
    return next(iter(named + marked), None)


class _Player:
    """Reads through the bars as a musician does."""

    def __init__(self, bars: list[Bar], takes_repeat: Callable[[range], bool]) -> None:
        self.bars, self.takes_repeat = bars, takes_repeat
        self.endings = find_endings(bars)
        self.ending_of = {index: each for each in self.endings.values() for index in each.bars}
        self.visits: list[Visit] = []
        self.turns: Counter[int] = Counter()
        self.start = 0  # where a repeat sign leads back to
        self.passes = 1  # of the passage from there
        self.jumps_taken: set[int] = set()
        self.replaying_until = -1  # the bar of the D.C. or D.S. that is being obeyed

    def play(self) -> list[Visit]:
        index = 0
        while index < len(self.bars):
            if self.bars[index].repeat_start and index != self.start:
                self.open_passage(index)
            ending = self.endings.get(index)
            if ending and self.visits and not self.takes_ending(ending):
                index = ending.bars.stop
                if ending.is_last:
                    self.open_passage(index)
                continue
            self.visit(index)
            index = self.bar_after(index)
        return self.visits

    def open_passage(self, index: int) -> None:
        self.start, self.passes = index, 1

    def visit(self, index: int) -> None:
        self.turns[index] += 1
        if index in self.ending_of and self.visits:
            self.visits.append(Visit(index, self.visits[-1].turn, in_ending=True))
        else:
            self.visits.append(Visit(index, self.turns[index]))

    def repeats_at(self, index: int) -> bool:
        if index <= self.replaying_until and not self.bars[index].repeat_after_jump:
            return False
        return self.takes_repeat(range(self.start, index + 1))

    def takes_ending(self, ending: Ending) -> bool:
        last = ending.bars[-1]
        if self.bars[last].repeat_end and not self.repeats_at(last):
            # The last time through: straight to the bracket that leads on.
            self.passes = max(self.passes, ending.highest)
            if any(self.leaves_at(index) for index in ending.bars):
                return True
            if ending.highest == 1:
                return False
        if last in self.jumps_taken and not ending.is_last:
            self.passes = max(self.passes, max(ending.passes) + 1)
        return self.passes in ending.passes

    def leaves_at(self, index: int) -> bool:
        bar = self.bars[index]
        return index <= self.replaying_until and (bar.fine or bar.to_coda is not None)

    def times(self, index: int) -> int:
        """How often the passage that ends here is played in all."""
        written = min(self.bars[index].repeat_times or 2, MAX_PASSES)
        ending = self.ending_of.get(index)
        if not ending:
            return written
        if ending.is_last:
            return max(written, ending.highest)
        return ending.highest + 1

    def bar_after(self, index: int) -> int:
        bar = self.bars[index]
        goes_back = bar.repeat_end and self.passes < self.times(index) and self.repeats_at(index)
        if self.leaves_at(index) and not goes_back:
            return self.coda(bar) if bar.to_coda is not None else len(self.bars)
        if goes_back:
            self.passes += 1
            return self.start
        if _jumps(bar) and index not in self.jumps_taken:
            return self.jump(index)
        ending = self.ending_of.get(index)
        if bar.repeat_end or (ending and ending.is_last and index == ending.bars[-1]):
            self.open_passage(index + 1)
        return index + 1

    def jump(self, index: int) -> int:
        self.jumps_taken.add(index)
        self.replaying_until = index
        target = 0
        if not self.bars[index].da_capo:
            signs = {n: bar.segno for n, bar in enumerate(self.bars[: index + 1])}
            target = _sign(signs, self.bars[index].dal_segno) or 0
        self.open_passage(target)
        return target

    def coda(self, bar: Bar) -> int:
        after = self.replaying_until + 1
        signs = {n: each.coda for n, each in enumerate(self.bars[after:], after)}
        target = _sign(signs, bar.to_coda) or after
        self.replaying_until = -1
        self.open_passage(target)
        return target


def play_through(
    bars: list[Bar], takes_repeat: Callable[[range], bool] = lambda passage: True
) -> list[Visit]:
    """A repeat with no forward sign goes back to the repeat before it, or to the start.

    After a D.C. or D.S. no repeat is taken until the coda, and the last ending is played.
    """
    return _Player(bars, takes_repeat).play()
