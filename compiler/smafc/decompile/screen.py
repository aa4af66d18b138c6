"""The screen as text."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import assert_never

from smafc.decompile.heading import Store
from smafc.decompile.layout import block, fill_lines
from smafc.decompile.precision import number
from smafc.evaluate.screen_values import EDGES
from smafc.score.graphics import (
    COLORS,
    LAYOUT_END,
    STANDARD,
    SYMMETRIC,
    SYSTEM_NAMES,
    Backdrop,
    Banner,
    Blink,
    Block,
    Content,
    Coordinate,
    Display,
    Effect,
    Fill,
    Item,
    Origin,
    Override,
    Parameters,
    Picture,
    Place,
    Rectangle,
    Screen,
    Size,
    Tile,
    Travel,
    UserEvent,
    Wipe,
    WipeLetters,
    Words,
    color_rgb,
    systems_in,
)
from smafc.score.time import Time, divide
from smafc.screen.palette import palette_of
from smafc.source.quoting import quote

COLOR_NAMES = {
    0x00: "black",
    0xFF: "white",
    0xE0: "red",
    0x1C: "lime",
    0x03: "blue",
    0xFC: "yellow",
    0x1F: "cyan",
    0xE3: "magenta",
}


COLORS_IN_A_LINE = 8

ColorText = Callable[[int], str]


def _direct_color(byte: int) -> str:
    return COLOR_NAMES.get(byte) or f"#{bytes(color_rgb(byte)).hex()}"


def _ms(time: Time) -> str:
    if time and time % 100 == 0:
        return f"{number(divide(time, 1000))}s"
    return f"{number(time)}ms"


def _size(size: Size) -> str:
    width, height = size
    return f"{width}x{height}"


def _coordinate(coordinate: Coordinate, near_edge: str, far_edge: str) -> str:
    system, value = coordinate
    if system == STANDARD:
        return str(value)
    if system == SYMMETRIC:
        sign = "-" if value >= 0 else "+"
        return f"{far_edge}{sign}{abs(value)}"
    named = {0: near_edge, 64: "center", LAYOUT_END: far_edge}
    return named.get(value, f"{100 * value / LAYOUT_END:.1f}%")


def _place(place: Place) -> str:
    return ", ".join(
        _coordinate(coordinate, near, far)
        for coordinate, (near, far) in zip(place, EDGES, strict=True)
    )


def _parameters(parameters: Parameters, color: ColorText) -> list[str]:
    def text(name: str, value: int) -> str:
        if name == "transparent":
            return "on" if value else "off"
        if name == "coordinates":
            return ", ".join(SYSTEM_NAMES[system] for system in systems_in(value))
        return color(value) if name in COLORS else str(value)

    return [f"{name} {text(name, value)}" for name, value in parameters.items()]


def _banner(banner: Banner, color: ColorText) -> str:
    fields = [f"window {banner.window}", f"time {_ms(banner.time)}"]
    optional = {"start": banner.start, "distance": banner.distance, "period": banner.period}
    fields += (f"{name} {value}" for name, value in optional.items() if value)
    fields += [f"wrap {banner.wrap}", f"fill {color(banner.fill)}"]
    return f"banner {banner.direction} {{ {'  '.join(fields)} }}"


def _travel(travel: Travel) -> list[str]:
    fields = []
    departure: Time = 0
    for place, arrival in travel.legs:
        fields.append(f"move to {_place(place)} in {_ms(arrival - departure)}")
        departure = arrival
    if travel.step or not fields:
        fields.append(f"move_step {_ms(travel.step)}")
    return fields


def _blink(blink: Blink) -> str:
    keyword = "color_blink" if blink.color else "blink"
    text = f"{keyword} {_ms(blink.on)} {_ms(blink.off)}"
    if blink.changes:
        text += f" changes {blink.changes}"
    return text


def _effect(effect: Effect, content: Content, color: ColorText) -> list[str]:
    match effect:
        case Override():
            parameters = dict(effect.parameters)
            if isinstance(content, Rectangle):  # In its block, "color" would be its own.
                parameters.pop("color", None)
            return _parameters(parameters, color) or ["override"]
        case Wipe():
            return [f"wipe {_ms(effect.time)}"]
        case WipeLetters():
            gaps = [_ms(end - start) for start, end in pairwise((0, *effect.times))]
            return [" ".join(["wipe_letters", *gaps])]
        case Banner():
            return [_banner(effect, color)]
        case Travel():
            return _travel(effect)
        case Blink():
            return [_blink(effect)]
        case Fill():
            return [
                f"reveal {effect.reveal} {_ms(effect.revealed)}",
                f"keep {_ms(effect.hiding - effect.revealed)}",
                f"hide {effect.hide} {_ms(effect.hidden - effect.hiding)}",
            ]
        case _:
            assert_never(effect)


def _picture_keyword(picture: Picture) -> str:
    return "bitmap" if picture.one_bit else "image"


def _suffix(picture: Picture) -> str:
    if picture.data.startswith(b"\x89"):
        return ".png"
    return ".jpg" if picture.format else ".picture"


class _Printer:
    """Writes a screen's items, and gathers the pictures and styles that they need declared."""

    def __init__(self, store: Store, color: ColorText) -> None:
        self.store, self.color = store, color
        self.declarations: list[str] = []
        self.pictures: dict[Picture, str] = {}
        self.styles: list[Parameters] = []

    def file(self, picture: Picture, name: str) -> str:
        return self.store(name + _suffix(picture), picture.data)

    def picture(self, picture: Picture) -> str:
        if picture not in self.pictures:
            kind = _picture_keyword(picture)
            name = self.pictures[picture] = f"{kind}{len(self.pictures) + 1}"
            declaration = f"{kind} {name} {self.file(picture, name)}"
            if picture.format:
                declaration += " { format keep }"
            self.declarations.append(declaration)
        return self.pictures[picture]

    def style(self, style: Parameters) -> str:
        if style not in self.styles:
            self.styles.append(style)
            self.declarations += block(
                f"style style{len(self.styles)}", _parameters(style, self.color)
            )
        return f"style style{self.styles.index(style) + 1}"

    def subject(self, content: Content) -> tuple[str, list[str]]:
        """What follows "show", and the fields that describe it."""
        match content:
            case Words(text):
                return f"text {quote(text)}", []
            case Block(text, width, spacing, fill):
                lines = " ".join(quote(line).replace("\\u{9}", "\\t") for line in text.split("\n"))
                return f"block {lines}", [
                    f"width {width}",
                    f"spacing {spacing}",
                    f"fill {self.color(fill)}",
                ]
            case Rectangle(size, color):
                return f"rectangle {_size(size)}", [f"color {self.color(color)}"]
            case Tile(picture, area, offset):
                return f"tile {self.picture(picture)}", [
                    f"area {_size(area)}",
                    f"offset {_place(offset)}",
                ]
            case Picture():
                return f"{_picture_keyword(content)} {self.picture(content)}", []
            case _:
                assert_never(content)

    def item(self, item: Item) -> list[str]:
        after = f" after {_ms(item.time)}" if item.time else ""
        match item:
            case Backdrop():
                return [f"backdrop {self.color(item.color)}{after}"]
            case UserEvent():
                return [f"event {item.number}{after}"]
            case Origin():
                area = f"{_size(item.size)} at {_place(item.place)}" if item.size else "reset"
                return [f"origin {area}{after} plane {item.plane}"]
            case Display():
                return self.display(item, after)
            case _:
                assert_never(item)

    def display(self, display: Display, after: str) -> list[str]:
        subject, fields = self.subject(display.content)
        usual_plane = 2 if subject.startswith(("text", "block", "bitmap")) else 1
        if display.plane != usual_plane:
            fields.append(f"plane {display.plane}")
        if display.style:
            fields.append(self.style(display.style))
        for effect in display.effects:
            fields += _effect(effect, display.content, self.color)
        head = f"show {subject} at {_place(display.place)}{after} for {_ms(display.life)}"
        return block(head, fields) or [head]


