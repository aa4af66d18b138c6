"""XF has each credit in ASCII and again in its own letters. A score has it once."""

from __future__ import annotations

from smafc.formats.midi.text import (
    PLAYER_CODECS,
    credit_texts,
    credits_symbol,
    derived_symbol,
    in_ascii,
    lacks_reading,
)
from smafc.media.charsets import holds
from smafc.score.info import Credits, Name
from smafc.score.song import Score


def join_credits(
    score: Score, declared: str, tagged_roles: set[str | None], set_is_fixed: bool
) -> None:
    """The last language header becomes the song's own credits, if it would be written again.

    `declared` is the character set of the lyrics, if the file names it. If the song's other text
    has fixed the set, a name that it lacks needs its ASCII spelling.
    """
    if not score.languages:
        return
    symbol, local = list(score.languages.items())[-1]
    texts = credit_texts(local)
    others = score.credits.keys() - local.keys() - {"copyright"}
    if "".join(texts).isascii() or not local.keys() <= score.credits.keys():
        return
    if others & tagged_roles or not all(_is_from_a_language(role, score) for role in others):
        return
    if credits_symbol(texts, score, declared or derived_symbol(score, xf=True)) != symbol:
        return
    codec = PLAYER_CODECS[declared or "L1"] if set_is_fixed else "utf-8"
    joined: Credits = {}
    for role, names in local.items():
        spellings = [name.text for name in score.credits[role]]
        if role == "title":
            spellings = _title_lines(" ".join(spellings), names)
        if len(spellings) != len(names) or not all(text and text.isascii() for text in spellings):
            return
        pairs = zip(names, spellings, strict=True)
        joined[role] = [
            name
            if _spells_itself(name, spelling, role, symbol, codec)
            else name._replace(ascii=spelling)
            for name, spelling in pairs
        ]
    score.credits |= joined
    for role in others:
        del score.credits[role]
    del score.languages[symbol]


def _is_from_a_language(role: str, score: Score) -> bool:
    """Whether the ASCII credit only spells that of the first language which has one."""
    names = next((credits[role] for credits in score.languages.values() if role in credits), [])
    spelt = [in_ascii(name, role) for name in names]
    return " ".join(spelt) == " ".join(name.text for name in score.credits[role])


def _title_lines(title: str, lines: list[Name]) -> list[str]:
    """The song name is one line, so its words are shared out."""
    words, found = title.split(" "), []
    for number, line in enumerate(lines[:-1], 1):
        spare = len(words) - (len(lines) - number)
        count = max(min(len(in_ascii(line, "title").split(" ")), spare), 1)
        found.append(" ".join(words[:count]))
        words = words[count:]
    return [*found, " ".join(words)]


def _spells_itself(name: Name, spelling: str, role: str, symbol: str, codec: str) -> bool:
    is_guess = symbol == "JP" and lacks_reading(name)
    return in_ascii(name, role) == spelling and not is_guess and holds(name.text, codec)
