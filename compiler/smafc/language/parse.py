"""Text to a syntax tree. After a slip it carries on, so that one run finds them all."""

from __future__ import annotations

import re
from functools import cache
from typing import TYPE_CHECKING, Any

from smafc.language import slips
from smafc.language.syntax import Node, Placed, Statement, Word, part_at_comma
from smafc.language.usage import USAGE
from smafc.source.diagnostics import Report
from smafc.source.library import cache_folder, shipped
from smafc.source.position import Position, Source

if TYPE_CHECKING:
    from lark import Lark

PLAIN = frozenset(
    [
        "WORD",
        "NOTE",
        "NUMBER",
        "STRING",
        "EXACT",
        "TIE",
        "CHECK",
        "CHORD_END",
        "LSQB",
        "LBRACE",
        "RBRACE",
    ]
)
DECLARATIONS = ("part", "pattern", "section", "drum", "voice", "sample", "image", "bitmap", "style")
SOUND_DECLARATIONS = ("DRUM", "SAMPLE")
UNITS = ("BAR", "BARS", "BEAT", "BEATS")
FOREIGN_COMMENT = re.compile(r"#|;|%|/\*")


@cache
def grammar() -> Lark:
    from lark import Lark

    folder = cache_folder()
    return Lark(
        shipped("grammar", "song.lark").read_text("utf-8"),
        parser="lalr",
        lexer="basic",
        keep_all_tokens=True,
        maybe_placeholders=False,
        cache=str(folder / "grammar.pickle") if folder else False,
    )


def parse(source: Source, report: Report) -> list[Node] | None:
    """None if a slip has left too little to judge the rest by."""
    words = [
        Word(t.type, t.value, Position(source, t.start_pos or 0))
        for t in grammar().lex(source.text)
    ]
    if not slips.check_pairs(words, report):
        return None
    return _Parser([*words, Word("$END", "", Position(source, len(source.text)))], report).run()


