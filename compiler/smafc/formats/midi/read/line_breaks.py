"""Lines for words that came with no breaks."""

from __future__ import annotations

from itertools import accumulate

from smafc.formats.midi.read.conventions import SYLLABIC, UNSPACED
from smafc.score.lyrics import Line, Syllable
from smafc.score.record import replace
from smafc.score.time import QUARTER, WHOLE
from smafc.source.diagnostics import cell_width

WIDEST = 40  # cells, which is a row of a karaoke screen
NARROWEST = 12  # A piece shorter than this is made only by a long rest.
LONG_REST = WHOLE + QUARTER  # from one syllable's start to the next's
PUNCTUATION = tuple(".,;:!?…。、，！？")


def break_line(line: Line) -> list[Line]:
    """First at every long rest, and then wherever a piece is still too wide."""
    phrases = [line.syllables[:1]]
    for syllable in line.syllables[1:]:
        last = phrases[-1][-1]
        if _may_part(last, syllable) and syllable.time - last.time >= LONG_REST:
            phrases.append([])
        phrases[-1].append(syllable)
    first, *others = (piece for phrase in phrases for piece in _narrow_pieces(phrase))
    return [
        replace(line, syllables=first),
        *(replace(line, syllables=piece, page=False, indent=False) for piece in others),
    ]


def _may_part(last: Syllable, following: Syllable) -> bool:
    if not following.text[:1].isalpha():
        return last.space and bool(following.text)
    return last.space or bool(UNSPACED.match(last.shown[-1:]) or SYLLABIC.match(following.text))


def _narrow_pieces(syllables: list[Syllable]) -> list[list[Syllable]]:
    """Each piece ends at the best place within a row's width."""
    edges = [0, *accumulate(cell_width(s.shown) + s.space for s in syllables)]
    pieces, start = [], 0
    while edges[-1] - edges[start] > WIDEST:
        places: list[int] = []
        for place in range(start + 1, len(syllables)):
            if places and edges[place] - edges[start] > WIDEST:
                break
            if _may_part(syllables[place - 1], syllables[place]):
                places.append(place)
        if not places:
            break
        roomy = [p for p in places if edges[start] + NARROWEST <= edges[p] <= edges[-1] - NARROWEST]
        end = max(reversed(roomy or places), key=lambda p: _pause(syllables[p - 1], syllables[p]))
        pieces.append(syllables[start:end])
        start = end
    return [*pieces, syllables[start:]]


def _pause(last: Syllable, following: Syllable) -> float:
    """How much it sounds and reads like the end of a line, in quarter notes."""
    pause = float(following.time - last.time) / QUARTER
    if last.shown.endswith(PUNCTUATION):
        pause += 0.5
    if following.text[:1].isupper() and following.text != "I":
        pause += 0.5
    return pause
