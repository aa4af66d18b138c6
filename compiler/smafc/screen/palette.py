"""What the 256 colour numbers of a screen look like."""

from __future__ import annotations

from collections.abc import Iterable

from smafc.score.graphics import Screen, color_byte, color_rgb, pixel_byte
from smafc.source.tuples import NamedTuple

Rgb = tuple[int, int, int]
NUMBERS = range(256)


class Palette(NamedTuple):
    """A song's own colours, from number 0. The numbers after them are taken to be 3:3:2."""

    own: tuple[Rgb, ...] = ()

    def rgb(self, number: int) -> Rgb:
        return self.own[number] if number < len(self.own) else color_rgb(number)

    def table(self) -> list[Rgb]:
        return [self.rgb(number) for number in NUMBERS]

    def nearest(self, color: Rgb, among: Iterable[int] = NUMBERS) -> int:
        """Of equals, the first."""
        return min(among, key=lambda number: _distance(self.rgb(number), color))

    def number(self, color: Rgb) -> int:
        """For a colour that a song names."""
        if self.own:
            return self.nearest(color, range(len(self.own)))
        return color_byte(*color)

    def from_direct(self, byte: int) -> int:
        """For one of smafc's own 3:3:2 colours."""
        return self.number(color_rgb(byte))

    def pixel_numbers(self, color: Rgb) -> set[int]:
        """What a phone may make of a picture's pixel. It may round or truncate to 3:3:2."""
        if self.own:
            return {self.nearest(color)}
        return {color_byte(*color), pixel_byte(*color)}


DIRECT = Palette()


def _distance(one: Rgb, other: Rgb) -> int:
    return sum((level - other_level) ** 2 for level, other_level in zip(one, other, strict=True))


def palette_of(screen: Screen) -> Palette:
    """SMAF 3.05 gives the palette chunk no layout. Whole triples are taken as red, green, blue."""
    data = screen.palette
    if len(data) % 3 or len(data) > 3 * len(NUMBERS):
        return DIRECT
    return Palette(tuple(zip(data[::3], data[1::3], data[2::3], strict=True)))
