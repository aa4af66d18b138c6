"""Who made the song, and the choices that concern one file format."""

from __future__ import annotations

from smafc.score.record import field, record
from smafc.score.time import Time
from smafc.source.position import Position
from smafc.source.tuples import NamedTuple

PEOPLE = ["composer", "lyricist", "arranger", "performer", "programmer"]
SMAF_CREDITS = {
    "title": "ST",
    "performer": "AN",
    "lyricist": "WW",
    "composer": "SW",
    "arranger": "AW",
    "copyright": "CR",
}
SMAF_TAGS = {
    "vendor": "VN",
    "carrier": "CN",
    "category": "CA",
    "rights_group": "GR",
    "management": "MI",
    "created": "CD",
    "updated": "UD",
    "vcard": "VC",
}
CONTENTS_KINDS = ["ringtone", "karaoke", "advert"]
# SMAF's code types, and their codecs.
SMAF_ENCODINGS = {
    "JP": (0x00, "cp932"),
    "L1": (0x01, "latin-1"),
    "KR": (0x02, "euc_kr"),
    "HZ": (0x03, "hz"),
    "B5": (0x04, "big5"),
    "CY": (0x05, "koi8_r"),
    "VN": (0x06, "tcvn5712"),  # source/encodings.py adds it to Python's.
    "UCS2": (0x20, "utf-16-be"),
    "UCS4": (0x21, "utf-32-be"),
    "UTF7": (0x22, "utf-7"),
    "UTF8": (0x23, "utf-8"),
    "UTF16": (0x24, "utf-16-be"),
    "UTF32": (0x25, "utf-32-be"),
}


class Text(NamedTuple):
    """A string, and where it was written."""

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


@record
class MidiOptions:
    """The choices for MIDI targets, most of them from the `xf` block."""

    charset: Text | None = None
    resolution: int = 480
    reset: str = ""
    reset_at: Position | None = None
    header: dict[str, str] = field(default_factory=dict)  # XFhd's fields, as they are written
    song_number: bytes = b""
    dialect: str = "karaoke"
    placement: str = "track"
    lyric_offset: Time = 0
    reset_pause: bool = True  # The opening settings wait for the reset, if the music leaves room.
    from_xf: bool = False  # It was read from an XF file, whose channels are meant for XF players.


@record
class SmafOptions:
    """The choices for SMAF targets, from the `smaf` block."""

    tags: dict[str, Text | bytes] = field(default_factory=dict)
    forbidden: int = 0  # Bit 0 is transfer, 1 is saving, and 2 is editing.
    copy_count: int = 0
    contents_class: int = 0  # 0 is Yamaha's, and any other a vendor's
    contents_type: int | str | None = None  # the byte itself, or one of CONTENTS_KINDS
    encoding: str = ""
    master_volume: int = 100
    master_track: bool | None = None
    fm_voices: int = 16
    size_limit: int = 0
    time_base: int = 0  # ms
    gate_base: int = 0
    phase: Time = 0  # ms that are added to each time before it is rounded
    format: str = ""  # mobile or handy, if the song says
    subsequences: bool | None = None
    setup: list[tuple[bytes, Position]] = field(default_factory=list)  # exclusive messages
    at: Position | None = None


def credit_text(credits: Credits, role: str) -> Text | None:
    """All of a credit on one line."""
    if not (names := credits.get(role)):
        return None
    return Text((", " if role in PEOPLE else " ").join(n.text for n in names), names[0].at)
