"""How large things are on the screen, where they stand, and whether they can be seen."""

from __future__ import annotations

import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

from smafc.media.charsets import fit
from smafc.score.graphics import (
    DEFAULT_PARAMETERS,
    LAYOUT,
    LAYOUT_END,
    STANDARD,
    Banner,
    Block,
    Content,
    Display,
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
    Words,
)
from smafc.score.info import SMAF_ENCODINGS
from smafc.source.diagnostics import Report, cell_width

Frame = tuple[int, int, int, int]  # left, top, right, bottom


class Framed(NamedTuple):
    """A display object, and the frame that its coordinates count from."""

    display: Display
    frame: Frame


class Font:
    """A font's size is its height. A narrow character is half as wide, and a wide one square."""

    def __init__(self, screen: Screen, encoding: str) -> None:
        self.glyphs = {glyph.character: glyph for glyph in screen.glyphs}
        self.encoding = encoding

    def fitted(self, text: str) -> str:
        """With the stand-ins that the encoding will need, since one may be three letters long."""
        codec = SMAF_ENCODINGS[self.encoding][1]
        return "".join(c if c in self.glyphs else fit(c, codec) for c in text)

    def width(self, text: str, size: int) -> int:
        return sum(self._width(character, size) for character in text)

    def _width(self, character: str, size: int) -> int:
        if glyph := self.glyphs.get(character):
            width, height = glyph.picture.size
            return width if glyph.size == size else max(round(width * size / height), 1)
        # Symbols such as ♪ are wide in East Asian fonts, and in national codes so is all but ASCII.
        doubtful = unicodedata.east_asian_width(character) == "A" and (
            character > "\u2100" or self.encoding in ("JP", "KR", "HZ", "B5")
        )
        return (0, (size + 1) // 2, size)[2 if doubtful else cell_width(character)]


def parameters_of(display: Display, screen: Screen) -> Parameters:
    found = DEFAULT_PARAMETERS | screen.style | display.style
    for effect in display.effects:
        if isinstance(effect, Override):
            found |= effect.parameters
    return found


def _content_size(content: Content, parameters: Parameters, screen: Size, font: Font) -> Size:
    size, upright = parameters["size"], bool(parameters["direction"])
    if isinstance(content, Picture | Rectangle):
        return content.size
    if isinstance(content, Tile):
        return content.area[0] or screen[0], content.area[1] or screen[1]
    if isinstance(content, Words):
        along, across = font.width(content.text, size), size
    else:
        along = max(content.width if content.width > 0 else screen[upright] + content.width, 1)
        rows = sum(
            max(-(-font.width(line.strip("\t"), size) // along), 1)
            for line in content.text.split("\n")
        )
        across = rows * (size + content.spacing)
    return (across, along) if upright else (along, across)


def corner(place: Place, size: Size, frame: Frame, screen: Size) -> Size:
    """The top left. An origin's frame moves all but shares of the screen."""
    found = []
    for axis, (system, value) in enumerate(place):
        if system == LAYOUT:
            found.append((screen[axis] - size[axis]) * value // LAYOUT_END)
        else:
            found.append(
                frame[axis] + value if system == STANDARD else frame[axis + 2] - value - size[axis]
            )
    return found[0], found[1]


def framed(screen: Screen) -> Iterator[Framed]:
    whole = (0, 0, *screen.size)
    frames = {1: whole, 2: whole}
    for item in screen.items:
        if isinstance(item, Display):
            yield Framed(item, frames[item.plane])
        elif isinstance(item, Origin):
            size = item.size or screen.size
            left, top = corner(item.place, size, whole, screen.size) if item.size else (0, 0)
            frames[item.plane] = (left, top, left + size[0], top + size[1])


def check_visible(screen: Screen, font: Font, report: Report) -> None:
    width, height = screen.size
    for display, frame in framed(screen):
        content = display.content
        size = _content_size(content, parameters_of(display, screen), screen.size, font)
        places, moving = [display.place], False
        for effect in display.effects:
            if isinstance(effect, Banner) and effect.window:
                size = (
                    (size[0], effect.window)
                    if effect.direction in ("up", "down")
                    else (effect.window, size[1])
                )
            places += [place for place, _ in effect.legs] if isinstance(effect, Travel) else []
            moving |= isinstance(effect, Banner | Travel)
        xs, ys = zip(*(corner(place, size, frame, screen.size) for place in places), strict=True)
        hint = f"the screen is {width}x{height}; change that with screen 240x240"
        if all(size) and (
            min(xs) >= width
            or min(ys) >= height
            or max(xs) + size[0] <= 0
            or max(ys) + size[1] <= 0
        ):
            report.warning(display.at, f"this is wholly off the screen, at {xs[0]}, {ys[0]}", hint)
        elif not moving and isinstance(content, Picture) and (size[0] > width or size[1] > height):
            report.warning(
                display.at,
                f"this picture is {size[0]}x{size[1]}, larger than the screen",
                f"add {{ fit }} where it is declared; {hint}",
            )
        elif not moving and isinstance(content, Words) and size[0] > width:
            report.warning(
                display.at,
                f"this text is {size[0]} pixels wide, and will be cut off",
                f"show block wraps it, and banner left scrolls it; {hint}",
            )
        elif (
            isinstance(content, Block)
            and size[0] < parameters_of(display, screen)["size"] <= size[1]
            and content.width
        ):
            report.warning(
                display.at, "this block is narrower than one character, so a phone ignores it"
            )
