"""How large things are on the screen, where they stand, and whether they can be seen."""

from __future__ import annotations

import unicodedata
from collections.abc import Iterator
from itertools import zip_longest
from math import ceil
from typing import Protocol, assert_never

from smafc.media.charsets import fit, holds
from smafc.score.graphics import (
    DEFAULT_PARAMETERS,
    LAYOUT,
    LAYOUT_END,
    STANDARD,
    Backdrop,
    Banner,
    Blink,
    Block,
    Content,
    Coordinate,
    Display,
    Effect,
    Fill,
    Glyph,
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
    letters_of,
)
from smafc.score.info import SMAF_ENCODINGS
from smafc.source.diagnostics import Report, cell_width
from smafc.source.tuples import NamedTuple

EAST_ASIAN_ENCODINGS = ("JP", "KR", "HZ", "B5")


class Frame(NamedTuple):
    """The part of the screen whose edges a plane's coordinates count from."""

    left: int
    top: int
    right: int
    bottom: int


class Framed(NamedTuple):
    """A display object, and the frame that its coordinates count from."""

    display: Display
    frame: Frame


def glyph_size(glyph: Glyph, font_size: int) -> Size:
    width, height = glyph.picture.size
    if glyph.size == font_size:
        return width, height
    return max(round(width * font_size / height), 1), font_size


class Lettering(Protocol):
    """What a layout needs to know of a font."""

    def fitted(self, text: str) -> str:
        """The text as it will be shown."""

    def width(self, text: str, size: int) -> int:
        """In pixels, for letters that are `size` pixels high."""


class Font:
    """A font's size is its height. A narrow character is half as wide, and a wide one square."""

    def __init__(self, screen: Screen, encoding: str) -> None:
        self.glyphs = {glyph.character: glyph for glyph in screen.glyphs}
        self.encoding = encoding

    def fitted(self, text: str) -> str:
        """With the stand-ins that the encoding will need, since one may be three letters long."""
        _, codec = SMAF_ENCODINGS[self.encoding]
        if holds(text, codec):
            return text
        return "".join(c if c in self.glyphs else fit(c, codec) for c in text)

    def width(self, text: str, size: int) -> int:
        return sum(self._width(character, size) for character in text)

    def _width(self, character: str, size: int) -> int:
        if glyph := self.glyphs.get(character):
            width, _ = glyph_size(glyph, size)
            return width
        # Symbols such as ♪ are wide in East Asian fonts, and in national codes so is all but ASCII.
        if unicodedata.east_asian_width(character) == "A" and (
            character > "\u2100" or self.encoding in EAST_ASIAN_ENCODINGS
        ):
            return size
        return (size * cell_width(character) + 1) // 2


def with_stand_ins(item: Item, font: Font) -> Item:
    """With its text as it is stored. All of a stand-in is wiped when its character would be."""
    if not isinstance(item, Display) or not isinstance(item.content, Words | Block):
        return item
    lengths = [len(font.fitted(letter)) for letter in letters_of(item.content)]
    effects: list[Effect] = []
    for effect in item.effects:
        if isinstance(effect, WipeLetters):
            pairs = zip_longest(effect.times, lengths[: len(effect.times)], fillvalue=1)
            effects.append(WipeLetters(tuple(time for time, count in pairs for _ in range(count))))
        else:
            effects.append(effect)
    content = item.content._replace(text=font.fitted(item.content.text))
    return item._replace(content=content, effects=tuple(effects))


def parameter_layers(display: Display, screen: Screen) -> list[Parameters]:
    """Each wins over those before it."""
    own = [effect.parameters for effect in display.effects if isinstance(effect, Override)]
    return [screen.style, display.style, *own]


def parameters_of(display: Display, screen: Screen) -> Parameters:
    found = dict(DEFAULT_PARAMETERS)
    for parameters in parameter_layers(display, screen):
        found |= parameters
    return found


def _text_size(text: Words | Block, parameters: Parameters, screen: Size, font: Font) -> Size:
    size, vertical = parameters["size"], bool(parameters["direction"])
    if isinstance(text, Words):
        along, across = font.width(text.text, size), size
    else:
        along = text.width
        if along <= 0:  # so much less than the screen
            screen_width, screen_height = screen
            along = max(along + (screen_height if vertical else screen_width), 1)
        lengths = [font.width(line.strip("\t"), size) for line in text.text.split("\n")]
        rows = sum(max(ceil(length / along), 1) for length in lengths)
        across = rows * (size + text.spacing)
    if vertical:
        return across, along
    return along, across


