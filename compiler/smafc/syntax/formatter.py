"""The one layout of a source. It moves white space and lowers keywords, and does nothing else."""

from __future__ import annotations

from smafc.source.diagnostics import Report
from smafc.source.position import Source
from smafc.syntax.includes import Unit
from smafc.syntax.parser import parse_words
from smafc.syntax.tables import PLAIN, lex
from smafc.syntax.tree import Node, Placed, Statement, Token

INDENT = "  "
# How a word stands in what holds it.
LINE, STATEMENT, ITEM, ARGUMENT = range(4)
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
    *("after", "changes", "hex", "in", "over", "to"),
    *("bar", "bars", "beat", "beats", "off", "on", "edit", "save", "transfer"),
}
FLAGS = {
    *("fit", "override", "title", "transparent", "master_track", "subsequences", "stereo"),
    *("ignore_release", "key_scale_rate", "pedal"),
}


class _Roles:
    """What the syntax tree says about each word, by its offset."""

    def __init__(self, tree: list[Node]) -> None:
        self.roles: dict[int, int] = {}
        self.keywords: set[int] = set()
        self.loose_brackets: set[int] = set()
        self.padding: dict[int, int] = {}
        self.values: set[int] = set()  # of fields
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
            self.roles[node.at.offset] = ITEM if node.kind == "chord" else role
            self.keywords |= {
                word.offset for word in (node.head, *node.args) if word.type not in PLAIN
            }
            if node.kind == "grid":
                self.rows(node.body)
            elif node.kind in FIELD_BLOCKS:
                self.fields(node.body)
            else:
                self.walk(node.body, LINE if node.kind in ONE_A_LINE else STATEMENT)

    def rows(self, nodes: list[Node]) -> None:
        """A grid is read down as well as across, so its rows start in one column."""
        words = [node for node in nodes if isinstance(node, Token)]
        widest = max((len(name.text) for name in words[::2]), default=0)
        for name, row in zip(words[::2], words[1::2], strict=False):
            self.roles[name.offset], self.padding[row.offset] = LINE, widest - len(name.text)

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
                    or text[0] == ","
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
            or (i and words[i - 1].type == "COMMENT")
            or word.offset in roles
        )
        if opened and (word.type == "COMMENT" or (breaks and "\n" in gaps[i])):
            tall.update(opened)
        if word.type == "LBRACE":
            opened.append(i)
        elif word.type == "RBRACE" and opened.pop() in tall:
            tall.add(i)
    return tall


def lay_out(source: Source, tree: list[Node]) -> str:
    """`tree` is what the source parses to."""
    words, known = (
        [word._replace(text=word.text.rstrip()) for word in lex(source, comments=True)],
        _Roles(tree),
    )
    ends = [0, *(word.offset + len(word.text) for word in words)]
    gaps = [source.text[end : word.offset] for end, word in zip(ends, words, strict=False)]
    tall = _tall_braces(words, gaps, known.roles)
    text: list[str] = []
    opened: list[int] = []
    latest = ITEM  # what the word before belongs to
    for i, word in enumerate(words):
        role, previous = known.roles.get(word.offset, ARGUMENT), words[i - 1] if i else None
        if word.type == "RBRACE":
            opened.pop()
        if not previous:
            gap = ""
        elif word.type == "COMMENT" and "\n" not in gaps[i]:
            gap = "  "
        elif (
            previous.type == "COMMENT"
            or (previous.type == "LBRACE" and i - 1 in tall)
            or (word.type == "RBRACE" and i in tall)
            or (role == LINE and (not opened or opened[-1] in tall))
            or ("\n" in gaps[i] and (role != ARGUMENT or word.type == "COMMENT"))
        ):
            blank = gaps[i].count("\n") > 1 and previous.type != "LBRACE" and word.type != "RBRACE"
            gap = "\n" * (1 + blank) + INDENT * len(opened)
        else:
            gap = _spaces(previous, word, role, latest, gaps[i], known)
            gap += " " * known.padding.get(word.offset, 0) * bool(opened and opened[-1] in tall)
        text += [gap, word.text.lower() if word.offset in known.keywords else word.text]
        if word.type == "LBRACE":
            opened.append(i)
        latest = STATEMENT if word.type == "RBRACE" else latest if role == ARGUMENT else role
    return "".join(text) + "\n" * bool(text)


def _spaces(previous: Token, word: Token, role: int, latest: int, gap: str, known: _Roles) -> str:
    """Two spaces set a statement off from its neighbours."""
    if word.type == "EXACT":
        return " " * (word.offset in known.loose_brackets)
    if previous.type == "LSQB" or word.type in ("CHORD_END", "TIE"):
        return ""
    if not gap and (
        previous.type == word.type == "CHECK" or (previous.type == "EXACT" and word.text[0] == "/")
    ):
        return ""
    if role == ARGUMENT or previous.type in ("LBRACE", "CHECK") or word.type == "CHECK":
        return " "
    return "  " if role != ITEM or (latest != ITEM and word.offset not in known.values) else " "


def format_source(source: Source, report: Report) -> str | None:
    """None if it does not parse. Its includes are read only for the names of their drums."""
    unit = Unit(Report())
    unit.add(source, {})
    tree = parse_words(unit.words[source], source, unit.sounds(), report)
    return None if tree is None or report.failed else lay_out(source, tree)