def _hex(data: bytes) -> str:
    return quote(data.hex(" ").upper())


def _screen_fields(screen: Screen) -> list[str]:
    fields = [f"time_base {screen.time_base}ms", f"encoding {screen.encoding}"]
    if screen.option_data:
        fields.append(f"option_data {_hex(screen.option_data)}")
    if colors := palette_of(screen).own:
        listed = ", ".join(f"#{bytes(color).hex()}" for color in colors)
        fields += fill_lines(["palette", *listed.split()], COLORS_IN_A_LINE)
    elif screen.palette:
        fields.append(f"palette hex {_hex(screen.palette)}")
    elif screen.indexed:
        fields.append("colors indexed")
    return fields


def screen_lines(screen: Screen, store: Store) -> Iterator[str]:
    if not (screen.items or screen.indexed or screen.option_data):
        return
    printer = _Printer(store, str if screen.indexed else _direct_color)
    shown = [line for item in screen.items for line in printer.item(item)]
    if screen.time_base:  # Without one, the file had events but no graphics track.
        yield from block(f"screen {_size(screen.size)}", _screen_fields(screen))
    yield from block("style default", _parameters(screen.style, printer.color))
    for i, glyph in enumerate(screen.glyphs, 1):
        file = printer.file(glyph.picture, f"glyph{i}")
        yield f"glyph {quote(glyph.character)} {file} {{ size {glyph.size}  font {glyph.font} }}"
    yield from [*printer.declarations, "", *shown]
