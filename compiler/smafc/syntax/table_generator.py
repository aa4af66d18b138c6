"""Has lark make the lexer and the LALR tables of a grammar.

The cache's key covers this file, so all the code that shapes the tables belongs here.
"""

from __future__ import annotations

import marshal
from typing import Any

from lark import Lark
from lark.parsers.lalr_analysis import Shift

# The parser carries out the rule `keyword` itself, by trying a WORD where a keyword does not fit.
# As table entries it would add a state for each keyword, which every build would have to load.
WITHOUT_KEYWORD_RULE = "\n%declare NEVER\n%override keyword: NEVER\n"


def generate(grammar: bytes) -> dict[str, Any]:
    """The fields of `Tables`, as plain data."""
    lark = Lark(grammar.decode() + WITHOUT_KEYWORD_RULE, parser="lalr", lexer="basic")
    parser: Any = lark.parse_interactive("").parser_state.parse_conf
    keywords = {
        str(terminal.pattern.value): str(terminal.name)
        for terminal in lark.terminals
        if terminal.pattern.type == "str" and terminal.pattern.value[:1].isalpha()
    }
    rule_numbers = {rule: number for number, rule in enumerate(lark.rules)}
    return {
        "pattern": _word_pattern(lark, set(keywords.values())),
        "keywords": keywords,
        "states": [
            marshal.dumps(_actions(parser.states[n], rule_numbers))
            for n in range(len(parser.states))
        ],
        "rules": [(str(rule.origin.name), len(rule.expansion)) for rule in rule_numbers],
        # Lark makes a rule of its own for `_music*`, so these are two steps from `_music`.
        "music_rules": _rules_with(lark, set(_rules_with(lark, {"_music"}))),
        "start": parser.start_state,
        "end": parser.end_state,
    }


def _rules_with(lark: Lark, symbols: set[str]) -> list[str]:
    """The names of the rules that hold any of these symbols."""
    found = [rule for rule in lark.rules if any(part.name in symbols for part in rule.expansion)]
    return sorted({str(rule.origin.name) for rule in found})


def _word_pattern(lark: Lark, keywords: set[str]) -> str:
    """The white space after a word is part of the pattern, so that it costs no match of its own."""
    terminals = [
        terminal
        for terminal in lark.terminals
        if terminal.name not in keywords and not terminal.name.startswith("__")
    ]
    terminals.sort(key=lambda terminal: -terminal.priority)
    groups = [f"(?P<{terminal.name}>{terminal.pattern.to_regexp()})" for terminal in terminals]
    return rf"(?:{'|'.join(groups)})\s*"


def _actions(state: dict[str, Any], rule_numbers: dict[Any, int]) -> dict[str, int]:
    actions = {}
    for symbol, (action, target) in state.items():
        if action is Shift:
            actions[str(symbol)] = target
        else:
            actions[str(symbol)] = ~rule_numbers[target]
    return actions
