"""Who made the song, and the choices that concern one file format."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

from smafc.score.time import Time
from smafc.source.position import Position

PEOPLE = ["composer", "lyricist", "arranger", "performer", "programmer"]


class Text(NamedTuple):
    text: str
    at: Position


class Name(NamedTuple):
    """A person, or one line of a title."""

    text: str
    at: Position
    reading: str = ""
    ascii: str = ""
    ruby: str = ""  # the text again with its ruby in brackets, if it has any


Credits = dict[str, list[Name]]  # by "title", "copyright" or one of PEOPLE


@dataclass
class MidiOptions:
    charset: Text | None = None
    resolution: int = 480
    reset: str = ""
    header: dict[str, str] = field(default_factory=dict)  # XFhd's fields, as they are written
    song_number: bytes = b""
    dialect: str = "karaoke"
    placement: str = "track"
    lyric_offset: Time = 0


def credit_text(credits: Credits, role: str) -> Text | None:
    """All of a credit on one line."""
    if not (names := credits.get(role)):
        return None
    return Text((", " if role in PEOPLE else " ").join(n.text for n in names), names[0].at)
