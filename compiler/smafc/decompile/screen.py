"""The screen as text."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise

from smafc.decompile.heading import Store, block
from smafc.decompile.precision import number
from smafc.evaluate.screen_values import EDGES
from smafc.score.graphics import (
    COLORS,
    LAYOUT_END,
    STANDARD,
    SYMMETRIC,
    Backdrop,
    Banner,
    Blink,
    Block,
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
)
from smafc.score.time import Time, divide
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


def _color(byte: int) -> str:
    return COLOR_NAMES.get(byte) or f"#{bytes(color_rgb(byte)).hex()}"


def _ms(time: Time) -> str:
    return f"{number(divide(time, 1000))}s" if time and not time % 100 else f"{number(time)}ms"


def _size(size: Size) -> str:
    return f"{size[0]}x{size[1]}"


def _place(place: Place) -> str:
    texts = []
    for (system, value), (near, far) in zip(place, EDGES, strict=True):
        share = {0: near, 64: "center", LAYOUT_END: far}.get(
            value
        ) or f"{100 * value / LAYOUT_END:.1f}%"
        texts.append(
            str(value)
            if system == STANDARD
            else f"{far}{'-' if value >= 0 else '+'}{abs(value)}"
            if system == SYMMETRIC
            else share
        )
    return ", ".join(texts)


def _parameters(parameters: Parameters) -> list[str]:
    def text(name: str, value: int) -> str:
        if name == "transparent":
            return ("off", "on")[value]
        return _color(value) if name in COLORS else str(value)

    return [f"{name} {text(name, value)}" for name, value in parameters.items()]


def _effect(effect: Effect, rectangle: bool) -> list[str]:
    match effect:
        case Override(parameters):  # In a rectangle's block, "color" would be its own.
            return _parameters(
                {n: v for n, v in parameters.items() if not (rectangle and n == "color")}
            ) or ["override"]
        case Wipe(time):
            return [f"wipe {_ms(time)}"]
        case WipeLetters(times):
            return [" ".join(["wipe_letters", *(_ms(b - a) for a, b in pairwise((0, *times)))])]
        case Banner(direction, window, time, start, distance, period, wrap, fill):
            numbers = [
                f"{name} {value}"
                for name, value in (("start", start), ("distance", distance), ("period", period))
                if value
            ]
            fields = [f"window {window}", f"time {_ms(time)}", *numbers, f"wrap {wrap}"]
            return [f"banner {direction} {{ {'  '.join(fields)}  fill {_color(fill)} }}"]
        case Travel(legs, step):
            gaps = pairwise((0, *(time for _, time in legs)))
            moves = [
                f"move to {_place(place)} in {_ms(b - a)}"
                for (place, _), (a, b) in zip(legs, gaps, strict=True)
            ]
            return moves + [f"move_step {_ms(step)}"] * bool(step or not moves)
        case Blink(on, off, changes, color):
            return [
                f"{'color_' * color}blink {_ms(on)} {_ms(off)}"
                + f" changes {changes}" * bool(changes)
            ]
    assert isinstance(effect, Fill)
    return [
        f"reveal {effect.reveal} {_ms(effect.revealed)}",
        f"keep {_ms(effect.hiding - effect.revealed)}",
        f"hide {effect.hide} {_ms(effect.hidden - effect.hiding)}",
    ]


class _Printer:
    def __init__(self, store: Store) -> None:
        self.store = store
        self.declarations: list[str] = []
        self.pictures: dict[Picture, str] = {}
        self.styles: list[Parameters] = []

    def file(self, picture: Picture, name: str) -> str:
        return self.store(
            name
            + (
                ".png"
                if picture.data.startswith(b"\x89")
                else ".jpg"
                if picture.format
                else ".picture"
            ),
            picture.data,
        )

    def picture(self, picture: Picture) -> str:
        if picture not in self.pictures:
            kind = "bitmap" if picture.one_bit else "image"
            name = self.pictures[picture] = f"{kind}{len(self.pictures) + 1}"
            self.declarations.append(
                f"{kind} {name} {self.file(picture, name)}"
                + " { format keep }" * bool(picture.format)
            )
        return self.pictures[picture]

    def style(self, style: Parameters) -> str:
        if style not in self.styles:
            self.styles.append(style)
            self.declarations += block(f"style style{len(self.styles)}", _parameters(style))
        return f"style style{self.styles.index(style) + 1}"

    def subject(self, display: Display) -> tuple[str, list[str]]:
        match display.content:
            case Words(text):
                return f"text {quote(text)}", []
            case Block(text, width, spacing, fill):
                lines = " ".join(quote(line).replace("\\u{9}", "\\t") for line in text.split("\n"))
                return f"block {lines}", [
                    f"width {width}",
                    f"spacing {spacing}",
                    f"fill {_color(fill)}",
                ]
            case Rectangle(size, color):
                return f"rectangle {_size(size)}", [f"color {_color(color)}"]
            case Tile(picture, area, offset):
                return f"tile {self.picture(picture)}", [
                    f"area {_size(area)}",
                    f"offset {_place(offset)}",
                ]
        assert isinstance(display.content, Picture)
        return (
            f"{'bitmap' if display.content.one_bit else 'image'} {self.picture(display.content)}",
            [],
        )

    def item(self, item: Item) -> list[str]:
        after = f" after {_ms(item.time)}" * bool(item.time)
        match item:
            case Backdrop(_, color):
                return [f"backdrop {_color(color)}{after}"]
            case UserEvent(_, event):
                return [f"event {event}{after}"]
            case Origin(_, plane, size, place):
                return [
                    f"origin {f'{_size(size)} at {_place(place)}' if size else 'reset'}{after}"
                    f" plane {plane}"
                ]
        assert isinstance(item, Display)
        subject, fields = self.subject(item)
        fields += [f"plane {item.plane}"] * (
            item.plane != (2 if subject.startswith(("text", "block", "bitmap")) else 1)
        )
        fields += [self.style(item.style)] if item.style else []
        fields += (
            text
            for effect in item.effects
            for text in _effect(effect, isinstance(item.content, Rectangle))
        )
        head = f"show {subject} at {_place(item.place)}{after} for {_ms(item.life)}"
        return block(head, fields) or [head]


def screen_lines(screen: Screen, store: Store) -> Iterator[str]:
    if not screen.items:
        return
    printer = _Printer(store)
    shown = [line for item in screen.items for line in printer.item(item)]
    yield from block(
        f"screen {_size(screen.size)}",
        [f"time_base {screen.time_base}ms", f"encoding {screen.encoding}"],
    )
    yield from block("style default", _parameters(screen.style))
    for i, glyph in enumerate(screen.glyphs, 1):
        yield (
            f"glyph {quote(glyph.character)} {printer.file(glyph.picture, f'glyph{i}')} {{ size"
            f" {glyph.size}  font {glyph.font} }}"
        )
    yield from [*printer.declarations, "", *shown]
