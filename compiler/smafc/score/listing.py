"""What a reader saw in a file, apart from the music."""

from __future__ import annotations

from smafc.score.record import field, record
from smafc.score.time import Time
from smafc.source.tuples import NamedTuple

MAX_EVENTS = 1_000_000


class ChunkSize(NamedTuple):
    """One chunk of a file. `depth` counts the chunks that hold it."""

    name: str
    depth: int
    size: int
    offset: int = 0  # in the file, where a reader needs it to put chunks in order


class Entry(NamedTuple):
    """One event of a file, as `inspect --events` shows it."""

    chunk: str
    tick: int
    ms: Time
    text: str


class Layout(NamedTuple):
    """The target, and the fields of the `smaf` block, that store a song as a SMAF file did."""

    target: str
    time_base: int  # ms
    gate_base: int = 0
    format: str = ""
    subsequences: bool | None = None
    contents_class: int = 0
    contents_type: int | str | None = None


@record
class Listing:
    """A file's kind, chunks and events."""

    format: str = ""
    target: str = ""  # the one that writes such files, or else comes nearest
    limits_known: bool = True  # or else its phone is not the target's, and may take more
    beat_known: bool = True  # or else its tempo and bars are guessed from the notes
    metre_known: bool = True  # or else it is 4/4 for want of a time signature
    parts_are_spread: bool = False  # Its channels play one note each, and so are not the parts.
    layout: Layout | None = None
    chunks: list[ChunkSize] = field(default_factory=list)
    events: list[Entry] = field(default_factory=list)
    guesses: list[str] = field(default_factory=list)  # what the file does not say for itself
    differences: list[str] = field(default_factory=list)  # of a file built from the imported text
    objections: list[str] = field(default_factory=list)  # what a player would refuse or get wrong

    def object_to(self, text: str) -> None:
        if text not in self.objections:
            self.objections.append(text)
