"""Places in a source text, and where that text came from."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import NamedTuple


class Context:
    """What one build may read, and a record of what it did read."""

    def __init__(
        self,
        include: Iterable[Path] = (),
        values: Mapping[str, object] | None = None,
        root: Path | None = None,
        encoding: str = "",
    ) -> None:
        self.include, self.values, self.root, self.encoding = (
            list(include),
            dict(values or {}),
            root,
            encoding,
        )
        self.read: dict[Path, None] = {}
        self.missed: dict[Path, None] = {}  # A file that appeared at one of these would matter.


class Source:
    """A text, the name that messages call it, and the folder that its paths start from."""

    def __init__(
        self, name: str, text: str, folder: Path = Path(), context: Context | None = None
    ) -> None:
        self.name, self.text, self.folder, self.context = name, text, folder, context or Context()
        self.included_at: Position | None = None
        self.standard = False  # It is part of the standard library.
        # For generated text: each offset where a template's line takes over, and that line.
        self.origins: list[tuple[int, Position]] = []


class Position(NamedTuple):
    """A stretch of a source. Lines and columns are worked out only when a message needs them."""

    source: Source
    offset: int
    length: int = 1  # in characters
    is_whole_file: bool = False  # It has no line, and its offset and length mean nothing.

    @staticmethod
    def whole(source: Source) -> Position:
        return Position(source, 0, is_whole_file=True)

    @property
    def start(self) -> Position:
        """Its first character alone. Stretches that start together are one place."""
        return self._replace(length=1)

    @property
    def line(self) -> int:
        at = self.origin()
        return at.source.text.count("\n", 0, at.offset) + 1

    @property
    def column(self) -> int:
        return self.offset - self.source.text.rfind("\n", 0, self.offset)

    @property
    def line_text(self) -> str:
        text = self.source.text
        end = text.find("\n", self.offset)
        return text[self.offset - self.column + 1 : end if end >= 0 else None]

    def moved(self, characters: int) -> Position:
        return self._replace(offset=self.offset + characters, length=1)

    def find(self, text: str) -> Position:
        """Where `text` next stands on this line, or else this same place."""
        return self.moved(max(self.line_text.find(text, self.column - 1) - self.column + 1, 0))

    def origin(self) -> Position:
        """The place in a template that wrote this text, or else this same place."""
        origins = self.source.origins
        if not origins or self.is_whole_file:
            return self
        line = origins[max(bisect_right(origins, self.offset, key=lambda pair: pair[0]) - 1, 0)][1]
        rest, written = self.line_text[self.column - 1 :], line.line_text
        if written.endswith(rest):
            return line.moved(len(written) - len(rest))
        if written.startswith(self.line_text[: self.column]):
            return line.moved(self.column - 1)
        return (
            line.find(word) if (word := "".join(rest.split()[:1])) in written else line.find("{{")
        )
