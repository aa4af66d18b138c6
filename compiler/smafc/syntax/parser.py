"""Text to a syntax tree. After a slip it carries on, so that one run finds them all."""

from __future__ import annotations

import re

from smafc.source.diagnostics import Report
from smafc.source.position import Source
from smafc.syntax import errors
from smafc.syntax.automaton import Automaton
from smafc.syntax.tables import END
from smafc.syntax.tree import Node, Statement, Token, part_at_comma
from smafc.syntax.usage import USAGE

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
NOTES = frozenset(["NOTE", "WORD", "CHECK", "TIE", "EXACT"])
PAIRED = frozenset(["STRING", "EXACT", "LBRACE", "RBRACE"])
DECLARATIONS = ("part", "pattern", "section", "drum", "voice", "sample", "image", "bitmap", "style")
SOUND_DECLARATIONS = ("DRUM", "SAMPLE")
UNITS = ("BAR", "BARS", "BEAT", "BEATS")
FOREIGN_COMMENT = re.compile(r"#|;|%|/\*")


def sound_names(words: list[Token]) -> set[str]:
    """The drums and samples that a text declares. Among notes they win over keywords."""
    return {
        words[i].text.lower()
        for i, word in enumerate(words[:-1], 1)
        if word.type in SOUND_DECLARATIONS
    }


def parse_words(
    words: list[Token], source: Source, sounds: set[str], report: Report
) -> list[Node] | None:
    """None if a slip has left too little to judge the rest by."""
    if not errors.check_pairs([word for word in words if word.type in PAIRED], words, report):
        return None
    return _Parser([*words, Token(END, "", source, len(source.text))], sounds, report).run()


class _Parser:
    """Feeds the automaton, choosing between keyword and name by what it can take next."""

    def __init__(self, words: list[Token], sounds: set[str], report: Report) -> None:
        self.words, self.sound_names, self.report = words, sounds, report
        self.automaton = Automaton(report)
        self.accepts = self.automaton.accepts
        self.statement = words[0]  # the keyword of the latest statement
        self.sound = True  # Nothing that other statements refer to has been dropped.

    def run(self) -> list[Node] | None:
        index, words = 0, self.words
        while True:
            word = self.classify(index)
            if self.report.full:
                return None
            if not self.accepts(word.type) or self.is_foreign(word):
                index = self.recover(index, word)
                continue
            among_notes = word.type in NOTES and self.accepts("LSQB")
            self.automaton.feed(word)
            index += 1
            if word.type == END:
                return self.automaton.body(self.automaton.nodes) if self.sound else None
            if among_notes:
                index = self.take_notes(index)
            elif word.type == "AT":
                words[index : index + 3] = part_at_comma(words[index : index + 3])
            elif word.type not in PLAIN and word.text.lower() in USAGE:
                self.statement = word

    def take_notes(self, start: int) -> int:
        """Most of a song is runs of notes, each of which leaves the automaton as the first did."""
        end, words = start, self.words
        while (kind := words[end].type) in NOTES and (
            kind != "WORD" or words[end].text[0].isalpha()
        ):
            end += 1
        self.automaton.nodes += words[start:end]
        return end

    def place(self) -> str:
        if self.accepts("TEMPO"):
            return "top" if self.accepts("PART") else "music" if self.accepts("TIE") else "section"
        return ""

    def classify(self, index: int) -> Token:
        word = self.words[index]
        if word.type in PLAIN or word.type == END:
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
            # A statement that lacks a value must not take the next one's keyword for it.
            following = self.words[index + 1].type
            then = [following] * (following in PLAIN and word.text.lower() in USAGE)
            is_name = not place and not self.accepts(word.type) and self.accepts("WORD", *then)
        return word._replace(type="WORD") if is_name else word

    def is_foreign(self, word: Token) -> bool:
        """Another language's comment, or its = before a value."""
        if word.text == "=":
            return not self.place()
        return word.type == "WORD" and bool(FOREIGN_COMMENT.match(word.text) and self.place())

    def recover(self, index: int, word: Token) -> int:
        """Report the slip, drop the unfinished statement, and say which word comes next."""
        dropped: list[Token | Statement] = []
        while not (self.accepts("RBRACE") or self.accepts(END)):
            dropped = self.automaton.drop() + dropped
        place, first = self.place(), dropped[0] if dropped else None
        if isinstance(first, Token) and first.type in ("WORD", "NOTE", "LSQB"):
            errors.stray(first, word, place, self.statement, self.report)
        elif dropped:
            errors.unfinished(self.statement, word, self.report)
            self.sound &= self.statement.text.lower() not in DECLARATIONS
        elif FOREIGN_COMMENT.match(word.text):
            self.report.error(word.at, f'"{word.text[0]}" does not start a comment', "write //")
            return self.skip(index + 1, comment=True)
        elif place == "section" and word.type == "LBRACE" and self.words[index - 1].type == "WORD":
            errors.incomplete(self.statement, self.report)  # It took the part's name for a value.
            index = self.skip_block(index)
        elif place == "music" and errors.misspelt(self.words[index - 1], word, self.report):
            index += 1
        else:
            errors.stray(word, self.words[index + 1], place, self.statement, self.report)
            index = self.skip_block(index) if word.type == "LBRACE" else index + 1
        if place == "music":
            self.automaton.feed(word.piece("WORD", "", 0))  # The timing is unsure from here.
        return self.skip(index)

    def skip(self, index: int, comment: bool = False) -> int:
        """Pass over the rest of a broken statement, which ends with its line at the latest."""
        while (word := self.words[index]).type not in ("RBRACE", END):
            same_line = "\n" not in word.source.text[self.words[index - 1].offset : word.offset]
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
