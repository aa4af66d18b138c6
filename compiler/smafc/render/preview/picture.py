"""What the page needs to draw the phone's screen. Times are in milliseconds."""

from __future__ import annotations

from base64 import b64encode
from typing import Any

from smafc.media.pictures import open_picture
from smafc.score.graphics import (
    DEFAULT_PARAMETERS,
    Backdrop,
    Block,
    Override,
    Picture,
    Screen,
    Tile,
    Words,
    pixel_byte,
)
from smafc.screen.geometry import Font, framed, parameters_of


def _pixels(picture: Picture) -> dict[str, Any]:
    """A byte a pixel: ink or not for a bitmap, else one of the screen's 256 colours."""
    import numpy as np

    levels = np.asarray(open_picture(picture.data, picture.at), np.int32)
    red, green, blue = (levels[..., i] for i in range(3))
    pixels = red < 128 if picture.one_bit else pixel_byte(red, green, blue)  # type: ignore[arg-type]
    return {
        "size": picture.size,
        "oneBit": picture.one_bit,
        "pixels": b64encode(np.asarray(pixels, "u1").tobytes()).decode(),
    }


def screen_data(screen: Screen) -> dict[str, Any]:
    pictures: dict[Picture, int] = {}
    font = Font(screen, screen.encoding)

    def number(picture: Picture) -> int:
        return pictures.setdefault(picture, len(pictures))

    def plain(thing: Any) -> dict[str, Any]:
        if isinstance(thing, Picture):
            return {"kind": "Picture", "picture": number(thing)}
        found = {"kind": type(thing).__name__, **thing._asdict()}
        return found | {"picture": number(thing.picture)} if isinstance(thing, Tile) else found

    objects = []
    for display, frame in sorted(framed(screen), key=lambda pair: pair[0].plane):
        parameters, content = parameters_of(display, screen), plain(display.content)
        if isinstance(display.content, Words | Block):
            text = display.content.text.partition("\0")[0]
            content["letters"] = [
                (letter, font.width(letter, parameters["size"])) for letter in text
            ]
        effects = {
            "ColorBlink" if e.get("color") else e["kind"]: e for e in map(plain, display.effects)
        }
        effects.pop(Override.__name__, None)
        objects.append(
            {
                "time": display.time,
                "life": display.life,
                "place": display.place,
                "frame": frame,
                "content": content,
                "parameters": parameters,
                "effects": effects,
            }
        )
    glyphs = {f"{glyph.character} {glyph.size}": number(glyph.picture) for glyph in screen.glyphs}
    first = (DEFAULT_PARAMETERS | screen.style)["backdrop"]
    return {
        "size": screen.size,
        "backdrops": [
            (0, first),
            *(item[:2] for item in screen.items if isinstance(item, Backdrop)),
        ],
        "objects": objects,
        "glyphs": glyphs,
        "pictures": [_pixels(picture) for picture in pictures],
    }
