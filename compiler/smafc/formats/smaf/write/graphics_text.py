"""The encoding of a graphics track's text, and its custom glyphs."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable

from smafc.formats.smaf.graphics_events import GAIJI, PRIVATE_USE
from smafc.formats.smaf.numbers import MAX_SHORT, short
from smafc.formats.smaf.write import pictures
from smafc.formats.smaf.write.info import encode_text
from smafc.lower.devices import Device
from smafc.media import charsets
from smafc.media.binary import chunk
from smafc.score.graphics import Block, Display, Glyph, Screen, Words
from smafc.score.info import SMAF_ENCODINGS, Text, credit_text
from smafc.score.song import Score
from smafc.screen.geometry import parameters_of
from smafc.source.diagnostics import Fault
from smafc.source.position import Position
from smafc.source.scripts import KANA

FIRST_UNICODE = 0x20


def choose_encoding(score: Score, device: Device) -> str:
    """Real files have only these two, and those for MA-2 have Shift-JIS."""
    screen = score.screen
    texts = [
        item.content.text
        for item in screen.items
        if isinstance(item, Display) and isinstance(item.content, Words | Block)
    ]
    if screen.karaoke and score.lines:
        texts += [
            syllable.shown + syllable.ruby for line in score.lines for syllable in line.syllables
        ]
        texts += [
            t.text
            for role in ("title", "performer", "composer")
            if (t := credit_text(score.credits, role))
        ]
    text = "".join(set("".join(texts)) - {glyph.character for glyph in screen.glyphs})
    japanese = re.search(f"[{KANA}]", text) and charsets.holds(charsets.fit(text, "cp932"), "cp932")
    plain = (
        device.handy and text.isascii() and not {"\\", "~"} & set(text)
    )  # Those two show as ¥ and ‾.
    return screen.encoding or ("JP" if japanese or plain else "UTF8")


class Lettering:
    def __init__(self, screen: Screen, encoding: str) -> None:
        self.screen, self.encoding = screen, encoding
        self.unicode = SMAF_ENCODINGS[encoding][0] >= FIRST_UNICODE
        self.codes: dict[str, bytes] = {}
        # A private-use character keeps its own number, and the others take those that are left.
        firsts = {glyph.character: glyph for glyph in screen.glyphs}
        spare = (code for code in PRIVATE_USE if chr(code) not in firsts)
        for character, glyph in firsts.items():
            code = (
                ord(character) if ord(character) in PRIVATE_USE else next(spare, PRIVATE_USE.stop)
            )
            self.codes[character] = self._code(code, glyph.picture.at)

    def _code(self, code: int, at: Position) -> bytes:
        if not self.unicode and self.encoding != "JP":
            raise Fault(at, "custom glyphs need the encoding JP or a Unicode one")
        if code - PRIVATE_USE.start >= len(PRIVATE_USE if self.unicode else GAIJI):
            raise Fault(
                at, "there is no code left for this glyph", f"Shift-JIS has room for {len(GAIJI)}"
            )
        return (
            chr(code).encode(SMAF_ENCODINGS[self.encoding][1])
            if self.unicode
            else GAIJI[code - PRIVATE_USE.start]
        )

    def encode(self, text: str, at: Position) -> bytes:
        codes = self.codes
        if self.encoding == "JP":  # A phone may have glyphs of its own there.
            codes = {chr(PRIVATE_USE[i]): code for i, code in enumerate(GAIJI)} | codes
        pieces = re.split(f"([{re.escape(''.join(codes))}])", text) if codes else [text]
        return b"".join(
            codes.get(piece) or encode_text(Text(piece, at), self.encoding) for piece in pieces
        )

    def font_chunks(self, displays: Iterable[Display]) -> bytes:
        """Each glyph, in each font and size that shows it."""
        fonts: dict[tuple[int, int], dict[str, None]] = defaultdict(dict)
        for display in displays if self.codes else ():
            if isinstance(display.content, Words | Block):
                parameters = parameters_of(display, self.screen)
                for character in filter(self.codes.__contains__, display.content.text):
                    fonts[parameters["font"], parameters["size"]][character] = None
        chunks = b""
        for (font, size), characters in sorted(fonts.items()):
            entries = b"".join(
                self._entry(self._glyph(character, font, size), size) for character in characters
            )
            chunks += chunk(
                bytes([*(b"Gu" if self.unicode else b"Ge"), font, size]),
                short(len(characters)) + entries,
            )
        return chunk(b"Gftd", chunks) if chunks else b""

    def _glyph(self, character: str, font: int, size: int) -> Glyph:
        own = (glyph for glyph in self.screen.glyphs if glyph.character == character)
        return max(
            own, key=lambda glyph: (glyph.font == font, glyph.size == size, glyph.size is None)
        )

    def _entry(self, glyph: Glyph, size: int) -> bytes:
        width, height = glyph.picture.size
        shape = (
            (width, height) if glyph.size == size else (max(round(width * size / height), 1), size)
        )
        if shape[0] * shape[1] > 8 * (MAX_SHORT - 4) or shape[0] > 0xFFF:
            raise Fault(
                glyph.picture.at,
                f"at size {size} this glyph would be {shape[0]}x{shape[1]}, which is too large",
            )
        code, bitmap = self.codes[glyph.character], pictures.bitmap(glyph.picture, shape)
        if self.unicode:
            codec = SMAF_ENCODINGS[self.encoding][1]
            code = ("\ufeff".encode(codec) if codec.endswith("-be") else b"") + code
            code = short(len(code)) + code
        return code + short(len(bitmap)) + bitmap
