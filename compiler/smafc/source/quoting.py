"""Any text as a string of the language."""

from __future__ import annotations

import unicodedata


def _needs_code(character: str) -> bool:
    """It would be invisible, or reading the source would change it."""
    hidden = unicodedata.category(character) in ("Cc", "Cf", "Co", "Cs", "Cn", "Zl", "Zp")
    return hidden or unicodedata.normalize("NFC", character) != character


def quote(text: object) -> str:
    escaped = str(text).replace("\\", "\\\\").replace('"', '\\"')
    return '"' + "".join(f"\\u{{{ord(c):X}}}" if _needs_code(c) else c for c in escaped) + '"'
