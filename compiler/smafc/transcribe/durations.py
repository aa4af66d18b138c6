"""Any length as note values, with the tuplet that it needs."""

from __future__ import annotations

from fractions import Fraction
from functools import lru_cache

from smafc.score.sheet import Tuplet
from smafc.score.time import WHOLE, Time, divide

SHORTEST = WHOLE // 128
LARGEST_RATIO = 999
PLAIN = {WHOLE // number: str(number) for number in (1, 2, 4, 8, 16, 32, 64, 128)}
DOTTED = {length * 3 // 2: f"{name}." for length, name in PLAIN.items() if length > SHORTEST}
DOUBLE_DOTTED = {
    length * 7 // 4: f"{name}.." for length, name in PLAIN.items() if length > 2 * SHORTEST
}
VALUES: dict[Time, str] = dict([*PLAIN.items(), *DOTTED.items(), *DOUBLE_DOTTED.items()])
LONGEST_FIRST = sorted([*PLAIN, *DOTTED], reverse=True)


@lru_cache(1024)
def tuplet_for(length: Time, written: Tuplet | None) -> Tuplet | None:
    """The score's own tuplet if it gives note values, else the plainest that does."""
    if written and max(written) <= LARGEST_RATIO and _shown(length, written) % SHORTEST == 0:
        return written
    actual = Fraction(length, SHORTEST).denominator
    if actual == 1:
        return None
    odd_factor = actual
    while odd_factor % 2 == 0:
        odd_factor //= 2
    normal = 2 ** (odd_factor.bit_length() - 1)  # the power of two below it: 3:2, 5:4, 7:4
    while normal > 1 and _shown(length, Tuplet(actual, normal)) % SHORTEST:
        normal //= 2
    return Tuplet(actual, normal)


def is_writable(length: Time) -> bool:
    tuplet = tuplet_for(length, None)
    return tuplet is None or tuplet.actual <= LARGEST_RATIO


def _shown(length: Time, tuplet: Tuplet | None) -> Time:
    return divide(length * tuplet.actual, tuplet.normal) if tuplet else length


@lru_cache(1024)
def values_of(length: Time, tuplet: Tuplet | None) -> tuple[tuple[Time, str], ...]:
    """One value, or several to be tied, each after the time that passes before it."""
    left = whole = _shown(length, tuplet)
    values = []
    while left:
        value = left if left in VALUES else next(each for each in LONGEST_FIRST if each <= left)
        values.append((divide(length * (whole - left), whole), VALUES[value]))
        left -= value
    return tuple(values)


def value_or_fraction(length: Time) -> str:
    """As `pickup` and `over` take it."""
    share = Fraction(length, WHOLE)
    return VALUES.get(length) or f"{share.numerator}/{share.denominator}"
