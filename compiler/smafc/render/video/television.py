"""Text that is measured and drawn with a real font, a whole row at a time."""

from __future__ import annotations

import unicodedata
from collections.abc import Iterator
from itertools import groupby
from math import ceil

from PIL import Image, ImageDraw, ImageFont, features

from smafc.render.video.fonts import Faces
from smafc.render.video.sprites import BASELINE, EM, PhoneSprites, Sprite, stamp
from smafc.score.graphics import Display, Screen, Words
from smafc.screen.geometry import parameters_of
from smafc.screen.motion import backdrops, nearest

OUTLINE, BLEED = 0.05, 0.25  # as shares of a row's height
RIGHT_TO_LEFT = ("R", "AL")


class RealFont:
    """Measures text for the karaoke layout, as it will be drawn."""

    def __init__(self, faces: Faces) -> None:
        self.faces = faces

    def width(self, text: str, size: int) -> int:
        return nearest(sum(font.getlength(run) for run, font in self.runs(text, size)))

    def runs(self, text: str, size: int) -> Iterator[tuple[str, ImageFont.FreeTypeFont]]:
        """Each stretch that one font draws, so that its letters can join and carry marks."""
        for face, letters in groupby(text, self.faces.face_for):
            yield "".join(letters), face.sized(max(nearest(EM * size), 1))


def _reads_leftward(text: str) -> bool:
    """Without Raqm, Pillow sets every script from the left."""
    directions = map(unicodedata.bidirectional, text)
    first = next((d for d in directions if d == "L" or d in RIGHT_TO_LEFT), "L")
    return first in RIGHT_TO_LEFT and bool(features.check("raqm"))


class TelevisionSprites(PhoneSprites):
    """For a screen whose dots are the video's pixels. An outline parts words from pictures."""

    def __init__(self, screen: Screen, font: RealFont) -> None:
        super().__init__(screen, 1, font.faces)
        self.real_font = font
        _, backdrop = backdrops(screen)[0]
        self.outline = (*self.palette.rgb(backdrop), 255)

    def sprite(self, display: Display) -> Sprite:
        if not isinstance(display.content, Words):
            return super().sprite(display)
        text, parameters = display.content.text, parameters_of(display, self.screen)
        size = parameters["size"]
        width, bleed = self.real_font.width(text, size), ceil(BLEED * size)
        letters = self._mask_of_row(text, size, bleed, stroke=0)
        outlined = self._mask_of_row(text, size, bleed, stroke=nearest(OUTLINE * size))
        inner = [bleed + self.real_font.width(text[:count], size) for count in range(1, len(text))]
        edges = [0, *inner, letters.width]
        if _reads_leftward(text):
            edges = [letters.width - edge for edge in edges]

        def draw(wiped: tuple[bool, ...]) -> Image.Image:
            image = Image.new("RGBA", letters.size)
            stamp(image, outlined, self.outline, (0, 0))
            start = 0
            for is_wiped, alike in groupby(wiped):
                end = start + len(list(alike))
                left, right = sorted((edges[start], edges[end]))
                ink, _ = self.ink_and_paper(parameters, is_wiped)
                stamp(image, letters.crop((left, 0, right, letters.height)), ink, (left, 0))
                start = end
            return image

        return Sprite((width, size), len(text), draw, two_colors=True, bleed=bleed)

    def _mask_of_row(self, text: str, size: int, bleed: int, stroke: int) -> Image.Image:
        mask = Image.new("L", (self.real_font.width(text, size) + 2 * bleed, size + 2 * bleed))
        pen = ImageDraw.Draw(mask)
        runs = list(self.real_font.runs(text, size))
        if _reads_leftward(text):
            runs.reverse()
        x, y = float(bleed), bleed + nearest(BASELINE * size)
        for run, font in runs:
            pen.text((x, y), run, 255, font, anchor="ls", stroke_width=stroke)
            x += font.getlength(run)
        return mask
