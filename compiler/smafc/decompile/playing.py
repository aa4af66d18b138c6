"""How each written note is played: the velocity and gate in force, and brackets for the rest."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import TypeVar

from smafc.decompile.precision import Precision
from smafc.decompile.rhythm import Written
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
class State:
    velocity: int = 100
    gate: Gate = FULL
    sings: bool = True
    left: bool = False


class Playing:
    def __init__(self, precision: Precision, drums: bool, lag: Span | None) -> None:
        self.precision, self.score, self.drums = precision, precision.score, drums
        self.lag = None if precision.quantize else lag
        self._starts: dict[int, Time] = {}
        self._gates: dict[tuple[int, Gate], bool] = {}

    def shift(self, chord: Written, note: Note) -> Span | None:
        """The note's own, which stands in place of the part's."""
        if not self.lag:
            return self.precision.shift(chord.start, note.time)
        usual = self.lag.after(chord.start, self.score)
        if usual >= 0 and self.precision.same(usual, note.time):
            return None
        return self.precision.shift(chord.start, note.time) or self.lag._replace(amount=0)

    def start(self, chord: Written, note: Note) -> Time:
        """Where the text will put it."""
        if id(note) not in self._starts:
            shift = self.shift(chord, note) or self.lag
            self._starts[id(note)] = shift.after(chord.start, self.score) if shift else chord.start
        return self._starts[id(note)]

    def velocity_fits(self, velocity: int, chord: Written, note: Note) -> bool:
        return abs(note.velocity - velocity) <= LOOSE_VELOCITY * bool(self.precision.quantize)

    def gate_fits(self, gate: Gate, chord: Written, note: Note) -> bool:
        if (id(note), gate) not in self._gates:
            start = self.start(chord, note)
            if isinstance(note.sound, Sample):
                end = Span(note.sound.ms, "ms").after(start, self.score)
            else:
                end = gate.end(start, chord.end - chord.start, self.score)
            loose = self.precision.quantize and not (chord.cut or isinstance(note.sound, Sample))
            self._gates[id(note), gate] = bool(loose) or (
                note.end > note.time and self.precision.same(end, note.end)
            )
        return self._gates[id(note), gate]

    def gates(self, chord: Written, note: Note) -> list[Gate]:
        """Those that might give this note its length, the plainest first."""
        start, length = self.start(chord, note), chord.end - chord.start
        percent = nearest(100 * (note.end - note.time), length)
        spans = [
            (100, self.precision.between(start + length, note.end)),
            (0, self.precision.between(start, note.end)),
        ]
        spans = spans[::-1] if self.drums else spans
        shares = [
            Gate(share)
            for share in (5 * nearest(percent, 5), percent)
            if 1 <= share <= 200 and share != 100
        ]
        return [
            FULL,
            *shares,
            *(
                Gate(share, span)
                for share, span in spans
                if span.amount > 0 or (share and span.amount)
            ),
        ]

    def better(
        self,
        current: T,
        choices: Iterable[T],
        fits: Callable[[T, Written, Note], bool],
        ahead: list[Written],
        worth: int = WORTH,
    ) -> T:
        def served(choice: T) -> int:
            return sum(fits(choice, chord, note) for chord in ahead for note in chord.notes)

        if all(fits(current, ahead[0], note) for note in ahead[0].notes):
            return current
        best = max(
            (
                c
                for c in dict.fromkeys(choices)
                if any(fits(c, ahead[0], note) for note in ahead[0].notes)
            ),
            key=served,
            default=current,
        )
        return best if served(best) >= served(current) + worth else current

    def adapt(self, state: State, ahead: list[Written], worth: int = WORTH) -> list[str]:
        """The statements that are worth making before the first of these chords."""
        first, said = ahead[0], []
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
        said += [f"velocity {velocity}"] * (velocity != state.velocity)
        if gate != state.gate:
            value = gate.span and self.precision.text(gate.span, bool(gate.percent))
            said.append(f"gate {value or gate.percent}")
        state.velocity, state.gate = velocity, gate
        return said

    def brackets(self, state: State, chord: Written, note: Note) -> list[str]:
        shift = self.shift(chord, note)
        said = [self.precision.text(shift, True)] if shift else []
        if not self.gate_fits(state.gate, chord, note):
            start = self.start(chord, note)
            said.append(
                self.precision.text(
                    self.precision.between(
                        start,
                        max(note.end + (start - note.time) * bool(self.precision.quantize), start),
                    )
                )
            )
        return said + [f"v{note.velocity}"] * (not self.velocity_fits(state.velocity, chord, note))
