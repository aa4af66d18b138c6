"""How each written note is played: the velocity and gate in force, and brackets for the rest."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import TypeVar

from smafc.decompile.precision import Precision
from smafc.decompile.rhythm import WrittenChord
from smafc.evaluate.state import FULL, Gate
from smafc.evaluate.values import Span
from smafc.score.parts import Note
from smafc.score.record import record
from smafc.score.sounds import Sample
from smafc.score.time import Time, nearest

T = TypeVar("T")
AHEAD = 8  # chords that a change of setting is judged by
WORTH = 3  # notes that it must serve
LOOSE_VELOCITY = 12


@record
class VoiceState:
    """What the statements written so far have put in force."""

    velocity: int = 100
    gate: Gate = FULL
    sings: bool = True


class Performance:
    """Finds the velocities, gates and shifts that make a part's written notes sound as they did."""

    def __init__(self, precision: Precision, drums: bool, lag: Span | None) -> None:
        self.precision, self.score, self.drums = precision, precision.score, drums
        self.lag = None if precision.quantize else lag
        self._starts: dict[int, Time] = {}
        self._gates: dict[tuple[int, Gate], bool] = {}

    def shift(self, chord: WrittenChord, note: Note) -> Span | None:
        """The note's own, which stands in place of the part's."""
        if not self.lag:
            return self.precision.shift(chord.start, note.time)
        usual = self.lag.after(chord.start, self.score)
        if usual >= 0 and self.precision.same(usual, note.time):
            return None
        return self.precision.shift(chord.start, note.time) or self.lag._replace(amount=0)

    def start(self, chord: WrittenChord, note: Note) -> Time:
        """Where the text will put it."""
        if id(note) not in self._starts:
            shift = self.shift(chord, note) or self.lag
            self._starts[id(note)] = shift.after(chord.start, self.score) if shift else chord.start
        return self._starts[id(note)]

    def velocity_fits(self, velocity: int, chord: WrittenChord, note: Note) -> bool:
        tolerance = LOOSE_VELOCITY if self.precision.quantize else 0
        return abs(note.velocity - velocity) <= tolerance

    def gate_fits(self, gate: Gate, chord: WrittenChord, note: Note) -> bool:
        if (id(note), gate) not in self._gates:
            self._gates[id(note), gate] = self._gives_length(gate, chord, note)
        return self._gates[id(note), gate]

    def _gives_length(self, gate: Gate, chord: WrittenChord, note: Note) -> bool:
        start = self.start(chord, note)
        if isinstance(note.sound, Sample):
            end = Span(note.sound.ms, "ms").after(start, self.score)
        elif self.precision.quantize and not chord.cut:
            return True
        else:
            gate = FULL if note.slurred else gate
            end = gate.end(start, chord.end - chord.start, self.score)
        return note.end > note.time and self.precision.same(end, note.end)

    def gates(self, chord: WrittenChord, note: Note) -> list[Gate]:
        """Those that might give this note its length, the plainest first."""
        start, length = self.start(chord, note), chord.end - chord.start
        percent = nearest(100 * (note.end - note.time), length)
        shares = [
            Gate(share)
            for share in (5 * nearest(percent, 5), percent)
            if 1 <= share <= 200 and share != 100
        ]
        spans = []
        if (overhang := self.precision.between(start + length, note.end)).amount:
            spans.append(Gate(100, overhang))
        if (sounding := self.precision.between(start, note.end)).amount > 0:
            spans.append(Gate(0, sounding))
        if self.drums:  # They more often have one length, however they are written.
            spans.reverse()
        return [FULL, *shares, *spans]

    def better(
        self,
        current: T,
        choices: Iterable[T],
        fits: Callable[[T, WrittenChord, Note], bool],
        ahead: list[WrittenChord],
        worth: int = WORTH,
    ) -> T:
        """A choice that suits the first chord and `worth` more notes ahead, or the current one."""
        first = ahead[0]

        def served(choice: T) -> int:
            return sum(fits(choice, chord, note) for chord in ahead for note in chord.notes)

        if all(fits(current, first, note) for note in first.notes):
            return current
        suitable = [
            choice
            for choice in dict.fromkeys(choices)
            if any(fits(choice, first, note) for note in first.notes)
        ]
        best = max(suitable, key=served, default=current)
        return best if served(best) >= served(current) + worth else current

    def adapt(self, state: VoiceState, ahead: list[WrittenChord], worth: int = WORTH) -> list[str]:
        """The statements that are worth making before the first of these chords."""
        first, statements = ahead[0], []
        velocity = self.better(
            state.velocity,
            (note.velocity for note in first.notes if note.velocity),
            self.velocity_fits,
            ahead,
            worth,
        )
        gate = self.better(
            state.gate,
            (gate for note in first.notes[:2] for gate in self.gates(first, note)),
            self.gate_fits,
            ahead,
            worth,
        )
        if velocity != state.velocity:
            statements.append(f"velocity {velocity}")
        if gate != state.gate:
            value = gate.span and self.precision.text(gate.span, signed=bool(gate.percent))
            statements.append(f"gate {value or gate.percent}")
        state.velocity, state.gate = velocity, gate
        return statements

    def brackets(self, state: VoiceState, chord: WrittenChord, note: Note) -> list[str]:
        """What the note needs beyond the settings in force."""
        extras = []
        if shift := self.shift(chord, note):
            extras.append(self.precision.text(shift, signed=True))
        if not self.gate_fits(state.gate, chord, note):
            start, end = self.start(chord, note), note.end
            if self.precision.quantize:  # The whole note moves to the grid.
                end += start - note.time
            extras.append(self.precision.text(self.precision.between(start, max(end, start))))
        if not self.velocity_fits(state.velocity, chord, note):
            extras.append(f"v{note.velocity}")
        if note.slurred:
            extras.append("slur")
        return extras
