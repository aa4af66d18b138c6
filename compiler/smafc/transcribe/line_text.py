"""Writes some bars of one line: its notes, and the tuplets, slurs and statements among them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from itertools import groupby

from smafc.score.record import record
from smafc.score.sheet import Tuplet
from smafc.score.time import Time
from smafc.source.tuples import NamedTuple
from smafc.transcribe.conductor import Direction
from smafc.transcribe.lines import Chord, Tone
from smafc.transcribe.loudness import Loudness, Stretch
from smafc.transcribe.marks import brackets
from smafc.transcribe.metre import Frame
from smafc.transcribe.pitches import drum_name, pitch_name
from smafc.transcribe.rhythm import Piece, pieces_of

BarText = list[str]  # its notes and statements, and its bar check
SING_ON = "sing on"
FEWEST_COUNTED = 4  # Fewer notes alike are written one by one.
LONGEST_SLUR = 8  # in bars. A longer one is most likely two that lost their ends.


class LineBar(NamedTuple):
    """What one line has in one bar."""

    place: int  # among the sheet's bars
    frame: Frame
    chords: list[Chord]
    directions: list[Direction]
    exits: list[int | None]  # the bar that follows each of its playings


class Style(NamedTuple):
    """What the names and loudness of a line's notes depend on."""

    octave: int
    sharps_at: Callable[[int, Time], int]
    loudness: Loudness | None


@record
class _Step:
    """A piece in its bar, and the blocks that it stands in."""

    bar: LineBar
    piece: Piece
    opens_bar: bool
    closes_bar: bool
    slur: int | None = None
    group: int | None = None  # the same for the pieces of one tuplet


class _Block(NamedTuple):
    """An open block, and the settings that come back at its end."""

    head: str
    number: int
    outer: Stretch | None
    outer_sings: bool


def line_text(bars: list[LineBar], style: Style, goes_on: bool) -> list[BarText]:
    """With `goes_on`, more notes follow in the same block."""
    steps = _steps(bars)
    _group_tuplets(steps)
    _place_slurs(steps)
    writer = _Writer(style)
    nests = _nests(steps)
    for step, nest, next_nest in zip(steps, nests, [*nests[1:], []], strict=True):
        writer.write(step, nest, next_nest)
    text = _count_silent_bars([_count_repeated_notes(words) for words in writer.bars])
    if not writer.sings and goes_on:
        text[-1] = [*text[-1], SING_ON]
    return text


def _steps(bars: list[LineBar]) -> list[_Step]:
    steps = []
    for bar in bars:
        cuts = sorted({direction.time for direction in bar.directions})
        pieces = pieces_of(bar.chords, bar.frame, cuts)
        for number, piece in enumerate(pieces, 1):
            steps.append(_Step(bar, piece, number == 1, number == len(pieces)))
    return steps


def _group_tuplets(steps: list[_Step]) -> None:
    count = 0
    unfinished: Tuplet | None = None
    for step in steps:
        tuplet = step.piece.tuplet
        if tuplet:
            count += tuplet != unfinished
            step.group = count
        unfinished = None if step.piece.ends_tuplet or step.closes_bar else tuplet


def _place_slurs(steps: list[_Step]) -> None:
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


def _nests(steps: list[_Step]) -> list[list[tuple[str, int]]]:
    """The blocks around each step, outermost first. A tuplet gives way to a slur that leaves it."""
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


