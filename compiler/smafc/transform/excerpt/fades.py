"""Fading in and out: by expression for notes, and in the sound itself for samples."""

from __future__ import annotations

from fractions import Fraction
from operator import attrgetter

from smafc.score.parts import DEFAULTS, EXPRESSION, RESET_CONTROLLERS, Control, Part
from smafc.score.sounds import Sample
from smafc.score.time import TempoMap, Time
from smafc.source.tuples import NamedTuple

STEP_MS = 80
FEWEST_STEPS, MOST_STEPS = 4, 32


class Fades(NamedTuple):
    """In milliseconds. The fade in starts at 0, and the fade out finishes at `end`."""

    fade_in: Time
    fade_out: Time
    end: Time

    def level(self, ms: Time) -> Time:
        """From 0 to 1."""
        level: Time = 1
        if ms < self.fade_in:
            level *= Fraction(ms, self.fade_in)
        if self.fade_out and ms > self.end - self.fade_out:
            level *= Fraction(max(self.end - ms, 0), self.fade_out)
        return level

    def touch(self, start: Time, end: Time) -> bool:
        return self.level(start) < 1 or self.level(end) < 1

    def steps(self) -> list[Time]:
        """The moments at which a channel's level is set."""
        moments: list[Time] = []
        for start, length in ((0, self.fade_in), (self.end - self.fade_out, self.fade_out)):
            if length:
                count = min(max(length // STEP_MS, FEWEST_STEPS), MOST_STEPS)
                moments += (start + length * step // count for step in range(count))
                moments.append(start + length)
        return moments


def fade_channel(sharing: list[Part], fades: Fades, tempos: TempoMap) -> None:
    notes = [note for part in sharing for note in part.notes]
    if not any(isinstance(note.sound, Sample) for note in notes):
        _fade_expression(sharing, fades, tempos)
        return
    # Expression could fade the samples twice over, so the drums beside them are struck softer.
    for note in notes:
        if not isinstance(note.sound, Sample):
            note.velocity = softer(note.velocity, fades.level(tempos.ms(note.time)))


def softer(velocity: int, level: Time) -> int:
    return min(max(round(velocity * level), 1), velocity)


def _fade_expression(sharing: list[Part], fades: Fades, tempos: TempoMap) -> None:
    """The song's own expression is scaled, so its swells stay."""
    first = sharing[0]
    changes: list[Control] = []
    for part in sharing:
        controls = [setting for setting in part.settings if isinstance(setting, Control)]
        changes += (c for c in controls if c.number in (EXPRESSION, RESET_CONTROLLERS))
        part.settings = [
            s for s in part.settings if not (isinstance(s, Control) and s.number == EXPRESSION)
        ]
    own = {
        change.time: change.value if change.number == EXPRESSION else DEFAULTS[EXPRESSION]
        for change in sorted(changes, key=attrgetter("time"))
    }
    value = sent = DEFAULTS[EXPRESSION]
    faded = []
    for time in sorted({*own, *map(tempos.time, fades.steps())}):
        value = own.get(time, value)
        scaled = round(value * fades.level(tempos.ms(time)))
        if scaled != sent or time in own:
            faded.append(Control(time, EXPRESSION, scaled, first.at))
            sent = scaled
    last = sharing[-1]  # so that they follow a reset in any of the parts
    last.settings = sorted([*last.settings, *faded], key=attrgetter("time"))
