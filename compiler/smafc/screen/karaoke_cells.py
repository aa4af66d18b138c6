"""Cuts a line of lyrics into the pieces that rows are made of, with a time for each letter."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import pairwise

from smafc.score.lyrics import Line, Syllable
from smafc.score.record import replace
from smafc.score.time import MILLISECOND, TempoMap, Time
from smafc.screen.geometry import Lettering
from smafc.source.diagnostics import cell_width
from smafc.source.tuples import NamedTuple

# How good a place to break is. A row breaks inside a word only if the word is wider than it.
LETTER, SYLLABLE, WORD, SOFT_BREAK = range(4)
INDENT = "  "


class Letter(NamedTuple):
    """A character, and when it is sung."""

    character: str
    time: Time  # ms


class Cell(NamedTuple):
    """What is never broken: a letter, or a text with its ruby."""

    letters: list[Letter]
    end: Time
    break_after: int = LETTER
    ruby: Sequence[Letter] = ()
    base_start: int = 0  # The ruby is over this slice of the letters.
    base_end: int = 0

    @property
    def first(self) -> Letter:
        return self.letters[0]


def text_of(letters: Sequence[Letter]) -> str:
    return "".join([letter.character for letter in letters])


@cache
def is_wide(character: str) -> bool:
    return cell_width(character) > 1


def whole_ms(tempos: TempoMap, time: Time) -> int:
    """Fractions are slow, and rounding down leaves a time nearest to the same 10 ms tick."""
    return tempos.clock(time) // MILLISECOND


def _spread(text: str, start: int, end: int) -> list[Letter]:
    return [
        Letter(character, start + (end - start) * i // len(text))
        for i, character in enumerate(text)
    ]


def together(text: str, time: Time) -> list[Letter]:
    return [Letter(character, time) for character in text]


def _groups(line: Line) -> Iterator[list[Syllable]]:
    """Each syllable, with those that carry on its ruby."""
    group: list[Syllable] = []
    for syllable in line.syllables:
        if group and (syllable.text or not syllable.ruby):
            yield group
            group = []
        group.append(syllable)
    yield group


def _letters(group: list[Syllable], starts: list[int], end: int) -> list[Letter]:
    """A group's text, with the punctuation on both sides of it."""
    first, last, start = group[0], group[-1], starts[0]
    if len(group) == len(first.text):
        sung = list(map(Letter, first.text, starts))
    elif first.notes:
        sung = _spread(first.text, start, end)
    else:
        sung = together(first.text, start)
    done = sung[-1].time if sung else start
    after = last.after
    if last.space:
        after += " "
    return together(first.before, start) + sung + together(after, done)


def _break_after(syllable: Syllable) -> int:
    if syllable.soft_break:
        return SOFT_BREAK
    if syllable.space:
        return WORD
    return SYLLABLE


def _break_between(letter: Letter, following: Letter) -> int:
    if following.character == " ":
        return LETTER
    if letter.character == " ":
        return WORD
    if is_wide(letter.character):
        return SYLLABLE
    return LETTER


def _cells(line: Line, tempos: TempoMap) -> Iterator[Cell]:
    groups = list(_groups(line))
    for group, following in zip(groups, [*groups[1:], None], strict=True):
        first, last = group[0], group[-1]
        starts = [whole_ms(tempos, syllable.time) for syllable in group]
        sung_until = last.end
        if following:  # A note may ring into the next, but its letters must be done by then.
            sung_until = min(sung_until, following[0].time)
        end = max(whole_ms(tempos, sung_until), starts[-1])
        letters, break_after = _letters(group, starts, end), _break_after(last)
        if first.ruby:
            ruby = []
            for syllable, (start, stop) in zip(group, pairwise([*starts, end]), strict=True):
                ruby += _spread(syllable.ruby, start, stop)
            base_start = len(first.before)
            yield Cell(letters, end, break_after, ruby, base_start, base_start + len(first.text))
        elif first.notes and is_wide(first.shown[-1:]):
            yield Cell(letters, end, break_after)
        else:  # An unsung line is one syllable, and breaks at its own spaces.
            for letter, next_letter in pairwise(letters):
                yield Cell([letter], end, _break_between(letter, next_letter))
            yield Cell(letters[-1:], end, break_after)


def _fitted(syllable: Syllable, font: Lettering) -> Syllable:
    if (syllable.shown + syllable.ruby).isascii():
        return syllable
    return replace(
        syllable,
        before=font.fitted(syllable.before),
        text=font.fitted(syllable.text),
        after=font.fitted(syllable.after),
        ruby=font.fitted(syllable.ruby),
    )


def cells_of(line: Line, font: Lettering, tempos: TempoMap) -> list[Cell]:
    fitted = replace(line, syllables=[_fitted(syllable, font) for syllable in line.syllables])
    cells = [cell for cell in _cells(fitted, tempos) if cell.letters]
    if line.indent and cells:
        opening = cells[0]
        cells.insert(0, Cell(together(INDENT, opening.first.time), opening.end))
    return cells