class _Writer:
    """Keeps track of the settings that the text has made, since each ends with its block."""

    def __init__(self, style: Style) -> None:
        self.style = style
        self.bars: list[BarText] = []
        self.blocks: list[_Block] = []
        self.value = ""
        self.loudness: Stretch | None = None
        self.sings = True
        self.directions: list[Direction] = []  # those of the bar that are still to come

    def write(
        self, step: _Step, nest: list[tuple[str, int]], next_nest: list[tuple[str, int]]
    ) -> None:
        if step.opens_bar:
            self.bars.append([])
            self.value, self.directions = "", list(step.bar.directions)
        words, piece = self.bars[-1], step.piece
        while self.directions and self.directions[0].time <= piece.start:
            words.append(self.directions.pop(0).text)
        if piece.is_first and piece.chord and piece.chord.tones:
            words += self._velocity(step)
            if piece.chord.sings != self.sings:
                self.sings = piece.chord.sings
                words.append(SING_ON if self.sings else "sing off")
        opening = ""
        for head, number in nest[len(self.blocks) :]:
            self.blocks.append(_Block(head, number, self.loudness, self.sings))
            opening += f"{head} {{ "
            self.value = ""
        words.append(opening + self._sound(step))
        while [(block.head, block.number) for block in self.blocks] != next_nest[
            : len(self.blocks)
        ]:
            closed = self.blocks.pop()
            self.loudness, self.sings, self.value = closed.outer, closed.outer_sings, ""
            words[-1] += " }"
        if step.closes_bar:
            words += [direction.text for direction in self.directions]
            if step.bar.frame.ends_on_bar_line:
                words.append("|")

    def _velocity(self, step: _Step) -> list[str]:
        if not (loudness := self.style.loudness):
            return []
        statement = loudness.statement(step.bar.place, step.piece.start, self.loudness)
        self.loudness = loudness.at(step.bar.place, step.piece.start)
        return [statement] if statement else []

    def _sound(self, step: _Step) -> str:
        piece = step.piece
        if piece.chord and piece.is_last and any(tone.tied_into for tone in piece.chord.tones):
            self.value = ""
            return self._by_playing(step)
        value = "" if piece.value == self.value else piece.value
        self.value = piece.value
        return self._note(step, value, None)

    def _by_playing(self, step: _Step) -> str:
        """For a note that is tied into one ending, say, and not into the other."""
        playings: dict[str, list[str]] = {}
        for number, next_bar in enumerate(step.bar.exits, 1):
            text = self._note(step, step.piece.value, next_bar)
            playings.setdefault(text, []).append(str(number))
        blocks = [f"playing {' '.join(each)} {{ {text} }}" for text, each in playings.items()]
        return " ".join(blocks)

    def _note(self, step: _Step, value: str, next_bar: int | None) -> str:
        piece, chord = step.piece, step.piece.chord
        if not chord:
            return f"r{value}"
        marks = brackets(chord, piece.is_first, piece.is_last)
        if not chord.tones:
            return f"r{value}{marks}"
        sharps = self.style.sharps_at(step.bar.place, piece.start)
        tied = [
            tone
            for tone in chord.tones
            if tone.tied or next_bar in tone.tied_into or not piece.is_last
        ]
        if len(tied) == len(chord.tones):
            text = f"{self._names(chord, sharps, [])}{value}{marks}~"
        else:
            text = f"{self._names(chord, sharps, tied)}{value}{marks}"
        if chord.graces and piece.is_first:
            graces = [
                self._names(grace, sharps, []) + brackets(grace, True, True)
                for grace in chord.graces
            ]
            return f"grace {{ {' '.join(graces)} }} {text}"
        return text

    def _names(self, chord: Chord, sharps: int, tied: list[Tone]) -> str:
        names = []
        for tone in sorted(chord.tones, key=lambda tone: tone.key):
            if tone.head.drum is None:
                name = pitch_name(tone.pitch, self.style.octave, sharps)
            else:
                name = drum_name(tone.key)
            names.append(f"{name}~" if tone in tied else name)
        return names[0] if len(names) == 1 else f"[{' '.join(names)}]"


def _count_repeated_notes(words: BarText) -> BarText:
    """`[c e g]8 [c e g] [c e g] [c e g]` is `[c e g]8*4`."""
    counted: BarText = []
    for _, group in groupby(words, key=lambda word: word.rstrip("0123456789.")):
        run = list(group)
        is_plain = not any(sign in run[0] for sign in "{}~")
        is_alike = all(word == word.rstrip("0123456789.") for word in run[1:])
        if len(run) >= FEWEST_COUNTED and is_plain and is_alike and run[0].startswith("["):
            counted.append(f"{run[0]}*{len(run)}")
        else:
            counted += run
    return counted


def _count_silent_bars(bars: list[BarText]) -> list[BarText]:
    counted: list[BarText] = []
    for words, group in groupby(bars):
        count = len(list(group))
        is_one_rest = words[1:] == ["|"] and words[0].rstrip("0123456789.") == "r"
        if is_one_rest and count > 1:
            counted.append([f"{words[0]}*{count}", "|"])
        else:
            counted += [words] * count
    return counted
