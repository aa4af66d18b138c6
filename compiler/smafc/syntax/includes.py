"""A source, with all that it includes, to one syntax tree."""

from __future__ import annotations

from itertools import pairwise
from pathlib import Path

from smafc.source import files, search
from smafc.source.diagnostics import Fault, Report
from smafc.source.lazy import lazy
from smafc.source.position import Position, Source
from smafc.syntax.parser import parse_words
from smafc.syntax.postlexer import sound_names
from smafc.syntax.strings import string
from smafc.syntax.tables import MAX_WORDS, NOTES, lex
from smafc.syntax.tree import Node, Statement, Token

MAX_DEPTH = 32
OTHER_WORD = 4  # It takes as long to parse as this many notes.

_render = lazy("smafc.source.templates:render")


def is_template(name: str) -> bool:
    return name.lower().endswith(".j2")


class Unit:
    """A translation unit: a source and all that it includes.

    All files are lexed before any is parsed, since a drum's name in one may be a keyword.
    """

    def __init__(self, report: Report) -> None:
        self.report = report
        self.words: dict[Source, list[Token]] = {}
        self.included: dict[Position, Source] = {}
        self.seen: set[Path] = set()
        self.characters = 0
        self.weight = 0  # of all the words, where a note is 1

    def add(self, source: Source, chain: dict[Path, str]) -> Source:
        """`chain` has the names of the files that are being included, by their real paths."""
        if is_template(source.name):
            source = _render(source)
        self.characters += len(source.text)
        if self.characters > files.MAX_SOURCE:
            raise Fault(
                source.included_at or Position.whole(source),
                f"with its includes the song has more than {files.MAX_SOURCE:,} characters, which"
                " is the limit",
            )
        words = self.words[source] = lex(source)
        self.weigh(words)
        if "include" in source.text.lower():
            for keyword, name in pairwise(words):
                if keyword.type == "INCLUDE" and name.type == "STRING":
                    with self.report.catching():
                        self.include(name, chain)
        return source

    def weigh(self, words: list[Token]) -> None:
        """Before they are parsed, which is what takes the time."""
        self.weight += sum([1 if word.type in NOTES else OTHER_WORD for word in words])
        if self.weight > MAX_WORDS:
            raise Fault(
                words[-1].at,
                f"the song passes the limit of {MAX_WORDS:,} words, where keywords, numbers"
                f" and brackets count {OTHER_WORD} each",
                "write what comes again as a pattern or a repeat",
            )

    def include(self, word: Token, chain: dict[Path, str]) -> None:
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
        return {name for words in self.words.values() for name in sound_names(words)}

    def tree(self, source: Source, sounds: set[str]) -> list[Node] | None:
        """The source's statements, each include replaced by those of its file."""
        own_sounds = sounds
        if source.standard:
            own_sounds = set()  # A user's drum must not hide a keyword from the library.
        own = parse_words(self.words.pop(source), source, own_sounds, self.report)
        if own is None:
            return None
        nodes: list[Node] = []
        whole = True
        for node in own:
            if not isinstance(node, Statement) or node.kind != "include":
                nodes.append(node)
                continue
            (name,) = node.args
            if included := self.included.get(name.at):
                inner = self.tree(included, sounds)
                whole = whole and inner is not None
                nodes += inner or []
        return nodes if whole else None


def parse_all(source: Source, report: Report) -> list[Node] | None:
    unit = Unit(report)
    source = unit.add(source, {files.real(Path(source.name)): source.name})
    missing = report.failed  # Then every name that the lost file declares would be an error too.
    tree = unit.tree(source, unit.sounds())
    return None if missing else tree
