"""The four rules at the head of grammar/song.lark, which LALR(1) cannot state.

They serve any parser of that grammar which can say what it would accept next.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Literal

from smafc.syntax.tree import Token, part_at_comma

# Whether the parser would take these terminals next, one after another.
Accepts = Callable[..., bool]
# The three places where statements follow one another.
Place = Literal["top", "section", "music"]

BRACES = {"LBRACE": 1, "RBRACE": -1}
LANDMARKS = frozenset(["DRUM", "SAMPLE", *BRACES])
SHOWING_A_PICTURE = (["show", "image"], ["show", "bitmap"], ["show", "tile"])
UNITS = ("BAR", "BARS", "BEAT", "BEATS")


def sound_names(words: list[Token]) -> set[str]:
    """The drums and samples that a text declares, which it can do only outside all braces."""
    names, depth = set(), 0
    for index in [index for index, word in enumerate(words) if word.type in LANDMARKS]:
        kind = words[index].type
        if kind in BRACES:
            depth += BRACES[kind]
        elif depth == 0 and _declares_sound(words, index):
            names.add(words[index + 1].text.lower())
    return names


def _declares_sound(words: list[Token], index: int) -> bool:
    """Not if this `drum` or `sample` is itself a name, as in `show image drum  tempo 90`."""
    before = [word.text.lower() for word in words[max(index - 2, 0) : index]]
    return index + 1 < len(words) and before not in SHOWING_A_PICTURE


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