class _Parser:
    """Feeds lark's LALR parser, choosing between keyword and name by what it can take next."""

    def __init__(self, words: list[Word], report: Report) -> None:
        self.words, self.report = words, report
        self.state: Any = grammar().parse_interactive("").parser_state
        self.statement = words[0]  # the keyword of the latest statement
        self.sound = True  # Nothing that other statements refer to has been dropped.
        self.sound_names = {
            words[i + 1].text.lower() for i, w in enumerate(words) if w.type in SOUND_DECLARATIONS
        }

    def run(self) -> list[Node] | None:
        index, previous = 0, ""
        while True:
            word = self.words[index]
            # Most of a song is notes, and a note may follow a note that did not name something.
            if not (word.type == previous == "NOTE"):
                word = self.classify(index)
                if not self.accepts(word.type) or self.is_foreign_comment(word):
                    index, previous = self.recover(index, word), ""
                    continue
                previous = "NOTE" if word.type == "NOTE" and self.accepts("TIE") else ""
                if word.type == "$END":
                    tree = self.state.feed_token(word, is_end=True)
                    return _nodes(tree.children, self.report) if self.sound else None
                if word.type not in PLAIN and word.text.lower() in USAGE:
                    self.statement = word
                if word.type == "AT":
                    self.words[index + 1 : index + 4] = part_at_comma(
                        self.words[index + 1 : index + 4]
                    )
            self.state.feed_token(word)
            index += 1

    def accepts(self, *types: str) -> bool:
        """Try terminals on a copy of the stack: LALR tables alone say yes too often."""
        from lark.parsers.lalr_analysis import Shift

        table, stack = self.state.parse_conf.states, list(self.state.state_stack)
        for kind in types:
            while True:
                if kind == "$END" and stack[-1] == self.state.parse_conf.end_state:
                    return True
                action, next_or_rule = table[stack[-1]].get(kind, (None, None))
                if action is None:
                    return False
                if action is Shift:
                    stack.append(next_or_rule)
                    break
                del stack[len(stack) - len(next_or_rule.expansion) :]
                stack.append(table[stack[-1]][next_or_rule.origin.name][1])
        return True

    def place(self) -> str:
        if self.accepts("TEMPO"):
            return "top" if self.accepts("PART") else "music" if self.accepts("TIE") else "section"
        return ""

    def classify(self, index: int) -> Word:
        word = self.words[index]
        if word.type in PLAIN or word.type == "$END":
            return word
        place = self.place()
        if (
            word.type in UNITS
            and self.words[index - 1].type == "NUMBER"
            and self.words[index - 1].text[-1].isalpha()
        ):
            is_name = True  # for 400ms  beat { kick }
        elif place == "section":
            is_name = self.words[index + 1].type == "LBRACE" and not self.accepts(
                word.type, "LBRACE"
            )
        elif place == "music":
            is_name = word.text.lower() in self.sound_names
        else:
            is_name = not place and not self.accepts(word.type) and self.accepts("WORD")
        return word._replace(type="WORD") if is_name else word

    def is_foreign_comment(self, word: Word) -> bool:
        return word.type == "WORD" and bool(FOREIGN_COMMENT.match(word.text) and self.place())

    def recover(self, index: int, word: Word) -> int:
        """Report the slip, drop the unfinished statement, and say which word comes next."""
        dropped = []
        while not (self.accepts("RBRACE") or self.accepts("$END")):
            self.state.state_stack.pop()
            dropped.append(self.state.value_stack.pop())
        place, first = self.place(), dropped[-1] if dropped else None
        if isinstance(first, Word) and first.type in ("WORD", "NOTE", "LSQB"):
            slips.stray(first, word, place, self.statement, self.report)
        elif dropped:
            slips.unfinished(self.statement, word, self.report)
            self.sound &= self.statement.text.lower() not in DECLARATIONS
        elif FOREIGN_COMMENT.match(word.text):
            self.report.error(word.at, f'"{word.text[0]}" does not start a comment', "write //")
            return self.skip(index + 1, comment=True)
        elif place == "music" and slips.misspelt(self.words[index - 1], word, self.report):
            index += 1
        else:
            slips.stray(word, self.words[index + 1], place, self.statement, self.report)
            index = self.skip_block(index) if word.type == "LBRACE" else index + 1
        if place == "music":
            self.state.feed_token(Word("WORD", "", word.at))  # The timing is unsure from here.
        return self.skip(index)

    def skip(self, index: int, comment: bool = False) -> int:
        """Pass over the rest of a broken statement, which ends with its line at the latest."""
        while (word := self.words[index]).type not in ("RBRACE", "$END"):
            same_line = (
                "\n" not in word.at.source.text[self.words[index - 1].at.offset : word.at.offset]
            )
            if not same_line or (not comment and self.accepts(self.classify(index).type)):
                break
            index = self.skip_block(index) if word.type == "LBRACE" else index + 1
        return index

    def skip_block(self, index: int) -> int:
        self.sound, depth = False, 1
        while depth:
            index += 1
            depth += {"LBRACE": 1, "RBRACE": -1}.get(self.words[index].type, 0)
        return index + 1


def _nodes(children: list[Any], report: Report) -> list[Node]:
    nodes: list[Node] = []
    for child in children:
        if not isinstance(child, Word):
            nodes.append(_statement(child, report))
        elif child.type != "EXACT":
            nodes.append(child)
        elif nodes and not isinstance(nodes[-1], Placed):
            nodes[-1] = Placed(nodes[-1], child)
        else:
            report.error(child.at, "round brackets belong after a note", "for example: c8(+10ms)")
    return nodes


def _statement(tree: Any, report: Report) -> Statement:
    kind, words = str(tree.data), tree.children
    if words[-1].type not in ("RBRACE", "CHORD_END"):
        return Statement(kind, words[0], words[1:], [], None)
    opening = next(i for i, word in enumerate(words) if word.type in ("LBRACE", "LSQB"))
    return Statement(
        kind, words[0], words[1:opening], _nodes(words[opening + 1 : -1], report), words[-1]
    )
