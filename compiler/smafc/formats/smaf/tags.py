"""The tags of a file's information, and of its tracks' phrases."""

from __future__ import annotations

FREE_TO_COPY = 0xF8
OPTIONAL_DATA_FROM = 0x30  # Earlier contents types keep their tags in CNTI.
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
