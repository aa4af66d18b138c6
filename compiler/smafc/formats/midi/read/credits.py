"""XF has each credit in ASCII and again in its own letters. A score has it once."""

from __future__ import annotations

from smafc.formats.midi.text import (
    credit_texts,
    credits_symbol,
    derived_symbol,
    in_ascii,
    lacks_reading,
)
from smafc.score.info import Credits, Name
from smafc.score.song import Score


def join_credits(score: Score, declared: str) -> None:
    """The last language header becomes the song's own credits, if it would be written again.

    `declared` is the character set of the lyrics, if the file names it.
    """
    if not score.languages:
        return
    symbol, local = list(score.languages.items())[-1]
    texts = credit_texts(local)
    if "".join(texts).isascii() or local.keys() != score.credits.keys() - {"copyright"}:
        return
    if credits_symbol(texts, score, declared or derived_symbol(score, xf=True)) != symbol:
        return
    joined: Credits = {}
    for role, names in local.items():
        spellings = [name.text for name in score.credits[role]]
        if role == "title":
            spellings = _title_lines(" ".join(spellings), names)
        if len(spellings) != len(names) or not all(text and text.isascii() for text in spellings):
            return
        pairs = zip(names, spellings, strict=True)
        joined[role] = [_spelt(name, spelling, role, symbol) for name, spelling in pairs]
    score.credits |= joined
    del score.languages[symbol]


def _title_lines(title: str, lines: list[Name]) -> list[str]:
    """The song name is one line, so its words are shared out."""
    words, found = title.split(" "), []
    for number, line in enumerate(lines[:-1], 1):
        spare = len(words) - (len(lines) - number)
        count = max(min(len(in_ascii(line, "title").split(" ")), spare), 1)
        found.append(" ".join(words[:count]))
        words = words[count:]
    return [*found, " ".join(words)]


def _spelt(name: Name, spelling: str, role: str, symbol: str) -> Name:
    """With its ASCII spelling, unless that follows from the name."""
    derived = in_ascii(name, role)
    is_guess = symbol == "JP" and lacks_reading(name)
    return name if derived == spelling and not is_guess else name._replace(ascii=spelling)
