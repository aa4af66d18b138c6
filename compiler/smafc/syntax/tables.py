"""The lexer and the LALR tables that lark makes of grammar/song.lark."""

from __future__ import annotations

import marshal
import re
from functools import cache
from itertools import islice

from smafc.source.diagnostics import Fault
from smafc.source.library import cached, shipped
from smafc.source.position import Source
from smafc.source.tuples import NamedTuple
from smafc.syntax.tree import Token

END = "$END"
MAX_WORDS = 1_500_000
# The terminals that are not keywords, and those of them that make up a run of notes.
NOTES = frozenset(["NOTE", "WORD", "CHECK", "TIE", "EXACT"])
PLAIN = NOTES | {"NUMBER", "STRING", "CHORD_END", "LSQB", "LBRACE", "RBRACE"}


class States(dict[int, dict[str, int]]):
    """What each state does with each symbol: n shifts to state n, and ~n reduces by rule n.

    A song meets few of the states, so each is unpacked when it is first needed.
    """

    def __init__(self, packed: list[bytes]) -> None:
        self.packed = packed

    def __missing__(self, number: int) -> dict[str, int]:
        self[number] = marshal.loads(self.packed[number])
        return self[number]


class Tables(NamedTuple):
    """The grammar in the form that the lexer and the automaton run."""

    pattern: str  # of any word, with a named group for each terminal
    keywords: dict[str, str]  # each keyword's terminal, by its spelling
    states: States
    rules: list[tuple[str, int]]  # the name and the length
    music_rules: list[str]  # those whose braces hold notes
    start: int  # the first state
    end: int  # the state in which a whole file has been read


@cache
def tables() -> Tables:
    grammar = shipped("grammar", "song.lark")
    fields = cached(grammar, "smafc.syntax.table_generator:generate")
    return Tables(**fields | {"states": States(fields["states"])})


def lex(source: Source, comments: bool = False) -> list[Token]:
    """Every character belongs to some terminal, so nothing can fail here but the size."""
    words = []
    seen: dict[str, tuple[str, str]] = {}  # A word that comes again is judged, and stored, once.
    make = tuple.__new__  # It is quicker than the named tuple's own constructor.
    for match in islice(re.finditer(tables().pattern, source.text), MAX_WORDS + 1):
        if not (known := seen.get(match[0])):
            known = seen[match[0]] = _type_and_text(match)
        words.append(make(Token, (*known, source, match.start())))
    if len(words) > MAX_WORDS:
        raise Fault(words[-1].at, f"this has more than {MAX_WORDS:,} words, which is the limit")
    if comments or "//" not in source.text:
        return words
    return [word for word in words if word.type != "COMMENT"]


def _type_and_text(match: re.Match[str]) -> tuple[str, str]:
    terminal = match.lastgroup or ""
    text = match[terminal]
    if terminal == "WORD":
        terminal = tables().keywords.get(text.lower(), "WORD")
    return terminal, text
