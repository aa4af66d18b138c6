"""Reading colours, sizes and places."""

from __future__ import annotations

import re

from smafc.evaluate import fields, values
from smafc.evaluate.fields import Arguments, Reader, number
from smafc.score.graphics import (
    COLORS,
    LAYOUT,
    LAYOUT_END,
    SEE_THROUGH,
    STANDARD,
    SYMMETRIC,
    Coordinate,
    Place,
    Size,
    color_byte,
)
from smafc.source.diagnostics import Fault
from smafc.syntax.tree import Token

FARTHEST = 2047
EDGES = [("left", "right"), ("top", "bottom")]


def color(word: Token, see_through: bool = True) -> int:
    from PIL import ImageColor

    text = word.text.strip('"').lower()
    if see_through and text in ("none", "transparent"):
        return SEE_THROUGH
    if not re.fullmatch("#([0-9a-f]{3}){1,2}", text):
        names = {name: name for name in ImageColor.colormap}
        text = values.lookup(word, "colour", names, "write a CSS name such as navy, or #rrggbb")
    return color_byte(*ImageColor.getrgb(text)[:3])


def size(word: Token, what: str, least: int = 1, most: int = FARTHEST) -> Size:
    match = re.fullmatch("([0-9]{1,5})[xX×]([0-9]{1,5})", word.text)
    if not match or not all(least <= int(side) <= most for side in match.groups()):
        raise Fault(
            word.at,
            f'{what} is a width and height in pixels, up to {most}, not "{word.text}"',
            "for example: 120x120",
        )
    return int(match[1]), int(match[2])


def _coordinate(word: Token, near: str, far: str) -> Coordinate:
    text = word.text.lower()
    shares = {near: 0, "center": 64, "centre": 64, "middle": 64, far: LAYOUT_END}
    hint = (
        f"write pixels (10), {near}, center, {far}, a share (25%), or pixels from the far edge"
        f" ({far}-10)"
    )
    if text in shares:
        return Coordinate(LAYOUT, shares[text])
    if text.endswith("%"):
        percent = values.decimal(word._replace(text=text[:-1]), "a share in percent", 0, 100)
        return Coordinate(LAYOUT, int(percent * LAYOUT_END / 100 + 0.5))
    if match := re.fullmatch(f"{far}([-+][0-9]+)", text):
        return Coordinate(
            SYMMETRIC,
            -values.integer(word._replace(text=match[1]), "a distance", -FARTHEST, FARTHEST + 1),
        )
    if not values.INTEGER.fullmatch(text):
        raise Fault(
            word.at,
            f'"{word.text}" is not a place {"across" if near == "left" else "down"} the screen',
            hint,
        )
    return Coordinate(STANDARD, values.integer(word, "a coordinate", -FARTHEST - 1, FARTHEST))


def place(x: Token, y: Token) -> Place:
    return _coordinate(x, *EDGES[0]), _coordinate(y, *EDGES[1])


def read_color(args: Arguments) -> int:
    return color(args.word())


def read_solid(args: Arguments) -> int:
    return color(args.word(), see_through=False)


def _direction(args: Arguments) -> int:
    named = args.take("horizontal", "vertical")
    return named == "vertical" if named else number(0, 255)(args)


PARAMETER_FIELDS: dict[str, Reader] = {
    **dict.fromkeys(COLORS, read_color),
    "backdrop": read_solid,
    "key_color": read_solid,
    "font": number(0, 255),
    "size": number(0, 255),
    "direction": _direction,
    "attribute": number(0, 255),
    "transparent": fields.flag,
}
