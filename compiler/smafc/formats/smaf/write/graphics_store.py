"""The styles and pictures of a graphics track, which its objects refer to by number."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, assert_never

from smafc.formats.smaf.graphics_events import OBJECT_TYPES
from smafc.formats.smaf.numbers import short
from smafc.formats.smaf.write.graphics_events import ObjectEncoder, see_through
from smafc.media.binary import chunk
from smafc.score.graphics import (
    DEFAULT_PARAMETERS,
    SEE_THROUGH,
    Banner,
    Block,
    Content,
    Display,
    Effect,
    Parameters,
    Picture,
    Rectangle,
    Screen,
    Tile,
    Words,
)
from smafc.screen.geometry import parameters_of
from smafc.screen.palette import Palette, palette_of
from smafc.source.diagnostics import Fault, Report
from smafc.source.lazy import lazy
from smafc.source.position import Position

if TYPE_CHECKING:
    from smafc.formats.smaf.write.pictures import StoredPicture

_stored: Callable[[Picture, int, bool, Palette], StoredPicture] = lazy(
    "smafc.formats.smaf.write.pictures:stored"
)
_spare_color: Callable[[bytes, Palette, Position], int | None] = lazy(
    "smafc.formats.smaf.write.pictures:spare_color"
)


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


def _leaves_gaps(effect: Effect) -> bool:
    """Whether it is a banner that may have a see-through stretch beside its picture."""
    if not isinstance(effect, Banner) or effect.fill != SEE_THROUGH:
        return False
    return effect.wrap != "both" or effect.period > 0


class Store:
    """Keeps each style and each picture once, however many objects use it."""

    def __init__(self, screen: Screen, key_color: int, report: Report) -> None:
        self.screen, self.key_color, self.report = screen, key_color, report
        self.palette = palette_of(screen)
        self.defaults = DEFAULT_PARAMETERS | screen.style
        self.styles: list[Parameters] = [{}]
        # By the picture, the key colour, and whether its opaque pixels must miss that.
        self.pictures: dict[tuple[Picture, int, bool], StoredPicture] = {}
        self.spare_colors: dict[bytes, int | None] = {}  # by a stored picture's bytes
        self.numbers: dict[tuple[bytes, bytes], int] = {}  # by the chunk's name and its body

    def _stored(self, picture: Picture, key_color: int, miss_key: bool) -> StoredPicture:
        form = (picture, key_color, miss_key)
        if form not in self.pictures:
            self.pictures[form] = _stored(*form, self.palette)
        return self.pictures[form]

    def _spare_color(self, stored: StoredPicture, at: Position) -> int | None:
        if stored.data not in self.spare_colors:
            self.spare_colors[stored.data] = _spare_color(stored.data, self.palette, at)
        return self.spare_colors[stored.data]

    def _picture_for(self, display: Display, picture: Picture) -> tuple[StoredPicture, Parameters]:
        """As this object needs it stored, and the style that its transparency calls for."""
        key_color = parameters_of(display, self.screen)["key_color"]
        is_chosen = key_color != SEE_THROUGH  # Then the song wants holes of that colour.
        stored = self._stored(picture, key_color if is_chosen else self.key_color, False)
        if stored.uses_key_color:
            if not is_chosen:
                stored = self._stored(picture, self.key_color, True)
            return stored, display.style | {"transparent": 1}
        if is_chosen or picture.one_bit:
            return stored, display.style
        if not stored.opaque:
            self.report.warning(
                picture.at,
                "this kept file has transparency, but a phone sees through only the key colour",
                "remove format keep, or give the colour of its clear pixels as key_color",
            )
            return stored, display.style
        # A pixel that happens to have the key colour must not be a hole.
        if not any(map(_leaves_gaps, display.effects)):
            return stored, {"transparent": 0} | display.style
        spare = self._spare_color(stored, picture.at)
        if spare is not None:
            return stored, display.style | {"key_color": spare}
        if picture.format in ("keep", "jpeg"):
            self.report.warning(
                display.at,
                "this picture may have all 256 colours, and then its banner makes holes in it",
                "give the banner a fill, or the picture format png",
            )
            return stored, display.style
        return self._stored(picture, self.key_color, True), display.style

    def prepare(self, display: Display) -> tuple[Display, int]:
        """With the style that it needs, and the number of its picture, or 0 if it has none."""
        picture = _picture_of(display.content)
        if picture is None:
            return display, 0
        stored, style = self._picture_for(display, picture)
        name = b"Gbm" if picture.one_bit else b"Gig"
        number = self.numbers.setdefault((name, stored.data), len(self.numbers))
        if number > 255:
            raise Fault(picture.at, "a graphics track holds at most 256 pictures")
        return display._replace(style=style), number

    def object_type(self, display: Display) -> int:
        """The number of its style."""
        given = display.style
        style = {name: value for name, value in given.items() if self.defaults[name] != value}
        if style not in self.styles:
            if len(self.styles) == len(OBJECT_TYPES):
                message = f"a graphics track holds at most {len(OBJECT_TYPES)} styles"
                raise Fault(display.at, message)
            self.styles.append(style)
        return OBJECT_TYPES[self.styles.index(style)]

    def style_chunk(self, encoder: ObjectEncoder) -> bytes:
        bodies = [b"\0" + encoder.parameters(self.defaults)]
        for object_type, style in zip(OBJECT_TYPES, self.styles, strict=False):
            if "key_color" in style:
                restated = see_through(self.defaults)
                own = encoder.with_key_color(style["key_color"])
                bodies.append(bytes([object_type]) + own.parameters(restated | style))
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
