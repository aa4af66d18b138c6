"""Which encoding a text is in."""

from __future__ import annotations

import codecs

from smafc.source.lazy import lazy

# Other encodings give a valid UTF-8 character by chance, but far fewer of those than faults.
UTF8_CHARACTERS_PER_FAULT = 3
TCVN = "tcvn5712"

_tcvn_codec = lazy("smafc.source.tcvn:codec")


def _find_codec(name: str) -> codecs.CodecInfo | None:
    """Gives Python the one that it lacks."""
    return _tcvn_codec() if name in (TCVN, "tcvn_5712", "tcvn") else None


codecs.register(_find_codec)


def codec_named(name: str) -> str:
    """Python's name for an encoding, or nothing. Windows' Shift-JIS is the one that people mean."""
    try:
        b"a\xff".decode(name, "replace")
    except (LookupError, ValueError):
        return ""
    found = codecs.lookup(name).name
    if found == "shift_jis":
        return "cp932"
    return found


def is_valid(data: bytes, codec: str) -> bool:
    try:
        data.decode(codec)
    except UnicodeError:
        return False
    return True


def is_mostly_utf8(data: bytes) -> bool:
    """ASCII is, and so is UTF-8 with a stray byte or a character cut short."""
    text = data.decode("utf-8", "ignore")
    faults = len(data.decode("utf-8", "replace")) - len(text)
    beyond_ascii = len(text) - len(text.encode("ascii", "ignore"))
    return beyond_ascii >= UTF8_CHARACTERS_PER_FAULT * faults
