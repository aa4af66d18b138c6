"""What a player makes of velocities and controllers. Gains multiply the amplitude."""

from __future__ import annotations

from collections.abc import Callable

from smafc.optimize import chip
from smafc.source.tuples import NamedTuple

MODULATION_CENTS = (0, 10, 20, 30, 40)


class Curves(NamedTuple):
    """How one kind of player follows the numbers in a file."""

    velocity: Callable[[int], float]  # to a gain
    channel: Callable[[int, int], float]  # volume and expression to a gain
    pan: Callable[[int], float]  # to a place, from -1 at the left to 1
    bend: Callable[[int], float]  # to a share of the bend range, from -1 to 1
    modulation: Callable[[int], float]  # to cents of vibrato
    widest_bend: int  # semitones


def squared(value: int) -> float:
    """General MIDI's curve of 40 log."""
    return (value / 127) ** 2


def chip_place(pan: int) -> float:
    """The chip has 32 places, of which 15 and 16 are both the middle."""
    return (pan - 15) / 15 if pan <= 15 else (pan - 16) / 15


def _phone_velocity(velocity: int) -> float:
    half_decibels = chip.velocity_attenuation(velocity)
    if half_decibels is None or half_decibels == chip.SILENT:
        return 0
    return 10 ** (-half_decibels / 40)


PHONE = Curves(
    velocity=_phone_velocity,
    channel=lambda volume, expression: squared(chip.channel_level(volume, expression)),
    pan=lambda value: chip_place(value >> 2),
    bend=lambda value: (value >> 7) / 64 - 1,
    modulation=lambda value: MODULATION_CENTS[1 + value // 32] if value else 0,
    widest_bend=24,
)
GENERAL_MIDI = Curves(
    velocity=squared,
    channel=lambda volume, expression: squared(volume) * squared(expression),
    pan=lambda value: max(value - 64, -63) / 63,
    bend=lambda value: value / 8192 - 1,
    modulation=lambda value: MODULATION_CENTS[-1] * value / 127,
    widest_bend=127,
)
