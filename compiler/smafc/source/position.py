"""Places in a source text, and where that text came from."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable, Iterable, Mapping
from operator import itemgetter
from pathlib import Path

from smafc.source.tuples import NamedTuple

# Each file's time of change and size, as JSON keeps them; None if there is no such file.
Stamps = dict[str, list[int] | None]


class Context:
    """What one build may read, and a record of what it did read."""

    def __init__(
        self,
        include: Iterable[Path] = (),
        values: Mapping[str, object] | None = None,
        root: Path | None = None,
        encoding: str = "",
        tune: str = "",
        band: str = "",
    ) -> None:
        self.include = list(include)  # the folders of -I
        self.values = dict(values or {})  # for templates
        self.root = root  # No file outside it may be read.
        self.encoding = encoding  # of the text that is not Unicode
        self.tune = tune  # the name or number of one in a file of several
        self.band = band  # the style of one that is to accompany the song
        # The whole seconds that a cut lies between. None is the end.
        self.cut_seconds: tuple[int, int | None] | None = None
        self.read: dict[Path, None] = {}
        self.missed: dict[Path, None] = {}  # A file that appeared at one of these would matter.
        self.stamps: Stamps = {}  # of those and of the source, each taken just before its use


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
        # For text that nobody sees: what a message calls a place, instead of a line and column.
        self.name_place: Callable[[Position], str] | None = None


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
    def text(self) -> str:
        return self.source.text[self.offset : self.offset + self.length]

    @property
    def line(self) -> int:
        at = self.origin()
        return at.source.text.count("\n", 0, at.offset) + 1

    @property
    def column(self) -> int:
        return self.offset - self.source.text.rfind("\n", 0, self.offset)

    @property
    def line_text(self) -> str:
        line_start = self.offset - self.column + 1
        return self.source.text[line_start : self.offset] + self.rest_of_line

    @property
    def rest_of_line(self) -> str:
        text = self.source.text
        end = text.find("\n", self.offset)
        if end < 0:
            return text[self.offset :]
        return text[self.offset : end]

    @property
    def last(self) -> Position:
        """Its last character that is not white space, or else its first."""
        return self.moved(max(len(self.text.rstrip()) - 1, 0))

    def moved(self, characters: int, length: int = 1) -> Position:
        return self._replace(offset=self.offset + characters, length=length)

    def find(self, text: str) -> Position:
        """Where `text` next stands on this line, or else this same place."""
        rest = self.rest_of_line
        if text not in rest:
            return self
        return self.moved(rest.index(text), len(text))

    def through(self, closing: str) -> Position:
        """Stretched to the end of the last `closing` on this line, if there is one."""
        inside, found, _ = self.rest_of_line.rpartition(closing)
        if not found:
            return self
        return self._replace(length=len(inside + found))

    def origin(self) -> Position:
        """The place in a template that wrote this text, or else this same place."""
        origins = self.source.origins
        if not origins or self.is_whole_file:
            return self
        following = bisect_right(origins, self.offset, key=itemgetter(0))
        _, template_line = origins[max(following - 1, 0)]
        start = self._start_in(template_line)
        if start.source.text.startswith(self.text, start.offset):
            return start._replace(length=self.length)
        return start.through("}}")  # An expression wrote some of it.

    def _start_in(self, template_line: Position) -> Position:
        """A template keeps no columns, so match the text around this place with its line."""
        rest, written = self.rest_of_line, template_line.line_text
        if written.endswith(rest):
            return template_line.moved(len(written) - len(rest))
        if written.startswith(self.line_text[: self.column]):
            return template_line.moved(self.column - 1)
        if (word := first_word(rest)) in written:
            return template_line.find(word)
        return template_line.find("{{")


def first_word(text: str) -> str:
    return next(iter(text.split(maxsplit=1)), "")
