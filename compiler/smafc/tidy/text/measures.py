"""A voice as bars of words: note values, spelling, marks and drum grids."""

from __future__ import annotations

from bisect import bisect_right
from collections import defaultdict
from fractions import Fraction
from itertools import pairwise

from smafc.decompile.heading import DrumNames
from smafc.decompile.precision import Precision
from smafc.decompile.sweeps import sweep_statements
from smafc.evaluate.values import DYNAMICS, Span
from smafc.score.marks import Key
from smafc.score.parts import Note
from smafc.score.sheet import SEMITONES_OF_LETTERS, Pitch
from smafc.score.song import Score
from smafc.score.time import WHOLE, Bar, Time, nearest
from smafc.tidy.text.controls import Statement
from smafc.tidy.text.items import Measure, Word, size_of
from smafc.tidy.text.lengths import ending_at, is_free, plainest_ends, sounds_alike, values_between
from smafc.tidy.text.levels import Levels
from smafc.tidy.text.strikes import SIXTEENTH, Strike
from smafc.transcribe.pitches import BY_FIFTHS, pitch_name

G_FLAT, A_SHARP = -5, 11  # on the circle of fifths, from F. No accidental goes further.
GRID_STEPS = (4, 8, 16, 12, 24, 32)
ACCENT, SOFT = 19, -30  # the differences of velocity that take a mark
STRESS = {">": 20, "": 0}
SAME_STRESS = 32  # A bar that comes again keeps its marks if no note is further off than this.


