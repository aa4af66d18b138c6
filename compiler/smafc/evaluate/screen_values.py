"""Reading colours, sizes and places."""

from __future__ import annotations

import re
from collections.abc import Callable

from smafc.evaluate import fields, values
from smafc.evaluate.fields import Arguments, Reader, number
from smafc.score.graphics import (
    COLORS,
    LAYOUT,
    LAYOUT_END,
    STANDARD,
    SYMMETRIC,
    SYSTEM_NAMES,
    Coordinate,
    Place,
    Screen,
    Size,
    systems_byte,
)
from smafc.source.diagnostics import Fault
from smafc.source.lazy import lazy
from smafc.syntax.tree import Token

FARTHEST = 2047
EDGES = [("left", "right"), ("top", "bottom")]
DIRECTIONS = {"horizontal": 0, "vertical": 1}

color: Callable[..., int] = lazy("smafc.evaluate.colors:color")  # Pillow is slow to import.


def size(word: Token, what: str, least: int = 1, most: int = FARTHEST) -> Size:
    if match := re.fullmatch("([0-9]{1,5})[xX×]([0-9]{1,5})", word.text):
        width, height = map(int, match.groups())
        if least <= width <= most and least <= height <= most:
            return width, height
    message = f'{what} is a width and height in pixels, up to {most}, not "{word.text}"'
    raise Fault(word.at, message, "for example: 120x120")


def _coordinate(word: Token, way: str, near: str, far: str) -> Coordinate:
    text = word.text.lower()
    shares = {near: 0, "center": 64, "centre": 64, "middle": 64, far: LAYOUT_END}
    if text in shares:
        return Coordinate(LAYOUT, shares[text])
    if text.endswith("%"):
        percent = values.decimal(word._replace(text=text[:-1]), "a share in percent", 0, 100)
        return Coordinate(LAYOUT, int(percent * LAYOUT_END / 100 + 0.5))
    if re.fullmatch(f"{far}[-+][0-9]+", text):
        distance = word._replace(text=text.removeprefix(far))
        return Coordinate(
            SYMMETRIC, -values.integer(distance, "a distance", -FARTHEST, FARTHEST + 1)
        )
    if not values.INTEGER.fullmatch(text):
        hint = (
            f"write pixels (10), {near}, center, {far}, a share (25%), or pixels from the far edge"
            f" ({far}-10)"
        )
        raise Fault(word.at, f'"{word.text}" is not a place {way} the screen', hint)
    return Coordinate(STANDARD, values.integer(word, "a coordinate", -FARTHEST - 1, FARTHEST))


def place(x: Token, y: Token) -> Place:
    sides, ends = EDGES
    return _coordinate(x, "across", *sides), _coordinate(y, "down", *ends)


def any_color(screen: Screen) -> Reader:
    return lambda args: color(args.word(), screen)


def solid_color(screen: Screen) -> Reader:
    return lambda args: color(args.word(), screen, see_through=False)


def _systems(args: Arguments) -> int:
    names = {name: system for system, name in enumerate(SYSTEM_NAMES)}
    hint = f"name one for x and one for y, as in standard, layout; choose from {', '.join(names)}"
    try:
        words = args.pair()
    except Fault:
        raise Fault(args.name.at, "coordinates needs two systems", hint) from None
    x, y = (values.lookup(word, "coordinate system", names, hint) for word in words)
    return systems_byte(x, y)


def _direction(args: Arguments) -> int:
    if name := args.take(*DIRECTIONS):
        return DIRECTIONS[name]
    return values.integer(args.word(), args.name.text, 0, 255)


def parameter_fields(screen: Screen) -> dict[str, Reader]:
    return {
        **dict.fromkeys(COLORS, any_color(screen)),
        "backdrop": solid_color(screen),
        "key_color": solid_color(screen),
        "coordinates": _systems,
        "font": number(0, 255),
        "size": number(0, 255),
        "direction": _direction,
        "attribute": number(0, 255),
        "transparent": fields.flag,
    }
