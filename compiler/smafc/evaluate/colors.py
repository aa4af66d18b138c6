"""Reading a colour. Pillow knows the names."""

from __future__ import annotations

import re

from PIL import ImageColor

from smafc.evaluate import values
from smafc.score.graphics import SEE_THROUGH, Screen
from smafc.screen.palette import NUMBERS, Rgb, palette_of
from smafc.source.diagnostics import Fault
from smafc.syntax.tree import Token

NUMBER = re.compile("[0-9]{1,3}")


def rgb(word: Token) -> Rgb:
    text = word.text.strip('"').lower()
    if not re.fullmatch("#([0-9a-f]{3}){1,2}", text):
        names = {name: name for name in ImageColor.colormap}
        text = values.lookup(word, "colour", names, "write a CSS name such as navy, or #rrggbb")
    red, green, blue, *_ = ImageColor.getrgb(text)
    return red, green, blue


def color(word: Token, screen: Screen, see_through: bool = True) -> int:
    if see_through and word.text.strip('"').lower() in ("none", "transparent"):
        return SEE_THROUGH
    if not NUMBER.fullmatch(word.text):
        return palette_of(screen).number(rgb(word))
    if not screen.indexed:
        hint = "write a CSS name or #rrggbb, or give the screen { colors indexed } or a palette"
        raise Fault(word.at, "a colour is a number only with index colours", hint)
    return values.integer(word, "a colour's number", 0, max(NUMBERS))