def spelt(key: int, signature: Key) -> Pitch:
    """Of the twelve names that lie nearest to the key on the circle of fifths."""
    # The scale starts at place `sharps`. Beyond it, major has two flats and minor one.
    lowest = signature.sharps - (1 if signature.minor else 2)
    place = lowest + (7 * key + 1 - lowest) % 12
    is_leading_note = signature.minor and place == signature.sharps + 9
    if place < min(signature.sharps, G_FLAT):
        place += 12
    elif place > max(signature.sharps + 6, A_SHARP) and not is_leading_note:
        place -= 12
    sharps, index = divmod(place, 7)
    letter = BY_FIFTHS[index]
    return Pitch(letter, sharps, (key - sharps - SEMITONES_OF_LETTERS[letter]) // 12 - 1)


class Engraver:
    """Writes the bars of one song."""

    def __init__(self, score: Score, precision: Precision, drum_names: DrumNames) -> None:
        self.precision, self.drum_names = precision, drum_names
        self.keys = [Key(0, 0, False, score.at), *score.marks_of(Key)]
        self.key_times = [key.time for key in self.keys]
        self.stresses: dict[object, list[list[str]]] = {}  # of the bars so far, by their notes
        self.lengths: dict[object, list[str]] = {}
        self.ends: dict[object, list[Time]] = {}  # from the start of the bar

    def measure(
        self, bar: Bar, strikes: list[Strike], said: list[Statement], levels: Levels, drums: bool
    ) -> Measure:
        """`strikes` are those that sound in the bar."""
        shape = tuple((s.time - bar.start, *(n.key for n in s.notes)) for s in strikes)
        if not drums:
            strikes = self.plainly_written(shape, strikes, bar, levels.gate)
        stresses = self.stress_marks(shape, strikes, levels, drums)
        lengths = [""] * len(strikes) if drums else self.length_marks(shape, strikes, levels)
        marks = dict(zip(map(id, strikes), zip(stresses, lengths, strict=True), strict=True))
        starts = {max(strike.time, bar.start): strike for strike in strikes}
        before: dict[Time, list[Word]] = defaultdict(list)
        for statement in said:
            shift = self.precision.brackets(self.shift(statement.shift))
            before[statement.time].append(Word(statement.text + shift))
        ends = (min(strike.end, bar.end) for strike in strikes)
        words: list[Word] = []
        strike = None
        for start, end in pairwise(sorted({bar.start, bar.end, *starts, *ends, *before})):
            words += before.get(start, [])
            strike = starts.get(start, strike)
            for length, value in values_between(start, end, bar):
                if not value:
                    if words and words[-1].tied:
                        words[-1] = words[-1]._replace(tied=False)
                    words.append(Word(f"r({self.precision.text(Span(length, 'time'))})"))
                elif strike and start < strike.end and not (drums and start > strike.time):
                    if strike.grace and start == strike.time:
                        names = (self.pitch(note, start, levels.octave) for note in strike.grace)
                        words.append(Word(f"grace {{ {' '.join(names)} }}"))
                    if start == strike.time:
                        words += map(Word, sweep_statements(strike.notes[0]))
                    word = self.chord(strike, start, length, levels, drums, *marks[id(strike)])
                    words.append(word._replace(value=value))
                else:
                    words.append(Word("r", value))
                start += length
        plain = Measure(tuple(words))
        if drums and set(before) <= {bar.start}:
            grid = self.grid(bar, strikes, levels, stresses)
            if grid and size_of(grid := grid._replace(words=tuple(before[bar.start]))) < size_of(
                plain
            ):
                return grid
        return plain

    def plainly_written(
        self, shape: object, strikes: list[Strike], bar: Bar, gate: int
    ) -> list[Strike]:
        """A bar that comes again keeps its note values, if they are nearly right."""
        kind = shape, gate, bar.end - bar.start
        ends = [bar.start + end for end in self.ends.get(kind, [])]
        if not ends or not all(
            end == strike.end
            or (is_free(strike, bar) and end <= bar.end and sounds_alike(strike, end, gate))
            for strike, end in zip(strikes, ends, strict=True)
        ):
            ends = plainest_ends(strikes, bar, gate)
            self.ends.setdefault(kind, [end - bar.start for end in ends])
        return ending_at(strikes, ends)

    def shift(self, amount: Time) -> Span | None:
        ticks = nearest(amount, self.precision.tick)
        return Span(ticks * self.precision.tick, "time") if ticks else None

    def stress_marks(
        self, shape: object, strikes: list[Strike], levels: Levels, drums: bool
    ) -> list[list[str]]:
        """For each note of each strike. The notes of a chord share one, but drums do not."""
        played = [[n.velocity if drums else s.velocity for n in s.notes] for s in strikes]
        known = self.stresses.get((shape, levels.velocity))
        if known and all(
            abs(DYNAMICS.get(mark, levels.velocity + STRESS.get(mark, 0)) - velocity) <= SAME_STRESS
            for marks, velocities in zip(known, played, strict=True)
            for mark, velocity in zip(marks, velocities, strict=True)
        ):
            return known
        marks = [[_stress(velocity, levels.velocity) for velocity in own] for own in played]
        return self.stresses.setdefault((shape, levels.velocity), marks) if not known else marks

    def length_marks(self, shape: object, strikes: list[Strike], levels: Levels) -> list[str]:
        """A bar that comes again keeps its marks, if they are nearly right."""
        known = self.lengths.get((shape, levels.gate))
        gates = {".": 50, "-": 100, "": levels.gate}
        if known and all(abs(gates[m] - s.gate) < 35 for m, s in zip(known, strikes, strict=True)):
            return known
        marks = [_articulation(strike, levels.gate) for strike in strikes]
        self.lengths.setdefault((shape, levels.gate), marks)
        return marks

    def chord(
        self,
        strike: Strike,
        start: Time,
        length: Time,
        levels: Levels,
        drums: bool,
        stresses: list[str],
        articulation: str,
    ) -> Word:
        """One of its tied pieces, still without a note value."""
        tied = not drums and start + length < strike.end
        own: list[list[str]] = [[] for _ in strike.notes]
        if start == strike.time:
            for marks, note, stress in zip(own, strike.notes, stresses, strict=True):
                marks += filter(None, [stress])
                if shift := self.shift(note.time - strike.time):
                    # A note's own shift replaces its part's.
                    shift = shift._replace(amount=shift.amount + strike.lag)
                    marks.append(self.precision.text(shift, signed=True))
                if strike.uneven and note.end - note.time > strike.sounds:
                    marks.append(self.sounding(note, note.end - note.time))
                elif strike.exact:
                    marks.append(self.sounding(note, strike.sounds))
                if note.slurred:
                    marks.append("slur")
        shared = [mark for mark in own[0] if all(mark in marks for marks in own)]
        text = " ".join(
            (self.drum_names(note) if drums else self.pitch(note, start, levels.octave))
            + _brackets([mark for mark in marks if mark not in shared])
            for note, marks in zip(strike.notes, own, strict=True)
        )
        # On a tie, a mark of length acts on the last note alone.
        has_room = start == strike.time or articulation == "-"
        if articulation and has_room and not (tied or strike.exact or strike.uneven):
            shared.insert(0, articulation)
        if len(strike.notes) > 1:
            text = f"[{text}]"
        return Word(text, "", _brackets(shared), tied, levels.sing and not strike.sung)

    def sounding(self, note: Note, length: Time) -> str:
        if note.sound:
            return self.precision.text(self.shift(length) or Span(SIXTEENTH, "time"))
        share = Fraction(max(nearest(length, SIXTEENTH), 1), 16)
        return f"{share.numerator}/{share.denominator}"

    def pitch(self, note: Note, time: Time, octave: int) -> str:
        signature = self.keys[bisect_right(self.key_times, time) - 1]
        return pitch_name(spelt(note.key, signature), octave, signature.sharps)

    def grid(
        self, bar: Bar, strikes: list[Strike], levels: Levels, stresses: list[list[str]]
    ) -> Measure | None:
        if not strikes or any(strike.exact for strike in strikes):
            return None
        places = [bar.end, *(note.time for strike in strikes for note in strike.notes)]
        fitting = (n for n in GRID_STEPS if not any((p - bar.start) % (WHOLE // n) for p in places))
        step = next(fitting, None)
        if not step or any(note.time != s.time for s in strikes for note in s.notes):
            return None
        rows: dict[tuple[int, str], list[str]] = {}
        for strike, marks in zip(strikes, stresses, strict=True):
            for note, mark in zip(strike.notes, marks, strict=True):
                empty = ["."] * ((bar.end - bar.start) * step // WHOLE)
                row = rows.setdefault((-note.key, self.drum_names(note)), empty)
                row[(strike.time - bar.start) * step // WHOLE] = _hit(mark, levels.velocity)
        return Measure((), step, tuple((name, "".join(rows[k, name])) for k, name in sorted(rows)))


def _stress(velocity: int, level: int) -> str:
    difference = velocity - level
    if SOFT < difference < ACCENT:
        return ""
    if 0 < difference < 2 * ACCENT:
        return ">"
    return min(DYNAMICS, key=lambda name: abs(DYNAMICS[name] - velocity))


def _hit(mark: str, level: int) -> str:
    if not mark:
        return "x"
    return "o" if DYNAMICS.get(mark, level) < level else "X"


def _articulation(strike: Strike, gate: int) -> str:
    if strike.end - strike.time <= SIXTEENTH or sounds_alike(strike, strike.end, gate):
        return ""  # The difference is too small to tell.
    if strike.gate <= 55 and gate - strike.gate >= 30:
        return "."
    return "-" if strike.gate >= 90 and strike.gate - gate >= 30 else ""


def _brackets(marks: list[str]) -> str:
    return f"({' '.join(marks)})" if marks else ""
