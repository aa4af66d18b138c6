"""The bytes of a display object and of its effects."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import NamedTuple

from smafc.formats.smaf.graphics_events import (
    BANNER,
    BITMAP,
    BITMAP_TILE,
    BLINK,
    BLOCK,
    COLOR_BLINK,
    DEFAULT_SYSTEMS,
    FILL,
    IMAGE,
    IMAGE_TILE,
    OVERRIDE,
    RECTANGLE,
    TEXT,
    TRAVEL,
    WIPE,
    WIPE_LETTERS,
    Systems,
    systems,
)
from smafc.formats.smaf.numbers import MAX_SHORT, short
from smafc.score.graphics import (
    DIRECTIONS,
    LAYOUT,
    PARAMETERS,
    SEE_THROUGH,
    SIDES,
    WRAPS,
    Banner,
    Blink,
    Block,
    Content,
    Display,
    Effect,
    Fill,
    Override,
    Parameters,
    Picture,
    Place,
    Rectangle,
    Tile,
    Travel,
    Wipe,
    WipeLetters,
    Words,
)
from smafc.score.time import Time, nearest
from smafc.source.diagnostics import Fault
from smafc.source.position import Position


def coordval(value: int) -> bytes:
    """One byte for 0 to 223, else E and 12 signed bits."""
    return bytes([value]) if 0 <= value < 0xE0 else (0xE000 | value & 0xFFF).to_bytes(2, "big")


def coordinates(place: Place, current: Systems | None) -> bytes:
    """The byte that names the systems is left out where they are the current ones."""
    x, y = systems(place)
    named = b"" if (x, y) == current else bytes([0xF0 | x << 2 | y])
    return named + b"".join(
        bytes([c.value]) if c.system == LAYOUT else coordval(c.value) for c in place
    )


def sized(kind: int, body: bytes, at: Position) -> bytes:
    if len(body) > MAX_SHORT:
        raise Fault(
            at,
            f"this takes {len(body):,} bytes, and an object holds {MAX_SHORT:,}",
            "split it into several",
        )
    return bytes([kind]) + short(len(body)) + body


def moments(effect: Effect) -> tuple[Time, ...]:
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
    return ()


def spans(effect: Effect) -> Iterator[Time]:
    """Every length of time that an effect stores."""
    yield from (b - a for a, b in pairwise((0, *moments(effect))))
    yield from (
        (effect.on, effect.off)
        if isinstance(effect, Blink)
        else (effect.time,)
        if isinstance(effect, Banner)
        else ()
    )


class Coder(NamedTuple):
    base: int
    key: int
    text: Callable[[str, Position], bytes]
    picture: Callable[[Picture], int]

    def color(self, color: int) -> int:
        return self.key if color == SEE_THROUGH else color

    def parameters(self, parameters: Parameters) -> bytes:
        return bytes(
            byte
            for name, value in parameters.items()
            for byte in (PARAMETERS[name], self.color(value))
        )

    def ticks(self, ms: Time) -> int:
        """A time that is not zero stays so, because zero turns an effect off."""
        return max(nearest(ms, self.base), ms > 0)

    def display(self, display: Display, kind: int) -> bytes:
        life = nearest(display.time + display.life, self.base) - nearest(display.time, self.base)
        body = short(max(life, display.life > 0)) + coordinates(display.place, DEFAULT_SYSTEMS)
        body += sized(*self.content(display.content, display), display.at)
        body += b"".join(
            sized(*self.effect(effect, display), display.at) for effect in display.effects
        )
        return sized(kind, body, display.at)

    def content(self, content: Content, display: Display) -> tuple[int, bytes]:
        match content:
            case Words(text):
                return TEXT, self.text(text, display.at)
            case Block(text, width, spacing, fill):
                return BLOCK, coordval(width) + short(spacing) + bytes(
                    [self.color(fill)]
                ) + self.text(text, display.at)
            case Rectangle((width, height), color):
                return RECTANGLE, short(width) + short(height) + bytes([self.color(color)])
            case Tile(picture, (width, height), offset):
                body = (
                    bytes([self.picture(picture)])
                    + short(width)
                    + short(height)
                    + coordinates(offset, None)
                )
                return BITMAP_TILE if picture.one_bit else IMAGE_TILE, body
        assert isinstance(content, Picture)
        return BITMAP if content.one_bit else IMAGE, bytes([self.picture(content)])

    def effect(self, effect: Effect, display: Display) -> tuple[int, bytes]:
        # Absolute times are rounded, so that a long wipe does not drift from the melody.
        ticks = [nearest(display.time + time, self.base) for time in (0, *moments(effect))]
        gaps = [short(b - a) for a, b in pairwise(ticks)]
        match effect:
            case Override(parameters):
                return OVERRIDE, self.parameters(parameters)
            case Wipe():
                return WIPE, gaps[0]
            case WipeLetters():
                return WIPE_LETTERS, short(min(len(gaps), MAX_SHORT)) + b"".join(gaps)
            case Banner(direction, window, time, start, distance, period, wrap, fill):
                head = bytes([DIRECTIONS[direction] | WRAPS.index(wrap), self.color(fill)])
                return BANNER, head + short(window) + short(period) + coordval(start) + short(
                    distance
                ) + short(self.ticks(time))
            case Travel(legs, step):
                places = pairwise([display.place, *(place for place, _ in legs)])
                path = [
                    coordinates(place, systems(before)) + gap
                    for (before, place), gap in zip(places, gaps, strict=True)
                ]
                return TRAVEL, bytes([min(self.ticks(step), 255)]) + short(
                    min(len(legs), MAX_SHORT)
                ) + b"".join(path)
            case Blink(on, off, changes, color):
                return COLOR_BLINK if color else BLINK, short(self.ticks(on)) + short(
                    self.ticks(off)
                ) + short(changes)
        assert isinstance(effect, Fill)
        return FILL, bytes([SIDES.index(effect.reveal) << 4 | SIDES.index(effect.hide)]) + b"".join(
            gaps
        )
