"""The bytes of a display object and of its effects."""

from __future__ import annotations

from collections.abc import Callable
from itertools import pairwise
from typing import assert_never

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
    Size,
    Tile,
    Travel,
    Wipe,
    WipeLetters,
    Words,
)
from smafc.score.time import Time, nearest
from smafc.source.diagnostics import Fault
from smafc.source.position import Position
from smafc.source.tuples import NamedTuple


def coordval(value: int) -> bytes:
    """One byte for 0 to 223, else E and 12 signed bits."""
    if 0 <= value < 0xE0:
        return bytes([value])
    return (0xE000 | value & 0xFFF).to_bytes(2, "big")


def coordinates(place: Place, current: Systems | None) -> bytes:
    """The byte that names the systems is left out where they are the current ones."""
    data = bytearray()
    x_system, y_system = systems(place)
    if (x_system, y_system) != current:
        data.append(0xF0 | x_system << 2 | y_system)
    for coordinate in place:
        if coordinate.system == LAYOUT:
            data.append(coordinate.value)
        else:
            data += coordval(coordinate.value)
    return bytes(data)


def dimensions(size: Size) -> bytes:
    width, height = size
    return short(width) + short(height)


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
        case Override() | Banner() | Blink():
            return ()
        case _:
            assert_never(effect)


def durations(effect: Effect) -> list[Time]:
    """Every length of time that an effect stores."""
    match effect:
        case Blink():
            return [effect.on, effect.off]
        case Banner():
            return [effect.time]
        case Override() | Wipe() | WipeLetters() | Travel() | Fill():
            return [later - earlier for earlier, later in pairwise((0, *moments(effect)))]
        case _:
            assert_never(effect)


class ObjectEncoder(NamedTuple):
    """Makes the bytes of display objects, for one time base and one key colour."""

    time_base: int  # ms
    key_color: int
    encode_text: Callable[[str, Position], bytes]
    picture_number: Callable[[Picture], int]

    def color(self, color: int) -> int:
        return self.key_color if color == SEE_THROUGH else color

    def with_key_color(self, color: int) -> ObjectEncoder:
        return self._replace(key_color=self.color(color))

    def parameters(self, parameters: Parameters) -> bytes:
        pairs = [bytes([PARAMETERS[name], self.color(value)]) for name, value in parameters.items()]
        return b"".join(pairs)

    def ticks(self, ms: Time) -> int:
        """A time that is not zero stays so, because zero turns an effect off."""
        if ms <= 0:
            return 0
        return max(nearest(ms, self.time_base), 1)

    def display(self, display: Display, object_type: int) -> bytes:
        start = nearest(display.time, self.time_base)
        life = nearest(display.time + display.life, self.time_base) - start
        life = max(life, 1 if display.life > 0 else 0)
        body = short(life) + coordinates(display.place, DEFAULT_SYSTEMS)
        body += sized(*self.content(display.content, display.at), display.at)
        for effect in display.effects:
            body += sized(*self.effect(effect, display), display.at)
        return sized(object_type, body, display.at)

    def content(self, content: Content, at: Position) -> tuple[int, bytes]:
        """Its type, and its body."""
        match content:
            case Words(text):
                return TEXT, self.encode_text(text, at)
            case Block(text, width, spacing, fill):
                head = coordval(width) + short(spacing) + bytes([self.color(fill)])
                return BLOCK, head + self.encode_text(text, at)
            case Rectangle(size, color):
                return RECTANGLE, dimensions(size) + bytes([self.color(color)])
            case Tile(picture, area, offset):
                kind = BITMAP_TILE if picture.one_bit else IMAGE_TILE
                number = bytes([self.picture_number(picture)])
                return kind, number + dimensions(area) + coordinates(offset, None)
            case Picture():
                kind = BITMAP if content.one_bit else IMAGE
                return kind, bytes([self.picture_number(content)])
            case _:
                assert_never(content)

    def effect(self, effect: Effect, display: Display) -> tuple[int, bytes]:
        """Its type, and its body."""
        # Absolute times are rounded, so that a long wipe does not drift from the melody.
        ticks = [nearest(display.time + time, self.time_base) for time in (0, *moments(effect))]
        gaps = [short(later - earlier) for earlier, later in pairwise(ticks)]
        match effect:
            case Override(parameters):
                return OVERRIDE, self.parameters(parameters)
            case Wipe():
                return WIPE, b"".join(gaps)
            case WipeLetters():
                return WIPE_LETTERS, short(min(len(gaps), MAX_SHORT)) + b"".join(gaps)
            case Banner():
                return BANNER, self._banner(effect)
            case Travel():
                return TRAVEL, self._travel(effect, display.place, gaps)
            case Blink(on, off, changes, color):
                kind = COLOR_BLINK if color else BLINK
                return kind, short(self.ticks(on)) + short(self.ticks(off)) + short(changes)
            case Fill(reveal, hide):
                sides = SIDES.index(reveal) << 4 | SIDES.index(hide)
                return FILL, bytes([sides]) + b"".join(gaps)
            case _:
                assert_never(effect)

    def _banner(self, banner: Banner) -> bytes:
        mode = DIRECTIONS[banner.direction] | WRAPS.index(banner.wrap)
        return (
            bytes([mode, self.color(banner.fill)])
            + short(banner.window)
            + short(banner.period)
            + coordval(banner.start)
            + short(banner.distance)
            + short(self.ticks(banner.time))
        )

    def _travel(self, travel: Travel, start: Place, gaps: list[bytes]) -> bytes:
        head = bytes([min(self.ticks(travel.step), 255)]) + short(min(len(travel.legs), MAX_SHORT))
        legs, previous = [], start
        for (place, _), gap in zip(travel.legs, gaps, strict=True):
            legs.append(coordinates(place, systems(previous)) + gap)
            previous = place
        return head + b"".join(legs)
