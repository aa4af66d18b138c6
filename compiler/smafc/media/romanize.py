"""Any text in Latin letters. anyascii goes a character at a time, so kana need some help."""

from __future__ import annotations

import re

from anyascii import anyascii

from smafc.source.scripts import KANA

SMALL_KANA = "ゃゅょぁぃぅぇぉャュョァィゥェォ"


def _contracted(match: re.Match[str]) -> str:
    """A kana and a small one make one syllable: きょ is kyo, and しゃ is sha."""
    kana, small = map(anyascii, match.groups())
    consonant = kana[:-1] or "w"
    if consonant in ("sh", "ch", "j"):
        return consonant + small[-1]
    return consonant + small


def _doubled(match: re.Match[str]) -> str:
    """っ doubles the consonant that follows it."""
    following = match["following"]
    return anyascii(following)[:1].strip("!?., ") + following


def romanize(text: str) -> str:
    text = re.sub(f"([{KANA}])([{SMALL_KANA}])", _contracted, text)
    text = re.sub("[っッ](?P<following>.?)", _doubled, text)
    return anyascii(text.replace("ー", ""))
