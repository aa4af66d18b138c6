"""Where each letter of a text stands. The page and the video both draw from this."""

from __future__ import annotations

from smafc.score.graphics import Block, Parameters, Size, Words
from smafc.score.record import field, record
from smafc.screen.geometry import Font
from smafc.source.tuples import NamedTuple

FIRST_IDEOGRAPH = "\u2e80"  # From here on, a row may break between any two characters.
MOST_TABS = 2


class LetterBox(NamedTuple):
    """A character, and its room from the text's top left. It is as high as the font's size."""

    character: str
    x: int
    y: int
    width: int


class TextLayout(NamedTuple):
    """A text's size, and its letters in the order that they are wiped."""

    size: Size
    letters: list[LetterBox]


@record
class _Row:
    """Letters side by side, each with its width. One tab centres them, and two set them right."""

    letters: list[tuple[str, int]] = field(default_factory=list)
    tabs: int = 0

    @property
    def length(self) -> int:
        return sum(width for _, width in self.letters)

    def take_last_word(self) -> list[tuple[str, int]]:
        """Takes nothing from a row that is all one word."""
        spaces = [i for i, (character, _) in enumerate(self.letters) if character == " "]
        if not spaces:
            return []
        start = spaces[-1] + 1
        self.letters, word = self.letters[:start], self.letters[start:]
        return word


def _wrapped(letters: list[tuple[str, int]], along: int) -> list[_Row]:
    rows = [_Row()]
    for character, width in letters:
        row = rows[-1]
        if character == "\n":
            rows.append(_Row())
        elif character == "\t":
            row.tabs = min(row.tabs + 1, MOST_TABS)
        elif character == " " or not row.letters or row.length + width <= along:
            row.letters.append((character, width))
        else:
            word = row.take_last_word() if character < FIRST_IDEOGRAPH else []
            rows.append(_Row([*word, (character, width)], row.tabs))
    return rows


def text_layout(
    text: Words | Block, parameters: Parameters, screen: Size, font: Font
) -> TextLayout:
    """A block that is narrower than one character has no size, since a phone ignores it."""
    size, vertical = parameters["size"], bool(parameters["direction"])
    shown, _, _ = text.text.partition("\0")
    letters = [(letter, size if vertical else font.width(letter, size)) for letter in shown]
    if isinstance(text, Words):
        rows, spacing = [_Row(letters)], 0
        along = rows[0].length
    else:
        along = text.width
        if along <= 0:  # so much less than the screen
            along += screen[vertical]
        if along < size:
            return TextLayout((0, 0), [])
        rows, spacing = _wrapped(letters, along), text.spacing
    pitch = size + spacing
    across = max(len(rows) * pitch - spacing, 0)
    boxes = []
    for number, row in enumerate(rows):
        at = max((along - row.length) * row.tabs // MOST_TABS, 0)
        for character, width in row.letters:
            if vertical:
                boxes.append(LetterBox(character, across - size - number * pitch, at, width))
            else:
                boxes.append(LetterBox(character, at, number * pitch, width))
            at += width
    return TextLayout((across, along) if vertical else (along, across), boxes)