def _content_size(content: Content, parameters: Parameters, screen: Size, font: Font) -> Size:
    match content:
        case Picture() | Rectangle():
            return content.size
        case Tile():
            width, height = content.area
            screen_width, screen_height = screen
            return width or screen_width, height or screen_height
        case Words() | Block():
            return _text_size(content, parameters, screen, font)
        case _:
            assert_never(content)


def _near_edge(coordinate: Coordinate, length: int, start: int, end: int, screen: int) -> int:
    """Along one axis, on which the frame runs from `start` to `end`."""
    if coordinate.system == LAYOUT:
        return (screen - length) * coordinate.value // LAYOUT_END
    if coordinate.system == STANDARD:
        return start + coordinate.value
    return end - coordinate.value - length


def corner(place: Place, size: Size, frame: Frame, screen: Size) -> tuple[int, int]:
    """The top left. An origin's frame moves all but shares of the screen."""
    x, y = place
    width, height = size
    screen_width, screen_height = screen
    return (
        _near_edge(x, width, frame.left, frame.right, screen_width),
        _near_edge(y, height, frame.top, frame.bottom, screen_height),
    )


def framed(screen: Screen) -> Iterator[Framed]:
    whole = Frame(0, 0, *screen.size)
    frames = {1: whole, 2: whole}  # by plane
    for item in screen.items:
        match item:
            case Display():
                yield Framed(item, frames[item.plane])
            case Origin():
                frames[item.plane] = _frame_of(item, whole, screen.size)
            case Backdrop() | UserEvent():
                pass
            case _:
                assert_never(item)


def _frame_of(origin: Origin, whole: Frame, screen: Size) -> Frame:
    if origin.size is None:
        return whole
    width, height = (max(side, 1) for side in origin.size)  # A phone takes 0 for 1.
    left, top = corner(origin.place, (width, height), whole, screen)
    return Frame(left, top, left + width, top + height)


class _Extent(NamedTuple):
    """How large an object looks with its effects, and each place that it stops at."""

    size: Size
    places: list[Place]
    moving: bool


def _extent(display: Display, screen: Screen, font: Font) -> _Extent:
    width, height = _content_size(
        display.content, parameters_of(display, screen), screen.size, font
    )
    places, moving = [display.place], False
    for effect in display.effects:
        match effect:
            case Banner():
                moving = True
                if effect.direction in ("up", "down"):
                    height = effect.window or height
                else:
                    width = effect.window or width
            case Travel():
                moving = True
                places += [place for place, _ in effect.legs]
            case Override() | Wipe() | WipeLetters() | Blink() | Fill():
                pass
            case _:
                assert_never(effect)
    return _Extent((width, height), places, moving)


def _is_off_screen(corners: list[tuple[int, int]], size: Size, screen: Size) -> bool:
    """Whether all of the corners put the object past the same edge."""
    width, height = size
    screen_width, screen_height = screen
    if not (width and height):
        return False
    xs, ys = [x for x, _ in corners], [y for _, y in corners]
    return (
        min(xs) >= screen_width
        or min(ys) >= screen_height
        or max(xs) + width <= 0
        or max(ys) + height <= 0
    )


def check_visible(screen: Screen, font: Font, report: Report) -> None:
    screen_width, screen_height = screen.size
    hint = f"the screen is {screen_width}x{screen_height}; change that with screen 240x240"
    for display, frame in framed(screen):
        size, places, moving = _extent(display, screen, font)
        width, height = size
        corners = [corner(place, size, frame, screen.size) for place in places]
        if _is_off_screen(corners, size, screen.size):
            x, y = corner(display.place, size, frame, screen.size)
            report.warning(display.at, f"this is wholly off the screen, at {x}, {y}", hint)
            continue
        match display.content:
            case Picture():
                if not moving and (width > screen_width or height > screen_height):
                    message = f"this picture is {width}x{height}, larger than the screen"
                    report.warning(
                        display.at, message, f"add {{ fit }} where it is declared; {hint}"
                    )
            case Words():
                if not moving and width > screen_width:
                    report.warning(
                        display.at,
                        f"this text is {width} pixels wide, and will be cut off",
                        f"show block wraps it, and banner left scrolls it; {hint}",
                    )
            case Block():
                if (
                    display.content.width
                    and width < parameters_of(display, screen)["size"] <= height
                ):
                    message = "this block is narrower than one character, so a phone ignores it"
                    report.warning(display.at, message)
            case Rectangle() | Tile():
                pass  # Nothing is lost by cutting these off.
            case _:
                assert_never(display.content)
