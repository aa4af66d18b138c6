"""One part as text: bars with bar checks, a few to a line."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from itertools import groupby

from smafc.decompile.layout import (
    BARS_A_LINE,
    BarText,
    bar_lines,
    bar_lines_with_repeats,
    braced,
    fill_lines,
)
from smafc.decompile.performance import AHEAD, Performance, VoiceState
from smafc.decompile.precision import Precision
from smafc.decompile.rhythm import Grid, WrittenChord, assign_voices, voices_of
from smafc.decompile.spelling import Piece, spell
from smafc.decompile.statements import SHARPS, Direction, hand_name
from smafc.decompile.sweeps import sweep_statements
from smafc.evaluate.values import Span
from smafc.score.marks import Fingering, Key
from smafc.score.parts import MONO, Note, Part
from smafc.score.record import replace
from smafc.score.time import QUARTER, Bar, Time
from smafc.source.tuples import NamedTuple

SIXTEENTH = QUARTER // 4
DEFAULT_OCTAVE = 4
FLATS = ["c", "db", "d", "eb", "e", "f", "gb", "g", "ab", "a", "bb", "b"]
USUAL = ["c", "c#", "d", "eb", "e", "f", "f#", "g", "ab", "a", "bb", "b"]
MANNERS = ["", " guitar", " upstroke", " downstroke"]
ONE_AT_A_TIME = f"control {MONO} 1"
PICK = 6  # in place of a finger


class SpeltBar(NamedTuple):
    """The pieces of each voice in one bar. A lower voice with only rests has none."""

    bar: Bar
    voices: list[list[Piece]]

    @property
    def first_voice(self) -> list[Piece]:
        return self.voices[0]

    @property
    def polyphonic(self) -> bool:
        return any(self.voices[1:])


def _central_octave(notes: list[Note]) -> int:
    """The one that needs the fewest octave signs."""
    counts = Counter(note.key // 12 - 1 for note in notes)

    def cost(octave: int) -> tuple[int, int]:
        signs = sum(count * abs(octave - other) for other, count in counts.items())
        return signs, abs(octave - DEFAULT_OCTAVE)

    return min(range(-1, 10), key=cost)


def _pitch_names(keys: list[Key]) -> list[str]:
    sharps = next((key.sharps for key in keys), 0)
    if sharps > 0:
        return SHARPS
    return FLATS if sharps < 0 else USUAL


def _fingering(marks: list[Fingering | None]) -> list[str]:
    """For the notes of a chord."""
    first = next(filter(None, marks), None)
    if not first:
        return []
    fingers = [mark.finger if mark else 0 for mark in marks]
    names = " ".join("pick" if finger == PICK else str(finger) for finger in fingers)
    return [f"hand {hand_name(first.left)}", f"finger {names}{MANNERS[first.manner]}"]


def _between_same_notes(
    anchor: Time, time: Time, anchors: list[Time], moves: list[tuple[Time, Time]]
) -> Time:
    """The nearest anchor that has the same notes before it as `time` had.

    `moves` are the notes' old and new starts. If none will do, the notes after it are served.
    """
    following = bisect_left(moves, time, key=lambda move: move[0])
    index = bisect_left(anchors, anchor)
    if following:
        _, last_struck = moves[following - 1]
        index = max(index, bisect_right(anchors, last_struck))
    if following < len(moves):
        _, next_struck = moves[following]
        index = min(index, bisect_right(anchors, next_struck) - 1)
    return anchors[min(index, len(anchors) - 1)]


class Staff:
    """A part's notes in their written rhythm, with the directions that stand among them."""

    def __init__(
        self,
        part: Part,
        directions: list[Direction],
        precision: Precision,
        drum_name: Callable[[Note], str],
        apart: bool = False,
    ) -> None:
        self.part, self.drum_name = part, drum_name
        self.precision, self.score = precision, precision.score
        self.directions = sorted(directions, key=lambda direction: direction.time)
        self.grid = Grid([note.time for note in part.notes], precision)
        apart = apart or any(note.sweep for note in part.notes)  # A sweep stands before one note.
        self.voices = voices_of(part.notes, self.grid, part.drums, apart)
        self.performance = Performance(precision, part.drums, self.grid.lag)
        self.sung: set[int] | None = None  # the chords that take syllables, if it has lyrics
        self.fingers: dict[int, Fingering] = {}  # by note
        self.statements: dict[Time, list[str]] = {}  # by the piece that they stand before
        self.octave = _central_octave(part.notes)
        self.names = _pitch_names(self.score.marks_of(Key))
        self.end = max((voice[-1].end for voice in self.voices if voice), default=0)
        if self.directions:
            last = min(self.directions[-1].time, self.score.length)
            self.end = max(self.grid.before(last), self.end)

    @property
    def first_voice(self) -> list[WrittenChord]:
        return self.voices[0]

    @property
    def chords(self) -> list[WrittenChord]:
        """Those of all voices in order, and the highest first."""
        found = (chord for voice in self.voices for chord in voice)
        return sorted(found, key=lambda chord: (chord.start, -max(n.key for n in chord.notes)))

    def lead_with(self, sung: list[WrittenChord]) -> None:
        """Only the first voice takes syllables, so these move there."""
        if not set(map(id, sung)) <= set(map(id, self.first_voice)):
            self.voices = assign_voices(self.chords, sung)

    def lines(self, declaration: list[str], to_the_end: bool) -> list[str]:
        """`to_the_end` adds the rests that make the song as long as it should be."""
        self.fill_last_bar()
        if to_the_end:
            self.fill_to_the_end()
        bars = self.cut_into_bars()
        self.attach_directions(bars)
        state = VoiceState()
        if self.has_gained_chords():
            declaration = [*declaration, ONE_AT_A_TIME]
        opening = declaration + self.opening(state) + self.statements.pop(0, [])
        music = list(self.music(bars, state))
        closing = self.statements.pop(self.end, [])
        if to_the_end:
            closing += self.last_rest()
        return [*fill_lines(opening), *music, *fill_lines(closing)]

    def has_gained_chords(self) -> bool:
        """Whether quantising has brought the notes of a monophonic channel together."""
        if not (self.part.monophonic and self.precision.quantize):
            return False
        return len(self.voices) > 1 or any(len(chord.notes) > 1 for chord in self.first_voice)

    def fill_last_bar(self) -> None:
        bars, length = self.score.bars, self.score.length
        if not bars.is_line(self.end):
            bar_end = bars.at(self.end).end
            if bar_end <= length or self.precision.close_enough(bar_end, length):
                self.end = bar_end

    def fill_to_the_end(self) -> None:
        length = self.score.length
        if not self.precision.same(self.end, length):
            end = self.grid.nearest_end(length)
            if not self.precision.close_enough(end, length):
                end = self.grid.before(length)
            self.end = max(self.end, end)

    def last_rest(self) -> list[str]:
        """For the end of the song that is off the grid: in whole ticks, if those will do."""
        length, tick = self.score.length, self.precision.tick
        if self.end >= length or self.precision.close_enough(self.end, length):
            return []
        rest = length - self.end
        rounded_up = rest + -rest % tick
        if self.precision.same(self.end + rounded_up, length):
            rest = rounded_up
        return [self.exact_rest(rest)]

    def exact_rest(self, length: Time) -> str:
        return f"r({self.precision.text(Span(length, 'time'))})"

    def opening(self, state: VoiceState) -> list[str]:
        words = []
        if self.octave != DEFAULT_OCTAVE and not self.part.drums:
            words.append(f"octave {self.octave}")
        if lag := self.performance.lag:
            words.append(f"shift {self.precision.text(lag, signed=True)}")
        if self.first_voice:
            words += self.performance.adapt(state, self.first_voice[: 4 * AHEAD], worth=1)
        return words

    def rest_cuts(self) -> list[Time]:
        """The sixteenths on which a direction falls. A rest is parted there to make room for it."""
        cuts = set()
        for direction in self.directions:
            near = self.grid.nearest_end(direction.time)
            on_sixteenth = (near - self.grid.beat(near).start) % SIXTEENTH == 0
            if on_sixteenth and self.precision.close_enough(near, direction.time):
                cuts.add(near)
        return sorted(cuts)

    def cut_into_bars(self) -> list[SpeltBar]:
        cuts = self.rest_cuts()
        first_starts, *lower_starts = ([chord.start for chord in voice] for voice in self.voices)
        bars = []
        for bar in self.score.bars.between(0, self.end):
            spelt = [spell(self.first_voice, first_starts, bar, self.end, cuts, self.grid)]
            for voice, starts in zip(self.voices[1:], lower_starts, strict=True):
                pieces = spell(voice, starts, bar, self.end, [], self.grid)
                spelt.append(pieces if any(piece.chord for piece in pieces) else [])
            bars.append(SpeltBar(bar, spelt))
        return bars

    def attach_directions(self, bars: list[SpeltBar]) -> None:
        """Put each before a piece of the first voice."""
        anchors = [*(piece.start for bar in bars for piece in bar.first_voice), self.end]
        kept: dict[Time, dict[tuple[str, int], str]] = defaultdict(dict)
        moves = []
        if self.precision.quantize:
            moves = sorted((n.time, chord.start) for chord in self.chords for n in chord.notes)
        for index, direction in enumerate(self.directions):
            anchor = self.anchor(direction, anchors)
            if direction.selects_sound and moves:
                anchor = _between_same_notes(anchor, direction.time, anchors, moves)
            slot = ("direction", index)
            if self.precision.quantize and direction.controller is not None:
                slot = ("controller", direction.controller)
            kept[anchor][slot] = self.direction_text(direction, anchor)
        self.statements = {anchor: list(texts.values()) for anchor, texts in kept.items()}

    def anchor(self, direction: Direction, anchors: list[Time]) -> Time:
        time = direction.time
        index = max(bisect_right(anchors, time) - 1, 0)
        before, after = anchors[index], anchors[min(index + 1, len(anchors) - 1)]
        if direction.in_ticks or before == time:
            return before
        nearer = self.precision.quantize and after - time < time - before
        return after if nearer or self.precision.same(after, time) else before

    def direction_text(self, direction: Direction, anchor: Time) -> str:
        text = direction.text
        if not direction.in_ticks:
            text += self.precision.placed(anchor, direction.time)
        elif direction.time != anchor:
            text += self.precision.brackets(Span(direction.time - anchor, "time"))
        if direction.hand:
            return f"{{ hand {direction.hand}  {text} }}"
        return text

    def music(self, bars: list[SpeltBar], state: VoiceState) -> Iterator[str]:
        for polyphonic, group in groupby(bars, key=lambda bar: bar.polyphonic):
            passage = list(group)
            if not polyphonic:
                texts = [self.bar(spelt.bar, spelt.first_voice, 0, state) for spelt in passage]
                yield from bar_lines_with_repeats(texts)
                continue
            for first in range(0, len(passage), BARS_A_LINE):
                system = passage[first : first + BARS_A_LINE]
                yield "voices {"
                for number in range(len(self.voices)):
                    yield from self.voice(system, number, replace(state))
                yield "}"

    def voice(self, bars: list[SpeltBar], number: int, state: VoiceState) -> list[str]:
        while bars and not bars[-1].voices[number]:
            bars = bars[:-1]
        if not bars:
            return []
        texts = []
        for bar, voices in bars:
            pieces = voices[number] or spell([], [], bar, self.end, [], self.grid)
            texts.append(self.bar(bar, pieces, number, state))
        return braced("{", list(bar_lines(texts)))

    def bar(self, bar: Bar, pieces: list[Piece], number: int, state: VoiceState) -> BarText:
        """`number` is that of the voice, from 0."""
        words, value = [], ""
        for tuplet, group in groupby(pieces, key=lambda piece: piece.tuplet):
            if tuplet:
                inner, _ = self.pieces(list(group), number, replace(state), "")
                notes, in_time_of = tuplet.ratio
                words.append(f"tuplet {notes}:{in_time_of} {{ {' '.join(inner)} }}")
            else:
                more, value = self.pieces(list(group), number, state, value)
                words += more
        if pieces[-1].end == bar.end:
            words.append("|")
        return words

    def pieces(
        self, pieces: list[Piece], number: int, state: VoiceState, value: str
    ) -> tuple[list[str], str]:
        """A note value holds until the next, so this takes and gives the one in force."""
        words = []
        for piece in pieces:
            if number == 0:
                words += self.statements.pop(piece.start, [])
            length = "" if piece.value == value else piece.value
            value = piece.value or value
            if chord := piece.chord:
                struck = piece.start == chord.start
                if struck:
                    words += self.prepare(chord, number, state)
                tie = "~" if piece.end < chord.end else ""
                words.append(self.chord(chord, struck, length, state) + tie)
            elif piece.value:
                words.append(f"r{length}")
            else:
                words.append(self.exact_rest(piece.end - piece.start))
        return words, value

    def prepare(self, chord: WrittenChord, number: int, state: VoiceState) -> list[str]:
        """The statements that a chord needs before it."""
        voice = self.voices[number]
        index = bisect_left(voice, chord.start, key=lambda other: other.start)
        words = self.performance.adapt(state, voice[index : index + AHEAD])
        if number == 0 and self.sung is not None and state.sings != (id(chord) in self.sung):
            state.sings = not state.sings
            words.append("sing on" if state.sings else "sing off")
        words += sweep_statements(chord.notes[0])
        return words + _fingering([self.fingers.get(id(note)) for note in chord.notes])

    def chord(self, chord: WrittenChord, struck: bool, length: str, state: VoiceState) -> str:
        """What all of its notes need in brackets is written once, after the chord."""
        extras = [
            self.performance.brackets(state, chord, note) if struck else [] for note in chord.notes
        ]
        shared = [extra for extra in extras[0] if all(extra in own for own in extras)]
        members = " ".join(
            self.name(note) + _brackets([extra for extra in own if extra not in shared])
            for note, own in zip(chord.notes, extras, strict=True)
        )
        if len(chord.notes) > 1:
            members = f"[{members}]"
        return members + length + _brackets(shared)

    def name(self, note: Note) -> str:
        if self.part.drums:
            return self.drum_name(note)
        octaves_up = note.key // 12 - 1 - self.octave
        sign = "'" if octaves_up > 0 else ","
        return self.names[note.key % 12] + sign * abs(octaves_up)


def _brackets(extras: list[str]) -> str:
    return f"({' '.join(extras)})" if extras else ""
