"""One part as text: bars with bar checks, a few to a line."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from itertools import groupby
from typing import NamedTuple

from smafc.decompile.playing import AHEAD, Playing, State
from smafc.decompile.precision import Precision
from smafc.decompile.rhythm import Grid, Written, voices_of
from smafc.decompile.spelling import Piece, spell
from smafc.evaluate.values import Span
from smafc.score.marks import Fingering, Key
from smafc.score.parts import Note, Part
from smafc.score.record import replace
from smafc.score.time import QUARTER, Bar, Time

WIDTH = 92
BARS_A_LINE = 4
SHARPS = ["c", "c#", "d", "d#", "e", "f", "f#", "g", "g#", "a", "a#", "b"]
FLATS = ["c", "db", "d", "eb", "e", "f", "gb", "g", "ab", "a", "bb", "b"]
USUAL = ["c", "c#", "d", "eb", "e", "f", "f#", "g", "ab", "a", "bb", "b"]
MANNERS = ["", " guitar", " upstroke", " downstroke"]
STATEFUL = ("velocity", "gate", "sing", "hand")


class Said(NamedTuple):
    """A statement that stands among the notes."""

    time: Time
    text: str
    in_ticks: bool = False  # It may not be shifted in milliseconds.
    replaces: object = None  # When quantising, only the last of a kind at one place is kept.
    wrap: str = "{}"


class Staff:
    def __init__(
        self,
        part: Part,
        said: list[Said],
        precision: Precision,
        drum_name: Callable[[Note], str],
        apart: bool = False,
    ) -> None:
        self.part, self.precision, self.score, self.drum_name = (
            part,
            precision,
            precision.score,
            drum_name,
        )
        self.said = sorted(said, key=lambda s: s.time)
        self.grid = Grid([note.time for note in part.notes], precision)
        self.voices = voices_of(part.notes, self.grid, part.drums, apart)
        self.playing = Playing(precision, part.drums, self.grid.lag)
        self.sung: set[int] | None = None  # the chords that take syllables, if it has lyrics
        self.fingers: dict[int, Fingering] = {}  # by note
        octaves = Counter(note.key // 12 - 1 for note in part.notes)
        self.octave = min(
            range(-1, 10),
            key=lambda o: (sum(n * abs(o - other) for other, n in octaves.items()), abs(o - 4)),
        )
        sharps = next((key.sharps for key in self.score.marks_of(Key)), 0)
        self.names = SHARPS if sharps > 0 else FLATS if sharps < 0 else USUAL
        last = self.grid.before(min(self.said[-1].time, self.score.length)) if self.said else 0
        self.end = max([last, *(voice[-1].end for voice in self.voices if voice)])

    def lines(self, opening: list[str], to_the_end: bool) -> list[str]:
        """`to_the_end` adds the rests that make the song as long as it should be."""
        length = self.score.length
        bar_end = (
            self.score.bars.at(self.end).end if not self.score.bars.is_line(self.end) else self.end
        )
        self.end = max(
            self.end,
            (
                bar_end
                if bar_end <= length
                or self.precision.quantize
                or self.precision.same(bar_end, length)
                else 0
            ),
        )
        if to_the_end and not self.precision.same(self.end, length):
            near = self.grid.nearest_end(length)
            self.end = max(
                self.end,
                (
                    near
                    if self.precision.quantize or self.precision.same(near, length)
                    else self.grid.before(length)
                ),
            )
        bars = self.cut_into_bars()
        state = State()
        opening = opening + [f"octave {self.octave}"] * (self.octave != 4 and not self.part.drums)
        opening += [f"shift {self.precision.text(lag, True)}"] if (lag := self.playing.lag) else []
        opening += (
            self.playing.adapt(state, self.voices[0][: 4 * AHEAD], worth=1)
            if self.voices[0]
            else []
        )
        opening += self.attach(bars)
        lines = [*_filled(opening, 99), *self.music(bars, state)]
        closing = self.statements.pop(self.end, [])
        if (
            to_the_end
            and self.end < length
            and not (self.precision.quantize or self.precision.same(self.end, length))
        ):
            ticks = -((self.end - length) // self.precision.tick) * self.precision.tick
            rest = ticks if self.precision.same(self.end + ticks, length) else length - self.end
            closing.append(f"r({self.precision.text(Span(rest, 'time'))})")
        return lines + list(_filled(closing, 99))

    def cut_into_bars(self) -> list[tuple[Bar, list[list[Piece]]]]:
        """The pieces of each voice in each bar. A lower voice with only rests has none."""
        cuts = sorted(
            {
                near
                for s in self.said
                if not (near := self.grid.nearest_end(s.time)) % (QUARTER // 4)
                - self.grid.cell(near).start % (QUARTER // 4)
                and (self.precision.quantize or self.precision.same(near, s.time))
            }
        )
        starts = [[chord.start for chord in voice] for voice in self.voices]
        bars = []
        for bar in self.score.bars.between(0, self.end):
            spelt = [
                spell(voice, own, bar, self.end, [] if i else cuts, self.grid)
                for i, (voice, own) in enumerate(zip(self.voices, starts, strict=True))
            ]
            bars.append(
                (
                    bar,
                    spelt[:1]
                    + [
                        pieces if any(piece.chord for piece in pieces) else []
                        for pieces in spelt[1:]
                    ],
                )
            )
        return bars

    def attach(self, bars: list[tuple[Bar, list[list[Piece]]]]) -> list[str]:
        """Put each statement before a piece of the first voice. Gives those of the very start."""
        anchors = [*(piece.start for _, voices in bars for piece in voices[0]), self.end]
        kept: dict[Time, dict[object, str]] = defaultdict(dict)
        for i, said in enumerate(self.said):
            index = max(bisect_right(anchors, said.time) - 1, 0)
            anchor, following = anchors[index], anchors[min(index + 1, len(anchors) - 1)]
            nearer = self.precision.quantize and following - said.time < said.time - anchor
            anchor = (
                following
                if not said.in_ticks
                and anchor != said.time
                and (nearer or self.precision.same(following, said.time))
                else anchor
            )
            if said.in_ticks:
                place = f" ({self.precision.text(Span(said.time - anchor, 'time'), True)})" * (
                    said.time != anchor
                )
            else:
                place = self.precision.placed(anchor, said.time)
            kind = (said.replaces,) if self.precision.quantize and said.replaces is not None else i
            kept[anchor][kind] = said.wrap.replace("{}", said.text + place)
        self.statements = {anchor: list(texts.values()) for anchor, texts in kept.items()}
        return self.statements.pop(0, [])

    def music(self, bars: list[tuple[Bar, list[list[Piece]]]], state: State) -> Iterator[str]:
        for several, run in groupby(bars, key=lambda bar: any(bar[1][1:])):
            own = list(run)
            if not several:
                yield from _folded([self.bar(bar, voices[0], 0, state) for bar, voices in own])
                continue
            for first in range(0, len(own), BARS_A_LINE):
                yield "voices {"
                for number in range(len(self.voices)):
                    yield from self.voice(own[first : first + BARS_A_LINE], number, replace(state))
                yield "}"

    def voice(
        self, bars: list[tuple[Bar, list[list[Piece]]]], number: int, state: State
    ) -> list[str]:
        while bars and not bars[-1][1][number]:
            bars = bars[:-1]
        spelt = [
            (bar, voices[number] or spell([], [], bar, self.end, [], self.grid))
            for bar, voices in bars
        ]
        lines = list(lines_of([self.bar(bar, pieces, number, state) for bar, pieces in spelt]))
        return [f"{{ {lines[0]} }}"] if len(lines) == 1 else ["{", *lines, "}"] if lines else []

    def bar(self, bar: Bar, pieces: list[Piece], number: int, state: State) -> list[str]:
        words, value = [], ""
        for tuplet, run in groupby(pieces, key=lambda piece: piece.tuplet):
            own = list(run)
            if tuplet:
                inner = self.run(own, number, replace(state), "")[0]
                words.append(f"tuplet {tuplet.ratio[0]}:{tuplet.ratio[1]} {{ {' '.join(inner)} }}")
            else:
                more, value = self.run(own, number, state, value)
                words += more
        return words + ["|"] * (pieces[-1].end == bar.end)

    def run(
        self, pieces: list[Piece], number: int, state: State, value: str
    ) -> tuple[list[str], str]:
        words = []
        for piece in pieces:
            words += self.statements.pop(piece.start, []) if not number else []
            length, chord = piece.value * (piece.value != value), piece.chord
            value = piece.value or value
            if not chord:
                words.append(
                    f"r{length}"
                    if piece.value
                    else f"r({self.precision.text(Span(piece.end - piece.start, 'time'))})"
                )
                continue
            struck = piece.start == chord.start
            words += self.prepare(chord, number, state) if struck else []
            extras = [
                self.playing.brackets(state, chord, note) if struck else [] for note in chord.notes
            ]
            words.append(self.chord(chord, extras, length) + "~" * (piece.end < chord.end))
        return words, value

    def prepare(self, chord: Written, number: int, state: State) -> list[str]:
        voice = self.voices[number]
        index = bisect_left(voice, chord.start, key=lambda other: other.start)
        words = self.playing.adapt(state, voice[index : index + AHEAD])
        if not number and self.sung is not None and state.sings != (id(chord) in self.sung):
            state.sings = not state.sings
            words.append(f"sing {'on' if state.sings else 'off'}")
        marks = [self.fingers.get(id(note)) for note in chord.notes]
        if mark := next(filter(None, marks), None):
            words += [f"hand {'left' if mark.left else 'right'}"]
            numbers = " ".join(
                str(other.finger if other else 0).replace("6", "pick") for other in marks
            )
            words.append(f"finger {numbers}{MANNERS[mark.manner]}")
        return words

    def chord(self, chord: Written, extras: list[list[str]], length: str) -> str:
        shared = [extra for extra in extras[0] if all(extra in own for own in extras)]
        members = [
            self.name(note) + _brackets([e for e in own if e not in shared])
            for note, own in zip(chord.notes, extras, strict=True)
        ]
        return (
            (members[0] if len(members) == 1 else f"[{' '.join(members)}]")
            + length
            + _brackets(shared)
        )

    def name(self, note: Note) -> str:
        if self.part.drums:
            return self.drum_name(note)
        up = note.key // 12 - 1 - self.octave
        return self.names[note.key % 12] + ("'" * up if up > 0 else "," * -up)


def _brackets(extras: list[str]) -> str:
    return f"({' '.join(extras)})" if extras else ""


def _filled(words: list[str], most: int) -> Iterator[str]:
    """As many as fit to a line, but no more than `most`."""
    line: list[str] = []
    for word in words:
        if line and (
            len(line) == most or len(" ".join([*line, word])) + sum(" " in w for w in line) > WIDTH
        ):
            yield " ".join(line)
            line = []
        line.append(word)
    yield from [" ".join(line)] * bool(line)


def lines_of(bars: list[list[str]]) -> Iterator[str]:
    """A bar that is too long for a line has several to itself."""
    for long, run in groupby(bars, key=lambda words: len(" ".join(words)) > WIDTH):
        if long:
            yield from (
                line for words in run for line in _filled([*words[:-2], " ".join(words[-2:])], 999)
            )
        else:
            yield from _filled([" ".join(words) for words in run], BARS_A_LINE)


def _folded(bars: list[list[str]]) -> Iterator[str]:
    """Bars that come again at once are written as a repeat."""
    plain: list[list[str]] = []
    index = 0
    while index < len(bars):
        size, count = max(
            ((size, _repeats(bars, index, size)) for size in (1, 2, 4)),
            key=lambda found: found[0] * (found[1] - 1),
        )
        if count < 2 or (size * count < 4 and len(" ".join(bars[index])) < WIDTH // 3):
            plain.append(bars[index])
            index += 1
            continue
        yield from lines_of(plain)
        lines, plain = list(lines_of(bars[index : index + size])), []
        yield from (
            [f"repeat {count} {{ {lines[0]} }}"]
            if len(lines) == 1
            else [f"repeat {count} {{", *lines, "}"]
        )
        index += size * count
    yield from lines_of(plain)


def _repeats(bars: list[list[str]], index: int, size: int) -> int:
    unit, count = bars[index : index + size], 1
    # A setting made inside a repeat would end with it.
    if len(unit) < size or any(
        word.startswith(STATEFUL) and " " in word for words in unit for word in words
    ):
        return 1
    while bars[index + count * size : index + (count + 1) * size] == unit:
        count += 1
    return count
