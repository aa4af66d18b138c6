"""Places in a source text."""

from __future__ import annotations

from pathlib import Path
from typing import NamedTuple


class Source:
    """A text, the name that messages call it, and the folder that its paths start from."""

    __slots__ = ("folder", "name", "text")

    def __init__(self, name: str, text: str, folder: Path = Path()) -> None:
        self.name, self.text, self.folder = name, text, folder


class Position(NamedTuple):
    """Lines and columns are worked out only when a message needs them."""

    source: Source
    offset: int

    @property
    def line(self) -> int:
        return self.source.text.count("\n", 0, self.offset) + 1

    @property
    def column(self) -> int:
        return self.offset - self.source.text.rfind("\n", 0, self.offset)

    @property
    def line_text(self) -> str:
        text = self.source.text
        end = text.find("\n", self.offset)
        return text[self.offset - self.column + 1 : end if end >= 0 else None]

    def moved(self, characters: int) -> Position:
        return Position(self.source, self.offset + characters)

    def find(self, text: str) -> Position:
        """Where `text` next stands on this line, or else this same place."""
        return self.moved(max(self.line_text.find(text, self.column - 1) - self.column + 1, 0))
