"""The tags of a file's information, and of its tracks' phrases."""

from __future__ import annotations

from collections.abc import Iterable

from smafc.media import charsets
from smafc.score.info import SMAF_ENCODINGS
from smafc.score.marks import USER_PHRASES

FREE_TO_COPY = 0xF8
OPTIONAL_DATA_FROM = 0x30  # Earlier contents types keep their tags in CNTI.
# In these a byte of another character can look like the comma that ends a tag in CNTI.
NOT_FOR_OPTIONS = ("HZ", "UCS2", "UCS4", "UTF7", "UTF16", "UTF32")
BINARY = 0xFF


PHRASE_TAGS = {
    "A": b"PA",
    "B": b"PB",
    "ending": b"PE",
    "intro": b"PI",
    "interlude": b"PK",
    "chorus": b"PS",
    "refrain": b"PR",
}
USER_TAGS = {name: b"P" + name[-1].encode() for name in USER_PHRASES}


def tags_go_in_cnti(contents: int, encoding: str) -> bool:
    return contents < OPTIONAL_DATA_FROM and encoding not in NOT_FOR_OPTIONS


def choose_encoding(texts: Iterable[str], context: str = "") -> str:
    """A national code if one holds the text, since early phones know no other; else UTF-8."""
    text = "".join(texts)
    prefer = []
    if charsets.has_han(text) and charsets.holds(text, "cp932"):
        prefer = ["JP"]
    symbol = charsets.choose([text], context, prefer)
    _, codec = SMAF_ENCODINGS[symbol]
    if symbol != "HZ" and charsets.holds(charsets.fit(text, codec), codec):
        return symbol
    return "UTF8"
