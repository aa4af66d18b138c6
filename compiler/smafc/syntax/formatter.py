"""The one layout of a source. It moves white space and lowers keywords, and does nothing else."""

from __future__ import annotations

from collections.abc import Iterator

from smafc.source.diagnostics import Report
from smafc.source.position import Source
from smafc.syntax.includes import Unit
from smafc.syntax.parser import parse_words
from smafc.syntax.tables import PLAIN, lex
from smafc.syntax.tree import Node, Placed, Statement, Token

INDENT = "  "
# How a word stands in what holds it.
LINE = 0  # It starts a statement that has a line of its own.
STATEMENT = 1  # It starts one that may share a line.
ITEM = 2  # a note, or a field's value
ARGUMENT = 3  # any other word
# Blocks that are spaced like the notes around them.
MARK_BLOCKS = ("articulation", "slur", "grace")
ONE_A_LINE = ("section", "language")
FIELD_BLOCKS = (
    "xf",
    "smaf",
    "drum",
    "voice",
    "sample",
    "screen",
    "karaoke",
    "picture",
    "glyph",
    "style",
    "show",
    "fields",
)
# In a block of fields, a word after a value is the next field's name, unless it is one of these.
CONNECTIVES = {
    *("after", "changes", "hex", "in", "over", "samples", "to"),
    *("bar", "bars", "beat", "beats", "off", "on", "edit", "save", "transfer"),
}
FLAGS = {
    *("fit", "override", "title", "transparent", "master_track", "subsequences", "stereo"),
    *("ignore_release", "keep", "key_scale_rate", "normalize", "pedal"),
}


class _Roles:
    """What the syntax tree says about each word, by its offset."""

    def __init__(self, tree: list[Node]) -> None:
        self.roles: dict[int, int] = {}
        self.keywords: set[int] = set()
        self.loose_brackets: set[int] = set()  # round ones that follow a statement
        self.padding: dict[int, int] = {}  # extra spaces before a row of a grid
        self.values: set[int] = set()  # of fields
        self.mark_ends: set[int] = set()  # the closing braces of MARK_BLOCKS
        self.walk(tree, LINE)

    def walk(self, nodes: list[Node], role: int) -> None:
        for node in nodes:
            if isinstance(node, Placed):
                if isinstance(node.node, Statement) and node.node.kind != "chord":
                    self.loose_brackets.add(node.exact.offset)
                node = node.node
            if isinstance(node, Token):
                self.roles[node.at.offset] = ITEM
                continue
            self.roles[node.at.offset] = role
            if node.kind == "chord":
                self.roles[node.at.offset] = ITEM
            elif node.kind in MARK_BLOCKS and node.close:
                self.roles[node.at.offset] = ITEM
                self.mark_ends.add(node.close.offset)
            self.keywords |= {
                word.offset for word in (node.head, *node.args) if word.type not in PLAIN
            }
            if node.kind == "grid":
                self.rows(node.body)
            elif node.kind in FIELD_BLOCKS:
                self.fields(node.body)
            elif node.kind in ONE_A_LINE:
                self.walk(node.body, LINE)
            else:
                self.walk(node.body, STATEMENT)

    def rows(self, nodes: list[Node]) -> None:
        """A grid is read down as well as across, so its rows start in one column."""
        words = [node for node in nodes if isinstance(node, Token)]
        widest = max((len(name.text) for name in words[::2]), default=0)
        for name, row in zip(words[::2], words[1::2], strict=False):
            self.roles[name.offset] = LINE
            self.padding[row.offset] = widest - len(name.text)

    def fields(self, nodes: list[Node]) -> None:
        previous, after_name = "", False
        for node in nodes:
            if isinstance(node, Statement):
                self.fields(node.body)
                previous, after_name = "", False
            elif isinstance(node, Token):
                text = node.text.lower()
                is_value = after_name and previous not in FLAGS
                is_name = node.type == "WORD" and not (
                    is_value
                    or text in CONNECTIVES
                    or previous in ("to", "offset")
                    or previous.endswith(",")
                    or text.startswith(",")
                )
                self.roles[node.at.offset] = STATEMENT if is_name else ITEM
                self.values.add(node.at.offset)
                previous, after_name = text, is_name


