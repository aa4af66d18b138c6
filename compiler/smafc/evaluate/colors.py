"""Reading a colour. Pillow knows the names."""

from __future__ import annotations

import re

from PIL import ImageColor

from smafc.evaluate import values
from smafc.score.graphics import SEE_THROUGH, color_byte
from smafc.syntax.tree import Token


def color(word: Token, see_through: bool = True) -> int:
    text = word.text.strip('"').lower()
    if see_through and text in ("none", "transparent"):
        return SEE_THROUGH
    if not re.fullmatch("#([0-9a-f]{3}){1,2}", text):
        names = {name: name for name in ImageColor.colormap}
        text = values.lookup(word, "colour", names, "write a CSS name such as navy, or #rrggbb")
    red, green, blue, *_ = ImageColor.getrgb(text)
    return color_byte(red, green, blue)
