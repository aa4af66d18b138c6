"""What the page needs to draw the phone's screen. Times are in milliseconds."""

from __future__ import annotations

from typing import Any, assert_never

from smafc.score.graphics import (
    COLORS,
    SEE_THROUGH,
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
    Rectangle,
    Screen,
    Tile,
    Travel,
    Wipe,
    WipeLetters,
    Words,
)
from smafc.screen.geometry import Font, Frame, parameters_of
from smafc.screen.motion import ANCHORS, back_to_front, backdrops
from smafc.screen.palette import palette_of
from smafc.screen.text_layout import text_layout
from smafc.source.lazy import lazy

_picture_data = lazy("smafc.render.preview.pixels:picture_data")

COLOR_FIELDS = {*COLORS, "fill"}


def _with_null_colors(values: dict[str, Any]) -> dict[str, Any]:
    """To the page, a see-through colour is null."""
    clear = (name for name in values if name in COLOR_FIELDS and values[name] == SEE_THROUGH)
    return values | dict.fromkeys(clear)


def _fields(thing: Words | Block | Rectangle | Tile | Effect) -> dict[str, Any]:
    return {"kind": type(thing).__name__, **_with_null_colors(thing._asdict())}


def _effects(display: Display) -> dict[str, Any]:
    """By the names that screen.js knows them by."""
    found = {}
    for effect in display.effects:
        match effect:
            case Override():
                pass  # It is worked into the object's parameters.
            case Blink(color=True):
                found["ColorBlink"] = _fields(effect)
            case Wipe() | WipeLetters() | Banner() | Travel() | Blink() | Fill():
                found[type(effect).__name__] = _fields(effect)
            case _:
                assert_never(effect)
    return found


class _ObjectWriter:
    """Describes display objects, and numbers the pictures that they use."""

    def __init__(self, screen: Screen) -> None:
        self.screen = screen
        self.font = Font(screen, screen.encoding)
        self.pictures: dict[Picture, int] = {}

    def number(self, picture: Picture) -> int:
        return self.pictures.setdefault(picture, len(self.pictures))

    def content(self, content: Content, parameters: Parameters) -> dict[str, Any]:
        match content:
            case Words() | Block():
                layout = text_layout(content, parameters, self.screen.size, self.font)
                return _fields(content) | layout._asdict()
            case Rectangle():
                return _fields(content)
            case Tile():
                return _fields(content) | {"picture": self.number(content.picture)}
            case Picture():
                return {"kind": "Picture", "picture": self.number(content)}
            case _:
                assert_never(content)

    def display(self, display: Display, frame: Frame) -> dict[str, Any]:
        parameters = parameters_of(display, self.screen)
        return {
            "time": display.time,
            "life": display.life,
            "place": display.place,
            "frame": frame,
            "content": self.content(display.content, parameters),
            "parameters": _with_null_colors(parameters),
            "effects": _effects(display),
        }


def screen_data(screen: Screen) -> dict[str, Any]:
    writer, palette = _ObjectWriter(screen), palette_of(screen)
    objects = [writer.display(display, frame) for display, frame in back_to_front(screen)]
    glyphs = {
        f"{glyph.character} {glyph.font} {glyph.size}": writer.number(glyph.picture)
        for glyph in screen.glyphs
    }
    return {
        "size": screen.size,
        "backdrops": backdrops(screen),
        "palette": palette.table(),
        "anchors": ANCHORS,
        "objects": objects,
        "glyphs": glyphs,
        "pictures": [_picture_data(picture, palette) for picture in writer.pictures],
    }
