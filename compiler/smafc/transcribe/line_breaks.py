"""Where the lines of a song's words begin."""

from __future__ import annotations

from math import log2

from smafc.score.time import QUARTER, Time
from smafc.source.diagnostics import cell_width
from smafc.source.tuples import NamedTuple

BEST_WIDTH = 28
WIDEST = 44
LONG_SILENCE = 8 * QUARTER  # No line is left waiting on the screen through this.
SENTENCE_ENDS = tuple(".!?;:。！？…")
COMMAS = tuple(",、，—–")
CLOSING = "\"'”’»«“)」 "
# Weights, against the cost of a line that is much too short or too long, which is about 4.
BREAK_COST = 6
AT_SENTENCE_END = 5
AT_COMMA = 3
AT_REST = 3
AT_CAPITAL = 2
AT_PHRASE = 3
AT_LONG_NOTE = 2  # for each doubling of the usual length
AFTER_UPBEAT = 2  # against a break between a note and a longer one


class Spoken(NamedTuple):
    """A syllable, with what it takes to judge a break after it."""

    text: str
    ends_word: bool
    ends_line: bool  # The score says so.
    opens_phrase: bool  # It comes an even number of bars after the song's first syllable.
    time: Time
    end: Time


def _break_cost(last: Spoken, following: Spoken, usual_length: Time) -> float:
    cost: float = BREAK_COST
    text = last.text.rstrip(CLOSING)
    if text.endswith(SENTENCE_ENDS):
        cost -= AT_SENTENCE_END
    elif text.endswith(COMMAS):
        cost -= AT_COMMA
    if following.time > last.end:
        cost -= AT_REST
    if following.opens_phrase:
        cost -= AT_PHRASE
    opening = following.text.lstrip("\"“„'‘(")
    if opening[:1].isupper() and opening.partition("'")[0] != "I":
        cost -= AT_CAPITAL
    length = following.time - last.time
    if length < following.end - following.time:
        cost += AFTER_UPBEAT
    doublings = log2(max(float(length / usual_length), 0.5))
    return cost - AT_LONG_NOTE * min(doublings, 3)


def _width_cost(width: int) -> float:
    return 8 * ((width - BEST_WIDTH) / BEST_WIDTH) ** 2 + 6 * (width < BEST_WIDTH / 3)


def _best_starts(words: list[Spoken], usual_length: Time) -> list[int]:
    """The cheapest way to break a passage into lines."""
    widths = [cell_width(each.text) + each.ends_word for each in words]
    best: dict[int, tuple[float, int]] = {0: (0, 0)}  # by a line's end: the cost, and its start
    for end in range(1, len(words) + 1):
        last, cost = words[end - 1], 0.0
        if end < len(words):
            if not last.ends_word and cell_width(last.text[-1]) < 2:
                continue
            cost = _break_cost(last, words[end], usual_length)
        width = 0
        choices: list[tuple[float, int]] = []
        for start in reversed(range(end)):
            width += widths[start]
            if choices and width > WIDEST:
                break
            if start in best:
                choices.append((best[start][0] + cost + _width_cost(width), start))
        best[end] = min(choices)
    starts, end = [], len(words)
    while end:
        end = best[end][1]
        starts.append(end)
    return starts


def line_starts(words: list[Spoken], fresh_starts: set[int]) -> set[int]:
    """At the score's own line ends, or else at punctuation and rests.

    A line always starts at the `fresh_starts`, unless that would part a word.
    """
    if not words:
        return set()
    lengths = sorted(each.end - each.time for each in words)
    usual_length = lengths[len(lengths) // 2] or QUARTER
    starts, first = set(), 0
    for end, last in enumerate(words, 1):
        if end < len(words) and not last.ends_line:
            pauses = words[end].time - last.end >= LONG_SILENCE
            if not (last.ends_word and (pauses or end in fresh_starts)):
                continue
        passage = words[first:end]
        if last.ends_line and sum(cell_width(each.text) for each in passage) < 2 * WIDEST:
            starts.add(first)
        else:
            starts.update(first + start for start in _best_starts(passage, usual_length))
        first = end
    return starts