def _tall_braces(words: list[Token], gaps: list[str], roles: dict[int, int]) -> set[int]:
    """The braces of the blocks that take several lines."""
    tall: set[int] = set()
    opened: list[int] = []
    for i, word in enumerate(words):
        breaks = (
            word.type in ("COMMENT", "RBRACE")
            or (i > 0 and words[i - 1].type == "COMMENT")
            or word.offset in roles
        )
        if opened and (word.type == "COMMENT" or (breaks and "\n" in gaps[i])):
            tall.update(opened)
        if word.type == "LBRACE":
            opened.append(i)
        elif word.type == "RBRACE" and opened.pop() in tall:
            tall.add(i)
    return tall


class _Layout:
    """Writes the words of a source again, and chooses the white space before each."""

    def __init__(self, source: Source, tree: list[Node]) -> None:
        self.words = [word._replace(text=word.text.rstrip()) for word in lex(source, comments=True)]
        self.known = _Roles(tree)
        ends = [0, *(word.offset + len(word.text) for word in self.words)]
        # The white space that the source has before each word.
        self.gaps = [
            source.text[end : word.offset] for end, word in zip(ends, self.words, strict=False)
        ]
        self.tall = _tall_braces(self.words, self.gaps, self.known.roles)
        self.opened: list[int] = []  # the indexes of the braces that are open
        self.latest_role = ITEM  # of what the word before belongs to

    def pieces(self) -> Iterator[str]:
        for index, word in enumerate(self.words):
            role = self.known.roles.get(word.offset, ARGUMENT)
            if word.type == "RBRACE":
                self.opened.pop()
            if index > 0:
                yield self.gap(index, role)
            yield word.text.lower() if word.offset in self.known.keywords else word.text
            if word.type == "LBRACE":
                self.opened.append(index)
            if word.type == "RBRACE":
                self.latest_role = ITEM if word.offset in self.known.mark_ends else STATEMENT
            elif role != ARGUMENT:
                self.latest_role = role
        if self.words:
            yield "\n"

    @property
    def in_tall_block(self) -> bool:
        return bool(self.opened) and self.opened[-1] in self.tall

    def gap(self, index: int, role: int) -> str:
        previous, word, written = self.words[index - 1], self.words[index], self.gaps[index]
        if word.type == "COMMENT" and "\n" not in written:
            return "  "
        if self.starts_line(index, role):
            indent = INDENT * len(self.opened)
            if written.count("\n") > 1 and previous.type != "LBRACE" and word.type != "RBRACE":
                return "\n\n" + indent
            return "\n" + indent
        spaces = self.spaces(previous, word, role, written)
        if self.in_tall_block:
            spaces += self.known.padding.get(word.offset, 0)
        return " " * spaces

    def starts_line(self, index: int, role: int) -> bool:
        previous, word = self.words[index - 1], self.words[index]
        return (
            previous.type == "COMMENT"
            or (previous.type == "LBRACE" and index - 1 in self.tall)
            or (word.type == "RBRACE" and index in self.tall)
            or (role == LINE and (not self.opened or self.in_tall_block))
            or ("\n" in self.gaps[index] and (role != ARGUMENT or word.type == "COMMENT"))
        )

    def spaces(self, previous: Token, word: Token, role: int, written: str) -> int:
        """Two spaces set a statement off from its neighbours."""
        if word.type == "EXACT":
            return 1 if word.offset in self.known.loose_brackets else 0
        if previous.type == "LSQB" or word.type in ("CHORD_END", "TIE"):
            return 0
        double_bar = previous.type == word.type == "CHECK"
        bass_note = previous.type == "EXACT" and word.text.startswith("/")  # C7(b9)/E
        count = word.text.startswith("*")  # c4(.)*2
        if not written and (double_bar or bass_note or count):
            return 0
        if role == ARGUMENT or previous.type in ("LBRACE", "CHECK") or word.type == "CHECK":
            return 1
        if role == ITEM and (self.latest_role == ITEM or word.offset in self.known.values):
            return 1
        return 2


def lay_out(source: Source, tree: list[Node]) -> str:
    """`tree` is what the source parses to."""
    return "".join(_Layout(source, tree).pieces())


def format_source(source: Source, report: Report) -> str | None:
    """None if it does not parse. Its includes are read only for the names of their drums."""
    unit = Unit(Report())
    unit.add(source, {})
    tree = parse_words(unit.words[source], source, unit.sounds(), report)
    if tree is None or report.failed:
        return None
    return lay_out(source, tree)
