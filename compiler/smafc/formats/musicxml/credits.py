"""The title, and who made the song."""

from __future__ import annotations

from xml.etree.ElementTree import Element

from smafc.formats.musicxml.place import decimal, one_line

ROLES = {
    "title": "title",
    "composer": "composer",
    "lyricist": "lyricist",
    "poet": "lyricist",
    "translator": "lyricist",
    "arranger": "arranger",
    "artist": "performer",
    "performer": "performer",
    "rights": "copyright",
}
# What programs write when the user has said nothing.
PLACEHOLDERS = {"music21", "music21 fragment", "untitled score", "composer / arranger", "title"}


def read_credits(root: Element) -> dict[str, list[str]]:
    """What the file states as data, and for the rest what it prints on its pages."""
    stated: dict[str, list[str]] = {}
    _add(stated, "title", root.findtext("movement-title"))
    _add(stated, "title", root.findtext("work/work-title"))
    creators = root.findall("identification/creator")
    for creator in creators:
        _add(stated, ROLES.get(creator.get("type", "").lower()), creator.text)
    # Beside a composer, someone with no role is taken to have written the words.
    is_sung = root.find(".//lyric") is not None
    unnamed_role = "lyricist" if "composer" in stated and is_sung else "composer"
    for creator in creators:
        if not creator.get("type"):
            _add(stated, unnamed_role, creator.text)
    for rights in root.findall("identification/rights"):
        _add(stated, "copyright", rights.text)
    return _printed(root) | stated


def _printed(root: Element) -> dict[str, list[str]]:
    printed: dict[str, list[str]] = {}
    for credit in root.findall("credit"):
        text = " ".join(words.text or "" for words in credit.findall("credit-words"))
        _add(printed, ROLES.get(one_line(credit.findtext("credit-type"))), text)
    if "title" not in printed:
        credits = [each for each in root.findall("credit") if each.find("credit-type") is None]
        texts = [words for credit in credits for words in credit.findall("credit-words")]
        if texts:
            largest = max(texts, key=lambda words: decimal(words.get("font-size")) or 0)
            _add(printed, "title", largest.text)
    return printed


def _add(credits: dict[str, list[str]], role: str | None, written: str | None) -> None:
    text = one_line(written)
    if role and text and text.lower() not in PLACEHOLDERS:
        known = credits.setdefault(role, [])
        if text.casefold() not in map(str.casefold, known):
            known.append(text)
