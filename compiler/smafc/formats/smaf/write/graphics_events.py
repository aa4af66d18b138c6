"""The bytes of a display object and of its effects."""

from __future__ import annotations

from collections.abc import Callable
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
    changed_systems,
    systems,
)
from smafc.formats.smaf.numbers import MAX_SHORT, short
from smafc.formats.smaf.write.graphics_clock import LONGEST_STEP, Clock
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
    Screen,
    Size,
    Tile,
    Travel,
    Wipe,
    WipeLetters,
    Words,
    systems_byte,
)
from smafc.screen.geometry import parameter_layers, parameters_of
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
        data.append(systems_byte(x_system, y_system))
    for coordinate in place:
        if coordinate.system == LAYOUT:
            data.append(coordinate.value)
        else:
            data += coordval(coordinate.value)
    return bytes(data)


def dimensions(size: Size) -> bytes:
    width, height = size
    return short(width) + short(height)


def _check_size(body: bytes, at: Position) -> None:
    if len(body) > MAX_SHORT:
        raise Fault(
            at,
            f"this takes {len(body):,} bytes, and an object holds {MAX_SHORT:,}",
            "split it into several",
        )


def sized(kind: int, body: bytes, at: Position) -> bytes:
    _check_size(body, at)
    return bytes([kind]) + short(len(body)) + body


def _counted(entries: list[bytes], at: Position) -> bytes:
    body = b"".join(entries)
    _check_size(body, at)  # Then their number fits too.
    return short(len(entries)) + body


def see_through(parameters: Parameters) -> Parameters:
    """Whatever changes the key colour must say these again."""
    return {name: value for name, value in parameters.items() if value == SEE_THROUGH}


class ObjectEncoder(NamedTuple):
    """Makes the bytes of display objects, for one time base and one key colour."""

    clock: Clock
    key_color: int
    encode_text: Callable[[str, Position], bytes]
    screen: Screen
    for_phone: bool

    def color(self, color: int) -> int:
        return self.key_color if color == SEE_THROUGH else color

    def with_key_color(self, color: int) -> ObjectEncoder:
        return self._replace(key_color=self.color(color))

    def parameters(self, parameters: Parameters) -> bytes:
        pairs = [bytes([PARAMETERS[name], self.color(value)]) for name, value in parameters.items()]
        return b"".join(pairs)

    def display(self, display: Display, object_type: int, picture_number: int) -> bytes:
        body = short(self.clock.lifetime(display))
        body += coordinates(display.place, self._unstated_systems(display))
        body += sized(*self.content(display.content, picture_number, display.at), display.at)
        for effect in display.effects:
            body += sized(*self.effect(effect, display), display.at)
        return sized(object_type, body, display.at)

    def content(self, content: Content, picture_number: int, at: Position) -> tuple[int, bytes]:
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
                number = bytes([picture_number])
                return kind, number + dimensions(area) + coordinates(offset, None)
            case Picture():
                kind = BITMAP if content.one_bit else IMAGE
                return kind, bytes([picture_number])
            case _:
                assert_never(content)

    def effect(self, effect: Effect, display: Display) -> tuple[int, bytes]:
        """Its type, and its body."""
        match effect:
            case Override():
                return OVERRIDE, self._override(effect, display)
            case Wipe():
                (gap,) = self.clock.gaps(effect, display)
                return WIPE, short(gap)
            case WipeLetters():
                gaps = [short(gap) for gap in self.clock.gaps(effect, display)]
                return WIPE_LETTERS, _counted(gaps, display.at)
            case Banner():
                return BANNER, self._banner(effect, display.at)
            case Travel():
                return TRAVEL, self._travel(effect, display)
            case Blink():
                return COLOR_BLINK if effect.color else BLINK, self._blink(effect, display.at)
            case Fill(reveal, hide):
                sides = SIDES.index(reveal) << 4 | SIDES.index(hide)
                gaps = [short(gap) for gap in self.clock.fill_gaps(effect, display)]
                return FILL, bytes([sides]) + b"".join(gaps)
            case _:
                assert_never(effect)

    def _unstated_systems(self, display: Display) -> Systems | None:
        """Those that the coordinates parameter gives a place. Phones' files never rely on it."""
        current: Systems = DEFAULT_SYSTEMS
        for parameters in parameter_layers(display, self.screen):
            if "coordinates" in parameters:
                current = changed_systems(current, parameters["coordinates"])
                if self.for_phone and current != DEFAULT_SYSTEMS:
                    return None
        return current

    def _override(self, override: Override, display: Display) -> bytes:
        if "key_color" not in override.parameters:
            return self.parameters(override.parameters)
        restated = see_through(parameters_of(display, self.screen))
        return self.parameters(restated | override.parameters)

    def _blink(self, blink: Blink, at: Position) -> bytes:
        on = self.clock.ticks(blink.on, "a blink's time on", at)
        off = self.clock.ticks(blink.off, "a blink's time off", at)
        return short(on) + short(off) + short(blink.changes)

    def _banner(self, banner: Banner, at: Position) -> bytes:
        mode = DIRECTIONS[banner.direction] | WRAPS.index(banner.wrap)
        return (
            bytes([mode, self.color(banner.fill)])
            + short(banner.window)
            + short(banner.period)
            + coordval(banner.start)
            + short(banner.distance)
            + short(self.clock.ticks(banner.time, "a banner's time", at))
        )

    def _travel(self, travel: Travel, display: Display) -> bytes:
        current: Systems | None = systems(display.place)
        if isinstance(display.content, Tile) and systems(display.content.offset) != current:
            current = None  # The specification can be read to leave either in force.
        entries = []
        for place, gap in self.clock.legs(travel, display):
            entries.append(coordinates(place, current) + short(gap))
            current = systems(place)
        step = self.clock.ticks(travel.step, "move_step", display.at, LONGEST_STEP)
        return bytes([step]) + _counted(entries, display.at)
