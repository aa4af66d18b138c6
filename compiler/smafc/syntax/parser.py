"""Text to a syntax tree. After an error it carries on, so that one run finds them all."""

from __future__ import annotations

import re

from smafc.source.diagnostics import Report
from smafc.source.lazy import lazy
from smafc.source.position import Source
from smafc.syntax import errors, postlexer
from smafc.syntax.automaton import Automaton
from smafc.syntax.tables import END, NOTES, PLAIN
from smafc.syntax.tree import Node, Statement, Token
from smafc.syntax.usage import USAGE

PAIRED = frozenset(["STRING", "EXACT", "LBRACE", "RBRACE"])
DECLARATIONS = ("part", "pattern", "section", "drum", "voice", "sample", "image", "bitmap", "style")
NUMBERED = ("REPEAT", "ENDING", "TRANSPOSE", "PLAYING")
FOREIGN_COMMENT = re.compile(r"#|;|%|/\*")

_other_notation = lazy("smafc.syntax.other_notations:recognise")


def parse_words(
    words: list[Token], source: Source, sounds: set[str], report: Report
) -> list[Node] | None:
    """None if an error has left too little to judge the rest by."""
    tree = None
    if errors.check_pairs([word for word in words if word.type in PAIRED], words, report):
        tree = Parser([*words, Token(END, "", source, len(source.text))], sounds, report).run()
    if report.has_errors_in(source.name) and (fault := _other_notation(source)):
        report.withdraw(source.name)
        report.fault(fault)
        return None
    return tree


class Parser:
    """Feeds the words of one file to the automaton, and recovers from those that it refuses."""

    def __init__(self, words: list[Token], sounds: set[str], report: Report) -> None:
        self.words, self.sounds, self.report = words, sounds, report
        self.automaton = Automaton(report)
        self.accepts = self.automaton.accepts
        self.statement = words[0]  # the keyword of the latest statement
        self.lost_declaration = False  # Something that other statements may name was dropped.

    def run(self) -> list[Node] | None:
        index = 0
        while not self.report.full:
            word = self.word_at(index)
            if not self.accepts(word.type) or self.is_foreign(word):
                index = self.recover(index, word)
                continue
            among_notes = word.type in NOTES and self.accepts("LSQB")
            self.automaton.feed(word)
            index += 1
            if among_notes:
                index = self.take_notes(index)
            elif word.type == END:
                if self.lost_declaration:
                    break
                return self.automaton.body(self.automaton.nodes)
            elif word.type == "AT":
                postlexer.part_coordinates(self.words, index)
            elif word.type not in PLAIN and word.text.lower() in USAGE:
                self.statement = word
        return None

    def take_notes(self, start: int) -> int:
        """Most of a song is runs of notes, each of which leaves the automaton as the first did.

        A WORD that starts with no letter ends the run, since it may be a foreign comment.
        """
        end, words = start, self.words
        while (kind := words[end].type) in NOTES and (
            kind != "WORD" or words[end].text[0].isalpha()
        ):
            end += 1
        self.automaton.nodes += words[start:end]
        return end

    def place(self) -> postlexer.Place | None:
        return postlexer.place(self.accepts)

    def word_at(self, index: int) -> Token:
        """A keyword that stands as a name becomes a WORD."""
        word = self.words[index]
        if word.type in PLAIN or word.type == END:
            return word
        if postlexer.is_name(
            self.words, index, self.accepts, self.sounds
        ) or self.only_fits_as_name(index):
            return word._replace(type="WORD")
        return word

    def only_fits_as_name(self, index: int) -> bool:
        """The grammar's rule `keyword`, which the tables leave out."""
        keyword = self.words[index]
        following = self.words[index + 1].type
        if self.accepts(keyword.type):
            # Among names, as in arrange { }, only its number makes it the keyword.
            lacks_number = keyword.type in NUMBERED and following not in ("NUMBER", "LBRACE")
            return lacks_number and not self.place() and not self.accepts(keyword.type, "WORD")
        if self.place():
            return False
        if following in PLAIN and keyword.text.lower() in USAGE:
            # If it is an error either way, blame the statement that lacks a value, not the next.
            return self.accepts("WORD", following)
        return self.accepts("WORD")

    def is_foreign(self, word: Token) -> bool:
        """Another language's comment, or its = before a value."""
        if word.text == "=":
            return not self.place() or self.statement.type == "TEMPO"
        return word.type == "WORD" and bool(FOREIGN_COMMENT.match(word.text) and self.place())

    def recover(self, index: int, word: Token) -> int:
        """Report the error, drop the unfinished statement, and say which word comes next."""
        dropped = self.drop_unfinished()
        place, previous = self.place(), self.words[index - 1]
        if isinstance(dropped, Token) and dropped.type in ("WORD", "NOTE", "LSQB"):
            errors.stray(dropped, word, place, self.statement, self.report)
        elif dropped and not place and self.accepts("TRANSPOSE"):
            errors.unfinished_in_arrange(self.statement, self.report)
        elif dropped:
            errors.unfinished(self.statement, word, self.report)
            if self.statement.text.lower() in DECLARATIONS:
                self.lost_declaration = True
        elif FOREIGN_COMMENT.match(word.text):
            self.report.error(word.at, f'"{word.text[0]}" does not start a comment', "write //")
            return self.skip(index + 1, comment=True)
        elif place == "section" and word.type == "LBRACE" and previous.type == "WORD":
            errors.incomplete(self.statement, self.report)  # It took the part's name for a value.
            index = self.skip_block(index)
        elif place == "top" and word.type == "LBRACE" and self.words[index - 2].type == "TRANSPOSE":
            errors.transposed_block(self.words[index - 2], self.report)
            index = self.skip_block(index)
        elif place == "music" and errors.misspelt(previous, word, self.report):
            index += 1
        else:
            errors.stray(word, self.words[index + 1], place, self.statement, self.report)
            index = self.skip_word(index)
        if place == "music":
            self.automaton.feed(word.piece("WORD", "", 0))  # The timing is unsure from here.
        return self.skip(index)

    def drop_unfinished(self) -> Token | Statement | None:
        """Go back to where a block or the file could end. Returns the first thing dropped."""
        dropped: list[Token | Statement] = []
        while not (self.accepts("RBRACE") or self.accepts(END)):
            dropped = self.automaton.drop() + dropped
        return next(iter(dropped), None)

    def skip(self, index: int, comment: bool = False) -> int:
        """Pass over the rest of a broken statement, which ends with its line at the latest."""
        while (word := self.words[index]).type not in ("RBRACE", END):
            same_line = "\n" not in word.source.text[self.words[index - 1].offset : word.offset]
            if not same_line or (not comment and self.accepts(self.word_at(index).type)):
                break
            index = self.skip_word(index)
        return index

    def skip_word(self, index: int) -> int:
        """A brace takes its whole block with it."""
        if self.words[index].type == "LBRACE":
            return self.skip_block(index)
        return index + 1

    def skip_block(self, index: int) -> int:
        self.lost_declaration = True
        depth = 1
        while depth:
            index += 1
            depth += {"LBRACE": 1, "RBRACE": -1}.get(self.words[index].type, 0)
        return index + 1
