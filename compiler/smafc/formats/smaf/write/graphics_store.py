"""The styles and pictures of a graphics track, which its objects refer to by number."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, assert_never

from smafc.formats.smaf.graphics_events import OBJECT_TYPES
from smafc.formats.smaf.numbers import short
from smafc.formats.smaf.write.graphics_events import ObjectEncoder
from smafc.media.binary import chunk
from smafc.score.graphics import (
    DEFAULT_PARAMETERS,
    SEE_THROUGH,
    Banner,
    Block,
    Content,
    Display,
    Override,
    Parameters,
    Picture,
    Rectangle,
    Screen,
    Tile,
    Words,
)
from smafc.source.diagnostics import Fault
from smafc.source.lazy import lazy

if TYPE_CHECKING:
    from smafc.formats.smaf.write.pictures import StoredPicture

_stored: Callable[[Picture, int], StoredPicture] = lazy("smafc.formats.smaf.write.pictures:stored")


def _picture_of(content: Content) -> Picture | None:
    match content:
        case Picture():
            return content
        case Tile():
            return content.picture
        case Words() | Block() | Rectangle():
            return None
        case _:
            assert_never(content)


def _chooses_key_color(display: Display, screen: Screen) -> bool:
    overrides = [effect.parameters for effect in display.effects if isinstance(effect, Override)]
    return any("key_color" in given for given in (screen.style, display.style, *overrides))


class Store:
    """Keeps each style and each picture once, however many objects use it."""

    def __init__(self, screen: Screen, key_color: int) -> None:
        self.screen, self.key_color = screen, key_color
        self.defaults = DEFAULT_PARAMETERS | screen.style
        self.styles: list[Parameters] = [{}]
        self.pictures: dict[Picture, StoredPicture] = {}
        self.numbers: dict[tuple[bytes, bytes], int] = {}  # by the chunk's name and its body

    def _stored(self, picture: Picture) -> StoredPicture:
        if picture not in self.pictures:
            self.pictures[picture] = _stored(picture, self.key_color)
        return self.pictures[picture]

    def picture_number(self, picture: Picture) -> int:
        name = b"Gbm" if picture.one_bit else b"Gig"
        number = self.numbers.setdefault((name, self._stored(picture).data), len(self.numbers))
        if number > 255:
            raise Fault(picture.at, "a graphics track holds at most 256 pictures")
        return number

    def _style(self, display: Display) -> Parameters:
        """The object's style, with what its picture's transparency calls for."""
        picture = _picture_of(display.content)
        if picture is None:
            return display.style
        stored = self._stored(picture)
        if stored.uses_key_color:
            return display.style | {"key_color": SEE_THROUGH, "transparent": 1}
        scrolls = any(isinstance(effect, Banner) for effect in display.effects)
        if stored.opaque and not scrolls and not _chooses_key_color(display, self.screen):
            # Otherwise a pixel that happens to have the key colour would be a hole.
            return {"transparent": 0} | display.style
        return display.style

    def object_type(self, display: Display) -> int:
        """The number of its style."""
        given = self._style(display)
        style = {name: value for name, value in given.items() if self.defaults[name] != value}
        if style not in self.styles:
            if len(self.styles) == len(OBJECT_TYPES):
                message = f"a graphics track holds at most {len(OBJECT_TYPES)} styles"
                raise Fault(display.at, message)
            self.styles.append(style)
        return OBJECT_TYPES[self.styles.index(style)]

    def style_chunk(self, encoder: ObjectEncoder) -> bytes:
        see_through = {name: value for name, value in self.defaults.items() if value == SEE_THROUGH}
        bodies = [b"\0" + encoder.parameters(self.defaults)]
        for object_type, style in zip(OBJECT_TYPES, self.styles, strict=False):
            if "key_color" in style:  # It must say again what is see-through.
                own = encoder.with_key_color(style["key_color"])
                bodies.append(bytes([object_type]) + own.parameters(see_through | style))
            elif style:
                bodies.append(bytes([object_type]) + encoder.parameters(style))
        return chunk(b"Gdpd", b"".join(short(len(body)) + body for body in bodies))

    def picture_chunks(self) -> bytes:
        if not self.numbers:
            return b""
        chunks = [
            chunk(name + bytes([number]), data) for (name, data), number in self.numbers.items()
        ]
        return chunk(b"Gimd", b"".join(chunks))
