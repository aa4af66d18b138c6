"""A source, with all that it includes, to one syntax tree."""

from __future__ import annotations

from itertools import pairwise
from pathlib import Path

from smafc.source import files
from smafc.source.diagnostics import Fault, Report
from smafc.source.position import Position, Source
from smafc.syntax.parser import parse_words
from smafc.syntax.postlexer import sound_names
from smafc.syntax.strings import string
from smafc.syntax.tables import MAX_WORDS, NOTES, lex
from smafc.syntax.tree import Node, Statement, Token

MAX_DEPTH = 32
OTHER_WORD = 4  # It takes as long to parse as this many notes.


def is_template(name: str) -> bool:
    return name.lower().endswith(".j2")


class Unit:
    """All files are lexed before any is parsed, since a drum's name in one may be a keyword."""

    def __init__(self, report: Report) -> None:
        self.report = report
        self.words: dict[Source, list[Token]] = {}
        self.included: dict[Position, Source] = {}
        self.seen: set[Path] = set()
        self.size = self.count = 0

    def add(self, source: Source, chain: dict[Path, str]) -> Source:
        if is_template(source.name):
            from smafc.source.templates import render

            source = render(source)
        self.size += len(source.text)
        if self.size > files.MAX_SOURCE:
            raise Fault(
                source.included_at or Position.whole(source),
                f"with its includes the song has more than {files.MAX_SOURCE:,} characters, which"
                " is the limit",
            )
        words = self.words[source] = lex(source)
        self.weigh(words)
        for keyword, name in pairwise(words) if "include" in source.text.lower() else ():
            if keyword.type == "INCLUDE" and name.type == "STRING":
                with self.report.catching():
                    self.include(name, chain)
        return source

    def weigh(self, words: list[Token]) -> None:
        """Before they are parsed, which is what takes the time."""
        self.count += sum([1 if word[0] in NOTES else OTHER_WORD for word in words])
        if self.count > MAX_WORDS:
            raise Fault(
                words[-1].at,
                f"the song passes the limit of {MAX_WORDS:,} words, where keywords, numbers"
                f" and brackets count {OTHER_WORD} each",
                "write what comes again as a pattern or a repeat",
            )

    def include(self, word: Token, chain: dict[Path, str]) -> None:
        from smafc.source import search

        path, standard = search.find(string(word), ".song", word.at)
        if (real := files.real(path)) in chain:
            raise Fault(
                word.at,
                "these files include each other",
                f"the loop is {' > '.join([*chain.values(), chain[real]])}",
            )
        if len(chain) > MAX_DEPTH:
            raise Fault(word.at, f"includes nest more than {MAX_DEPTH} deep, which is the limit")
        if real not in self.seen:
            self.seen.add(real)
            source = search.load(path, standard, word.at)
            self.included[word.at] = self.add(source, chain | {real: source.name})

    def sounds(self) -> set[str]:
        return {name for source, words in self.words.items() for name in sound_names(words)}

    def tree(self, source: Source, sounds: set[str]) -> list[Node] | None:
        own = parse_words(
            self.words.pop(source), source, set() if source.standard else sounds, self.report
        )
        nodes: list[Node] = []
        whole = own is not None
        for node in own or []:
            if isinstance(node, Statement) and node.kind == "include":
                inner = (
                    self.tree(other, sounds)
                    if (other := self.included.get(node.args[0].at))
                    else []
                )
                whole, nodes = whole and inner is not None, nodes + (inner or [])
            else:
                nodes.append(node)
        return nodes if whole else None


def parse_all(source: Source, report: Report) -> list[Node] | None:
    unit = Unit(report)
    source = unit.add(source, {files.real(Path(source.name)): source.name})
    missing = report.failed  # Then every name that the lost file declares would be an error too.
    tree = unit.tree(source, unit.sounds())
    return None if missing else tree
