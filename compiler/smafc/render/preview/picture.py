"""What the page needs to draw the phone's screen. Times are in milliseconds."""

from __future__ import annotations

from typing import Any, assert_never

from smafc.score.graphics import (
    DEFAULT_PARAMETERS,
    Backdrop,
    Banner,
    Blink,
    Block,
    Content,
    Display,
    Effect,
    Fill,
    Origin,
    Override,
    Picture,
    Rectangle,
    Screen,
    Tile,
    Travel,
    UserEvent,
    Wipe,
    WipeLetters,
    Words,
)
from smafc.score.time import Time
from smafc.screen.geometry import Font, Frame, framed, parameters_of
from smafc.source.lazy import lazy

_picture_data = lazy("smafc.render.preview.pixels:picture_data")


def _fields(thing: Words | Block | Rectangle | Tile | Effect) -> dict[str, Any]:
    return {"kind": type(thing).__name__, **thing._asdict()}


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


def _backdrops(screen: Screen) -> list[tuple[Time, int]]:
    changes: list[tuple[Time, int]] = [(0, (DEFAULT_PARAMETERS | screen.style)["backdrop"])]
    for item in screen.items:
        match item:
            case Backdrop():
                changes.append((item.time, item.color))
            case Display() | Origin():
                pass  # These make the objects.
            case UserEvent():
                pass  # It is for the phone's software, and draws nothing.
            case _:
                assert_never(item)
    return changes


class _ObjectWriter:
    """Describes display objects, and numbers the pictures that they use."""

    def __init__(self, screen: Screen) -> None:
        self.screen = screen
        self.font = Font(screen, screen.encoding)
        self.pictures: dict[Picture, int] = {}

    def number(self, picture: Picture) -> int:
        return self.pictures.setdefault(picture, len(self.pictures))

    def content(self, content: Content, font_size: int) -> dict[str, Any]:
        match content:
            case Words() | Block():
                text, _, _ = content.text.partition("\0")
                letters = [(letter, self.font.width(letter, font_size)) for letter in text]
                return _fields(content) | {"letters": letters}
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
            "content": self.content(display.content, parameters["size"]),
            "parameters": parameters,
            "effects": _effects(display),
        }


def screen_data(screen: Screen) -> dict[str, Any]:
    writer = _ObjectWriter(screen)
    back_to_front = sorted(framed(screen), key=lambda placed: placed.display.plane)
    objects = [writer.display(display, frame) for display, frame in back_to_front]
    glyphs = {
        f"{glyph.character} {glyph.size}": writer.number(glyph.picture) for glyph in screen.glyphs
    }
    return {
        "size": screen.size,
        "backdrops": _backdrops(screen),
        "objects": objects,
        "glyphs": glyphs,
        "pictures": [_picture_data(picture) for picture in writer.pictures],
    }
