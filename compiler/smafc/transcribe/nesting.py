"""Cuts a line into steps, and finds the slurs and tuplets that each stands in."""

from __future__ import annotations

from collections import Counter

from smafc.score.record import record
from smafc.score.sheet import Tuplet
from smafc.source.tuples import NamedTuple
from smafc.transcribe.chords import Chord
from smafc.transcribe.conductor import Direction
from smafc.transcribe.metre import Frame
from smafc.transcribe.rhythm import Piece, pieces_of

LONGEST_SLUR = 8  # in bars. A longer one is most likely two that lost their ends.
Nest = list[tuple[str, int]]  # blocks, outermost first: the head of each, and its number


class LineBar(NamedTuple):
    """What one line has in one bar."""

    place: int  # among the sheet's bars
    frame: Frame
    chords: list[Chord]
    directions: list[Direction]
    exits: list[int | None]  # the bar that follows each of its playings


@record
class Step:
    """A piece in its bar, and the blocks that it stands in."""

    bar: LineBar
    piece: Piece
    opens_bar: bool
    closes_bar: bool
    slur: int | None = None
    group: int | None = None  # the same for the pieces of one tuplet


def steps_of(bars: list[LineBar]) -> list[Step]:
    steps = []
    for bar in bars:
        cuts = sorted({direction.time for direction in bar.directions})
        pieces = pieces_of(bar.chords, bar.frame, cuts)
        for number, piece in enumerate(pieces, 1):
            steps.append(Step(bar, piece, number == 1, number == len(pieces)))
    _group_tuplets(steps)
    _place_slurs(steps)
    return steps


def _group_tuplets(steps: list[Step]) -> None:
    count = 0
    unfinished: Tuplet | None = None
    for step in steps:
        tuplet = step.piece.tuplet
        if tuplet:
            count += tuplet != unfinished
            step.group = count
        unfinished = None if step.piece.ends_tuplet or step.closes_bar else tuplet


def _place_slurs(steps: list[Step]) -> None:
    """A slur runs from its first note to its last, over any rests between."""
    places: dict[int, list[int]] = {}
    for index, step in enumerate(steps):
        if step.piece.chord and step.piece.chord.slur:
            places.setdefault(step.piece.chord.slur, []).append(index)
    for slur, (first, *later) in places.items():
        under = steps[first : later[-1] + 1] if later else []
        is_free = all(step.slur is None for step in under)
        if under and is_free and under[-1].bar.place - under[0].bar.place < LONGEST_SLUR:
            for step in under:
                step.slur = slur


def nests_of(steps: list[Step]) -> list[Nest]:
    """A tuplet is cut in two by a slur that leaves it."""
    groups_under: dict[int | None, set[int | None]] = {}
    for step in steps:
        groups_under.setdefault(step.slur, set()).add(step.group)
    slur_sizes = Counter(step.slur for step in steps)
    group_sizes = Counter(step.group for step in steps)
    nests = []
    for step in steps:
        nest = []
        if step.slur:
            nest.append(("slur", step.slur))
        if step.group and (tuplet := step.piece.tuplet):
            nest.append((f"tuplet {tuplet.actual}:{tuplet.normal}", step.group))
            stays_inside = len(groups_under[step.slur]) == 1
            if stays_inside and slur_sizes[step.slur] < group_sizes[step.group]:
                nest.reverse()
        nests.append(nest)
    return nests
