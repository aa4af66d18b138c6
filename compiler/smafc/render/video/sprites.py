"""Draws one display object's content, at the video's scale."""

from __future__ import annotations

import unicodedata
from collections.abc import Callable
from typing import assert_never

import numpy as np
from PIL import Image, ImageDraw

from smafc.render.preview.pixels import picture_bytes
from smafc.render.video.fonts import Faces
from smafc.score.graphics import (
    SEE_THROUGH,
    Block,
    Display,
    Parameters,
    Picture,
    Rectangle,
    Screen,
    Size,
    Tile,
    Words,
)
from smafc.screen.geometry import Font, Frame, corner, parameters_of
from smafc.screen.motion import nearest
from smafc.screen.palette import palette_of
from smafc.screen.text_layout import LetterBox, text_layout
from smafc.source.tuples import NamedTuple

Color = tuple[int, int, int, int]
CLEAR: Color = (0, 0, 0, 0)
# As shares of a row's height. The letters are smaller than it, to leave room for their tails.
EM, BASELINE = 0.92, 0.81
PRIVATE_USE = "Co"  # A phone maker's own symbols, which no font here can know.


class Sprite(NamedTuple):
    """Content that is measured, and ready to be drawn in either of its colours."""

    size: Size  # in the screen's dots
    letters: int
    draw: Callable[[tuple[bool, ...]], Image.Image]  # given which letters are wiped
    two_colors: bool = False
    bleed: int = 0  # The picture is this many pixels larger on every side.


def stamp(image: Image.Image, mask: Image.Image, ink: Color, spot: tuple[int, int]) -> None:
    """Pasting would blend the letter's edges with the black of clear pixels."""
    if ink != CLEAR:
        inked = Image.new("RGBA", mask.size, ink)
        inked.putalpha(mask)
        image.alpha_composite(inked, spot)


class PhoneSprites:
    """Draws as a phone does, with each letter in its own cell, but with `scale` pixels to a dot."""

    def __init__(self, screen: Screen, scale: float, faces: Faces) -> None:
        self.screen, self.scale, self.faces = screen, scale, faces
        self.font = Font(screen, screen.encoding)
        self.palette = palette_of(screen)
        self.glyphs = {
            (glyph.character, glyph.font, glyph.size): glyph.picture for glyph in screen.glyphs
        }
        self._masks: dict[tuple[str, int, int], Image.Image] = {}

    def pixels(self, dots: tuple[int, int]) -> tuple[int, int]:
        x, y = dots
        return nearest(x * self.scale), nearest(y * self.scale)

    def color_of(self, byte: int, parameters: Parameters) -> Color:
        if byte == SEE_THROUGH or (parameters["transparent"] and byte == parameters["key_color"]):
            return CLEAR
        return (*self.palette.rgb(byte), 255)

    def ink_and_paper(self, parameters: Parameters, wiped: bool) -> tuple[Color, Color]:
        ink, paper = ("wipe_color", "wipe_background") if wiped else ("color", "background")
        return (
            self.color_of(parameters[ink], parameters),
            self.color_of(parameters[paper], parameters),
        )

    def _picture(self, picture: Picture, parameters: Parameters, wiped: bool) -> Image.Image:
        """A bitmap's two values are given colours. A picture has its own."""
        if picture.one_bit:
            ink, paper = self.ink_and_paper(parameters, wiped)
            colors = [paper, ink]
        else:
            colors = [self.color_of(byte, parameters) for byte in range(256)]
        return Image.fromarray(np.array(colors, np.uint8)[picture_bytes(picture, self.palette)])

    def sprite(self, display: Display) -> Sprite:
        content, parameters = display.content, parameters_of(display, self.screen)
        match content:
            case Words() | Block():
                return self._text(content, parameters)
            case Picture():
                return Sprite(
                    content.size,
                    1,
                    lambda wiped: self._enlarged(self._picture(content, parameters, wiped[0])),
                    two_colors=content.one_bit,
                )
            case Rectangle():
                color = self.color_of(content.color, parameters)
                size = self.pixels(content.size)
                return Sprite(content.size, 0, lambda _: Image.new("RGBA", size, color))
            case Tile():
                return self._tile(content, parameters)
            case _:
                assert_never(content)

    def _enlarged(self, image: Image.Image) -> Image.Image:
        width, height = self.pixels(image.size)
        return image.resize((max(width, 1), max(height, 1)), Image.Resampling.NEAREST)

    def _tile(self, tile: Tile, parameters: Parameters) -> Sprite:
        width = tile.area[0] or self.screen.size[0]
        height = tile.area[1] or self.screen.size[1]
        x, y = corner(tile.offset, tile.picture.size, Frame(0, 0, width, height), (width, height))

        def draw(wiped: tuple[bool, ...]) -> Image.Image:
            pattern = np.asarray(self._picture(tile.picture, parameters, wiped[0]))
            rows = pattern.take(np.arange(height) - y, axis=0, mode="wrap")
            covered = rows.take(np.arange(width) - x, axis=1, mode="wrap")
            return self._enlarged(Image.fromarray(covered))

        return Sprite((width, height), 1, draw, two_colors=tile.picture.one_bit)

    def _text(self, text: Words | Block, parameters: Parameters) -> Sprite:
        size, letters = text_layout(text, parameters, self.screen.size, self.font)
        fill = self.color_of(text.fill, parameters) if isinstance(text, Block) else CLEAR

        def draw(wiped: tuple[bool, ...]) -> Image.Image:
            image = Image.new("RGBA", self.pixels(size), fill)
            for letter, is_wiped in zip(letters, wiped, strict=True):
                self._draw_letter(image, letter, parameters, is_wiped)
            return image

        return Sprite(size, len(letters), draw, two_colors=True)

    def _draw_letter(
        self, image: Image.Image, letter: LetterBox, parameters: Parameters, wiped: bool
    ) -> None:
        size = parameters["size"]
        left, top = self.pixels((letter.x, letter.y))
        if glyph := self.glyphs.get((letter.character, parameters["font"], size)):
            image.alpha_composite(
                self._enlarged(self._picture(glyph, parameters, wiped)), (left, top)
            )
            return
        right, bottom = self.pixels((letter.x + letter.width, letter.y + size))
        ink, paper = self.ink_and_paper(parameters, wiped)
        if paper != CLEAR:
            image.paste(paper, (left, top, right, bottom))
        if right > left and bottom > top and is_from_a_font(letter.character):
            stamp(image, self._mask(letter.character, right - left, bottom - top), ink, (left, top))

    def _mask(self, character: str, width: int, height: int) -> Image.Image:
        """The letter in the middle of its cell, and narrowed if it is too wide for it."""
        key = (character, width, height)
        if key not in self._masks:
            font = self.faces.face_for(character).sized(max(nearest(EM * height), 1))
            natural = max(nearest(font.getlength(character)), width)
            mask = Image.new("L", (natural, height))
            foot = (natural / 2, nearest(BASELINE * height))
            ImageDraw.Draw(mask).text(foot, character, 255, font, anchor="ms")
            self._masks[key] = mask.resize((width, height), Image.Resampling.LANCZOS)
        return self._masks[key]


def is_from_a_font(character: str) -> bool:
    return unicodedata.category(character) not in (PRIVATE_USE, "Cc", "Zs")
