"""Finds the fonts on this computer, and which of them has each letter."""

from __future__ import annotations

import os
import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import chain
from pathlib import Path

from PIL import ImageFont

from smafc.source.diagnostics import Fault, Report, suggest
from smafc.source.position import Position

FOLDERS = (
    "~/.fonts", "~/.local/share/fonts", "/usr/local/share/fonts", "/usr/share/fonts",
    "~/Library/Fonts", "/Library/Fonts", "/System/Library/Fonts",
    "$LOCALAPPDATA/Microsoft/Windows/Fonts", "$WINDIR/Fonts",
)  # fmt: skip
EXTENSIONS = (".ttf", ".otf", ".ttc", ".otc")
# The files that are tried first, on Linux, macOS and Windows.
FOR_SINGING = (
    "NotoSans-Bold", "DejaVuSans-Bold", "LiberationSans-Bold", "Arial Bold", "arialbd",
    "NotoSansCJK-Bold", "ヒラギノ角ゴシック W6", "YuGothB", "meiryob", "msyhbd", "malgunbd",
)  # fmt: skip
FOR_THE_PHONE = (
    "DejaVuSansMono", "LiberationMono-Regular", "Menlo", "consola",
    "NotoSansCJK-Regular", "ヒラギノ角ゴシック W3", "msgothic", "msyh", "malgun",
)  # fmt: skip
NO_SUCH_LETTER = "\U0010ffff"
TRIAL_SIZE = 24
LETTERS_NAMED = 8
HOW_TO_GET = (
    'install one that has them, such as Noto ("apt install fonts-noto-cjk fonts-noto-core", or'
    " https://fonts.google.com/noto), or give its file with --font"
)


def _plain(name: str) -> str:
    """A name without the case, spaces and hyphens in which its spellings differ."""
    return re.sub(r"[\s_-]", "", unicodedata.normalize("NFC", name)).casefold()


def _needs_no_shape(character: str) -> bool:
    is_selector = unicodedata.name(character, "").startswith("VARIATION SELECTOR")
    return is_selector or character == " " or unicodedata.category(character) in ("Cc", "Cf")


class Face:
    """One font: a file, or with no path the small one that Pillow carries."""

    def __init__(self, path: Path | None) -> None:
        self.path = path
        self._sizes: dict[int, ImageFont.FreeTypeFont] = {}
        # Without shaping, a letter that the font lacks is always drawn as the same box.
        self._trial = self.sized(TRIAL_SIZE).font_variant(layout_engine=ImageFont.Layout.BASIC)
        self._box = self._shape(NO_SUCH_LETTER)
        self.family = self._trial.getname()[0] or str(path)

    def sized(self, size: int) -> ImageFont.FreeTypeFont:
        if size not in self._sizes:
            if self.path:
                font = ImageFont.FreeTypeFont(os.fsencode(self.path), size)
            else:
                carried = ImageFont.load_default(size)
                assert isinstance(carried, ImageFont.FreeTypeFont)
                font = carried
            self._sizes[size] = font
        return self._sizes[size]

    def _shape(self, character: str) -> tuple[bytes, float]:
        return bytes(self._trial.getmask(character)), self._trial.getlength(character)

    def has(self, character: str) -> bool:
        return _needs_no_shape(character) or self._shape(character) != self._box


@cache
def _open(path: Path) -> Face | None:
    """None for a damaged font, and for one that has only bitmaps."""
    try:
        return Face(path)
    except (OSError, ValueError):
        return None


def font_files() -> list[Path]:
    folders = [Path(os.path.expandvars(folder)).expanduser() for folder in FOLDERS]
    files = [file for folder in folders if folder.is_dir() for file in sorted(folder.rglob("*"))]
    return [file for file in files if file.suffix.lower() in EXTENSIONS]


def _installed(preferred: Sequence[str] = ()) -> Iterator[Face]:
    """The preferred ones first, and then the upright before the slanted. Each opens in its turn."""
    ranks = {_plain(name): rank for rank, name in enumerate(preferred)}

    def order(file: Path) -> tuple[int, bool, int]:
        name = _plain(file.stem)
        return ranks.get(name, len(ranks)), "sans" not in name, len(name)

    return filter(None, map(_open, sorted(font_files(), key=order)))


def find_face(name: str, at: Position) -> Face:
    """`name` is a font's file, or the name of one that is installed."""
    path = Path(name)
    if os.path.isfile(path):  # noqa: PTH113 (Path.is_file raises for a name that is too long)
        if face := _open(path.absolute()):
            return face
        raise Fault(at, f'"{name}" is not a font that can be read', "use a .ttf, .otf or .ttc file")
    families: dict[str, Face] = {}
    for face in _installed():
        assert face.path
        family, style = face.sized(TRIAL_SIZE).getname()
        if _plain(name) in map(_plain, (face.path.stem, face.path.name, f"{family} {style}")):
            return face
        if face.family not in families or style in ("Regular", "Book"):
            families[face.family] = face
    for family, face in families.items():
        if _plain(family) == _plain(name):
            return face
    hint = suggest(name, families, "give a .ttf, .otf or .ttc file, or an installed font's name")
    raise Fault(at, f'there is no font "{name}"', hint)


def _named(letters: Sequence[str]) -> str:
    shown = " ".join(letters[:LETTERS_NAMED])
    if len(letters) == 1:
        return f"{shown} (U+{ord(shown):04X})"
    if len(letters) > LETTERS_NAMED:
        return f"{shown} and {len(letters) - LETTERS_NAMED} more"
    return shown


class Faces:
    """A main font, and others that stand in for the letters that it lacks."""

    def __init__(self, text: str, chosen: Face | None, preferred: Sequence[str]) -> None:
        """With no font chosen, the main one is the first preferred one that has all of `text`."""
        self.chosen, self.preferred = chosen, preferred
        self._by_letter: dict[str, Face | None] = {}
        self.main = chosen or self._best_for(set(text))

    def _candidates(self) -> Iterator[Face]:
        yield from _installed(self.preferred)
        yield Face(None)

    def _best_for(self, letters: set[str]) -> Face:
        names = set(map(_plain, self.preferred))
        for face in self._candidates():
            if not face.path or _plain(face.path.stem) not in names:
                break
            if all(map(face.has, letters)):
                return face
        return next(self._candidates())

    def _holder(self, letter: str) -> Face | None:
        if letter not in self._by_letter:
            in_use = dict.fromkeys(filter(None, self._by_letter.values()))
            faces = chain([self.main], in_use, self._candidates())
            self._by_letter[letter] = next((face for face in faces if face.has(letter)), None)
        return self._by_letter[letter]

    def face_for(self, letter: str) -> Face:
        return self._holder(letter) or self.main

    def check(self, letters: Iterable[str], report: Report, at: Position) -> None:
        """Says which letters are not in the font that was asked for, and which are in none."""
        by_face: dict[Face | None, list[str]] = {}
        for letter in dict.fromkeys(letters):
            by_face.setdefault(self._holder(letter), []).append(letter)
        for face, own in by_face.items():
            if face is None:
                message = f"no font on this computer has {_named(own)}, so the video shows boxes"
                report.warning(at, message, HOW_TO_GET)
            elif self.chosen and face is not self.chosen:
                report.warning(
                    at,
                    f'the font "{self.chosen.family}" lacks {_named(own)}',
                    f'"{face.family}" has them, and stands in; choose it with'
                    f' --font "{face.path or face.family}"',
                )
