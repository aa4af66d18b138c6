"""Finds the count on a note, rest, drum or chord: c8*4, [c e]4(.)*2.

The lexer leaves it at the end of the word before it, or after round brackets or a tie as a word
of its own.
"""

from __future__ import annotations

import re
from functools import lru_cache

from smafc.score.record import replace
from smafc.syntax import nodes, tree
from smafc.syntax.tables import tables
from smafc.syntax.tree import Token


def may_be_in(block: tree.Statement) -> bool:
    """Searching its text is far quicker than looking at each of its words."""
    assert block.close
    return block.head.source.text.find("*", block.head.offset, block.close.offset) >= 0


def gather(body: list[nodes.Node]) -> list[nodes.Node]:
    """The same music, with a `Counted` in place of each note that has a count."""
    gathered: list[nodes.Node] = []
    for node in body:
        if isinstance(node, nodes.Placed):
            gathered.append(nodes.Placed(_counted(node.node, gathered), node.exact))
        else:
            gathered.append(_counted(node, gathered))
    return gathered


def _counted(node: Token | nodes.Statement, before: list[nodes.Node]) -> Token | nodes.Statement:
    """A count that is a word of its own takes its note off the end of `before`."""
    word = node.close if isinstance(node, nodes.Chord) else node
    if not isinstance(word, Token) or "*" not in word.text:
        return node
    text, _, number = word.text.partition("*")
    count = word.piece("NUMBER", number, len(text) + 1)
    if isinstance(node, nodes.Chord):
        chord = replace(node, close=word._replace(text=text))
        return nodes.Counted(node.head, [chord], None, count)
    if text:
        return nodes.Counted(word, [word.piece(_type_of(text), text, 0)], None, count)
    return nodes.Counted(word, _take_note(before, word), None, count)


@lru_cache(1024)
def _type_of(text: str) -> str:
    match = re.fullmatch(tables().pattern, text)
    return "NOTE" if match and match.lastgroup == "NOTE" else "WORD"


def _take_note(before: list[nodes.Node], count: Token) -> list[nodes.Node]:
    """The note, and its tie if it has one. There is none unless the count touches it."""
    if not before or count.source.text[count.offset - 1] not in ")~":
        return []
    tied = isinstance(before[-1], Token) and before[-1].type == "TIE"
    size = 2 if tied else 1
    taken = before[-size:]
    if not _is_note(taken[0]):
        return []
    del before[-size:]
    return taken


def _is_note(node: nodes.Node) -> bool:
    if isinstance(node, nodes.Placed):
        node = node.node
    if isinstance(node, Token):
        return node.type in ("NOTE", "WORD")
    return isinstance(node, nodes.Chord)
