"""The four rules at the head of grammar/song.lark, which LALR(1) cannot state.

They serve any parser of that grammar which can say what it would accept next.
"""

from __future__ import annotations

from collections.abc import Callable
from itertools import pairwise
from typing import Literal

from smafc.syntax.tree import Token, part_at_comma

# Whether the parser would take these terminals next, one after another.
Accepts = Callable[..., bool]
# The three places where statements follow one another.
Place = Literal["top", "section", "music"]

SOUND_DECLARATIONS = ("DRUM", "SAMPLE")
UNITS = ("BAR", "BARS", "BEAT", "BEATS")


def sound_names(words: list[Token]) -> set[str]:
    """The drums and samples that a text declares."""
    return {
        name.text.lower() for keyword, name in pairwise(words) if keyword.type in SOUND_DECLARATIONS
    }


def place(accepts: Accepts) -> Place | None:
    """Where the next statement would stand, or None if none can begin here."""
    if not accepts("TEMPO"):
        return None
    if accepts("LSQB"):
        return "music"
    if accepts("RBRACE"):
        return "section"
    return "top"


def is_name(words: list[Token], index: int, accepts: Accepts, sounds: set[str]) -> bool:
    """Whether the keyword at this index is a WORD, even if the parser would take the keyword."""
    keyword, previous = words[index], words[index - 1]
    if keyword.type in UNITS and previous.type == "NUMBER" and previous.text[-1].isalpha():
        return True
    if keyword.text.lower() in sounds and place(accepts) == "music":
        return True
    return (
        words[index + 1].type == "LBRACE"
        and place(accepts) == "section"
        and not accepts(keyword.type, "LBRACE")
    )


def part_coordinates(words: list[Token], index: int) -> None:
    """Make two words of the coordinates that start at this index, and drop their comma."""
    pair = slice(index, index + 3)
    words[pair] = part_at_comma(words[pair])
