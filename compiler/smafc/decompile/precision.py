"""When two times count as the same, and how the difference is written when they do not."""

from __future__ import annotations

from fractions import Fraction
from functools import cache
from math import gcd

from smafc.evaluate.values import Span
from smafc.score.song import Score
from smafc.score.time import QUARTER, WHOLE, Time, divide, millisecond_clock, nearest


def number(value: Time) -> str:
    """A decimal, to three places at most."""
    return f"{float(value):.3f}".rstrip("0").rstrip(".")


class Precision:
    """MIDI is exact in ticks. SMAF is exact if a time rounds to the same tick of the phone's."""

    def __init__(self, score: Score, quantize: int) -> None:
        self.score, self.quantize = score, quantize
        self.base = gcd(score.smaf.time_base, score.smaf.gate_base)
        self.tick = divide(QUARTER, score.midi.resolution)
        self.clock = cache(millisecond_clock(score.tempo_map, self.base or 1, score.smaf.phase))

    def same(self, a: Time, b: Time) -> bool:
        return a == b or bool(self.base and self.clock(a) == self.clock(b))

    def close_enough(self, a: Time, b: Time) -> bool:
        """Whether one may be written for the other, as any may when quantising."""
        return bool(self.quantize) or self.same(a, b)

    def between(self, start: Time, end: Time) -> Span:
        """What takes `start` to a time that is the same as `end`."""
        if not self.base:
            return Span(end - start, "time")
        return Span(self.clock(end) - self.clock(start), "ms")

    def shift(self, written: Time, exact: Time) -> Span | None:
        if self.close_enough(written, exact):
            return None
        span = self.between(written, exact)
        if span.after(written, self.score) < 0:  # A whole tick back may be a little too far.
            return Span(-written, "time")
        return span

    def text(self, span: Span, signed: bool = False) -> str:
        sign = "+" if signed and span.amount >= 0 else ""
        if span.unit == "ms":
            return f"{sign}{span.amount}ms"
        ticks, share = divide(span.amount, self.tick), Fraction(span.amount, WHOLE)
        plain_length = not signed and ticks > 0 and share.denominator in (1, 2, 4, 8)
        if isinstance(ticks, int) and not plain_length:
            return f"{sign}{ticks}t"
        if share.denominator > 10**11:
            share = Fraction(nearest(share * 10**9, 1), 10**9)
        return f"{sign}{share.numerator}/{share.denominator}"

    def placed(self, written: Time, exact: Time) -> str:
        """The brackets after a statement, if it needs them."""
        return self.brackets(self.shift(written, exact))

    def brackets(self, shift: Span | None) -> str:
        return f" ({self.text(shift, signed=True)})" if shift else ""
