"""The time base of a graphics track, and the times of its objects in ticks."""

from __future__ import annotations

from itertools import pairwise
from typing import assert_never

from smafc.formats.smaf.graphics_events import TIME_BASES
from smafc.formats.smaf.numbers import MAX_SHORT
from smafc.lower.build import Build, Field
from smafc.score.graphics import (
    Banner,
    Blink,
    Display,
    Effect,
    Fill,
    Override,
    Place,
    Travel,
    Wipe,
    WipeLetters,
)
from smafc.score.time import Time, nearest
from smafc.source.diagnostics import Fault
from smafc.source.position import Position
from smafc.source.tuples import NamedTuple

USUAL_BASE = 10  # ms
LONGEST = MAX_SHORT - 1  # Rounding its two ends can lengthen a span by a tick.
LONGEST_STEP = 255  # A move's step has one byte.


def _moments(effect: Effect) -> tuple[Time, ...]:
    """The times that an effect stores as gaps, each from the one before."""
    match effect:
        case Wipe(time):
            return (time,)
        case WipeLetters(times):
            return times
        case Travel(legs):
            return tuple(time for _, time in legs)
        case Fill():
            return effect.revealed, effect.hiding, effect.hidden
        case Override() | Banner() | Blink():
            return ()
        case _:
            assert_never(effect)


def _durations(effect: Effect) -> list[Time]:
    """Every length of time that an effect stores in two bytes."""
    match effect:
        case Blink():
            return [effect.on, effect.off]
        case Banner():
            return [effect.time]
        case Override() | Wipe() | WipeLetters() | Travel() | Fill():
            return [later - earlier for earlier, later in pairwise((0, *_moments(effect)))]
        case _:
            assert_never(effect)


def _outlasts(effect: Effect, most: int) -> bool:
    """Whether it has a duration of more than `most` ms."""
    moments = _moments(effect)
    if moments and moments[-1] <= most:  # This saves a subtraction for each letter of the lyrics.
        return False
    return any(duration > most for duration in _durations(effect))


def _fits(display: Display, base: int, most: int) -> bool:
    if display.life > most * base:
        return False
    return not any(_outlasts(effect, most * base) for effect in display.effects)


def choose_time_base(displays: list[Display]) -> int:
    """10 ms, unless a lifetime or an effect is too long to count in it."""
    effects = [effect for display in displays for effect in display.effects]
    step = max((effect.step for effect in effects if isinstance(effect, Travel)), default=0)
    for base in TIME_BASES:
        if base < USUAL_BASE or nearest(step, base) > LONGEST_STEP:
            continue
        if all(_fits(display, base, LONGEST) for display in displays):
            return base
    return max(TIME_BASES)


def is_still(display: Display) -> bool:
    """Whether it looks the same all the time."""
    return not any(_moments(effect) or _durations(effect) for effect in display.effects)


class Clock(NamedTuple):
    """Counts in ticks of `base` milliseconds."""

    base: int
    build: Build

    def tick(self, start: Time, later: Time = 0) -> int:
        """The one nearest to `start + later`. In integers, since sums of fractions are slow."""
        numerator = start.numerator * later.denominator + later.numerator * start.denominator
        return nearest(numerator, start.denominator * later.denominator * self.base)

    def ticks(self, ms: Time, name: str, at: Position, most: int = MAX_SHORT) -> int:
        """A time that is not zero stays so, because zero turns an effect off."""
        better = "shorter" if ms < self.base else "longer"
        hint = f"change it, or choose a {better} time_base for the screen"
        return self.build.fit(ms, Field(name, 0, most, self.base, " ms"), at, hint)

    def check_length(self, display: Display) -> None:
        starts_on_tick = display.time % self.base == 0
        most = MAX_SHORT if starts_on_tick else LONGEST
        if not is_still(display) and not _fits(display, self.base, most):
            seconds = most * self.base // 1000
            raise Fault(
                display.at,
                f"an object with effects can last {seconds:,} s at a time base of {self.base} ms",
                "shorten it, or choose a longer time_base for the screen",
            )

    def lifetime(self, display: Display) -> int:
        ticks = self.tick(display.time, display.life) - self.tick(display.time)
        return ticks or self.ticks(display.life, "the time that this shows for", display.at)

    def end(self, display: Display) -> int:
        return self.tick(display.time) + self.lifetime(display)

    def gaps(self, effect: Effect, display: Display) -> list[int]:
        """Absolute times are rounded, so that a long wipe does not drift from the melody."""
        ticks = [self.tick(display.time, time) for time in (0, *_moments(effect))]
        return [later - earlier for earlier, later in pairwise(ticks)]

    def fill_gaps(self, fill: Fill, display: Display) -> list[int]:
        """To reveal, keep and hide. A tick that either end needs is taken from the middle."""
        reveal, keep, hide = self.gaps(fill, display)
        whole = reveal + keep + hide
        reveal = reveal or self.ticks(fill.revealed, "the time to reveal", display.at)
        hide = hide or self.ticks(fill.hidden - fill.hiding, "the time to hide", display.at)
        return [reveal, max(whole - reveal - hide, 0), hide]

    def legs(self, travel: Travel, display: Display) -> list[tuple[Place, int]]:
        """Each one's place and ticks. A player ignores a jump after a jump, so they become one."""
        legs: list[tuple[Place, int]] = []
        now = self.tick(display.time)
        for (place, arrival), duration in zip(travel.legs, _durations(travel), strict=True):
            gap = max(self.tick(display.time, arrival) - now, 0)
            if not gap and not nearest(duration, self.base):
                gap = self.ticks(duration, "the time of a move", display.at)
            if not gap and legs and legs[-1][1] == 0:
                legs.pop()
            legs.append((place, gap))
            now += gap
        return legs
