"""Any text as a string of the language."""

from __future__ import annotations

import unicodedata


def _spelt(character: str) -> str:
    """By its code if it would be invisible, or if reading the source would change it."""
    hidden = unicodedata.category(character) in ("Cc", "Cf", "Co", "Cs", "Cn", "Zl", "Zp")
    if hidden or unicodedata.normalize("NFC", character) != character:
        return f"\\u{{{ord(character):X}}}"
    return character


def quote(text: object) -> str:
    escaped = str(text).replace("\\", "\\\\").replace('"', '\\"')
    return '"' + "".join(map(_spelt, escaped)) + '"'
