"""The lexer and the LALR tables that lark makes of grammar/song.lark."""

from __future__ import annotations

import re
from functools import cache
from itertools import islice
from typing import Any, NamedTuple

from smafc.source.diagnostics import Fault
from smafc.source.library import cached, shipped
from smafc.source.position import Source
from smafc.syntax.tree import Token

END = "$END"
MAX_WORDS = 1_500_000


class Tables(NamedTuple):
    pattern: str  # of any word, with a named group for each terminal
    keywords: dict[str, str]
    # What each state does with each symbol: n shifts to state n, and ~n reduces by rule n.
    states: list[dict[str, int]]
    rules: list[tuple[str, int]]  # the name and the length
    start: int
    end: int


def _generate(grammar: bytes) -> tuple[Any, ...]:
    from lark import Lark
    from lark.parsers.lalr_analysis import Shift

    lark = Lark(grammar.decode(), parser="lalr", lexer="basic")
    parser: Any = lark.parse_interactive("").parser_state.parse_conf
    keywords = {
        t.pattern.value: str(t.name)
        for t in lark.terminals
        if t.pattern.type == "str" and t.pattern.value[0].isalpha()
    }
    # The skipped white space is part of the pattern, so that it costs no match of its own.
    terminals = [
        t for t in lark.terminals if t.name not in keywords.values() and not t.name.startswith("__")
    ]
    terminals.sort(key=lambda terminal: -terminal.priority)
    pattern = "|".join(f"(?P<{t.name}>{t.pattern.to_regexp()})" for t in terminals)
    rules = {rule: number for number, rule in enumerate(lark.rules)}
    states = [
        {
            str(symbol): to if action is Shift else ~rules[to]
            for symbol, (action, to) in parser.states[number].items()
        }
        for number in range(len(parser.states))
    ]
    names = [(str(rule.origin.name), len(rule.expansion)) for rule in rules]
    return (
        rf"(?:{pattern})\s*",
        {str(k): v for k, v in keywords.items()},
        states,
        names,
        parser.start_state,
        parser.end_state,
    )


@cache
def tables() -> Tables:
    return Tables(*cached(shipped("grammar", "song.lark"), _generate))


def lex(source: Source, comments: bool = False) -> list[Token]:
    """Every character belongs to some terminal, so nothing can fail here but the size."""
    keywords, words = tables().keywords, []
    seen: dict[str, tuple[str, str]] = {}  # A word that comes again is judged, and stored, once.
    make = tuple.__new__
    for match in islice(re.finditer(tables().pattern, source.text), MAX_WORDS + 1):
        if not (known := seen.get(match[0])):
            kind = match.lastgroup or ""
            text = match[kind]
            known = seen[match[0]] = (
                keywords.get(text.lower(), kind) if kind == "WORD" else kind,
                text,
            )
        words.append(make(Token, (*known, source, match.start())))
    if len(words) > MAX_WORDS:
        raise Fault(words[-1].at, f"this has more than {MAX_WORDS:,} words, which is the limit")
    return (
        words if comments or "//" not in source.text else [w for w in words if w.type != "COMMENT"]
    )
