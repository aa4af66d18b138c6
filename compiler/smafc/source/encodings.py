"""Which encoding a text is in."""

from __future__ import annotations

import codecs
import re

from smafc.source.scripts import HAN


def codec_named(name: str) -> str:
    """Python's name for an encoding, or nothing. Windows' Shift-JIS is the one that people mean."""
    try:
        b"a".decode(name, "ignore")
    except (LookupError, ValueError):
        return ""
    found = codecs.lookup(name).name
    if found == "shift_jis":
        return "cp932"
    return found


def guess_codec(data: bytes) -> str:
    """For text that does not say: UTF-8 and Shift-JIS seldom decode well by chance."""
    for codec in ("utf-8", "cp932"):
        try:
            text = data.decode(codec)
        except UnicodeDecodeError:
            continue
        if codec == "utf-8" or re.search(f"[ぁ-ヿ]|[{HAN}]{{2}}", text):
            return codec
    if re.search(rb"[\x81\x8d\x8f\x90\x9d]", data):  # Windows-1252 has no such characters.
        return "latin-1"
    return "cp1252"
