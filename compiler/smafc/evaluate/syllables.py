"""Splits a line of lyrics into syllables."""

from __future__ import annotations

import re
import unicodedata

from smafc.score.lyrics import Syllable
from smafc.source.diagnostics import Fault
from smafc.source.position import Position
from smafc.source.scripts import HAN, HANGUL, KANA
from smafc.syntax.tree import Token

JOINING = "ぁぃぅぇぉっゃゅょゎゕゖァィゥェォッャュョヮヵヶㇰ-ㇿｧ-ｰー"
ESCAPES = '-_[]"\\” ()'
PIECES = re.compile(
    r"(?P<soft_break>\\\|)|\\\+(?P<glued>\\.|.)|(?P<escape>\\.)|(?P<space>\s+)|(?P<hyphen>-+)|(?P<hold>_)"
    r"|\[(?P<ruby>(?:[^\[\]\\]|\\.)*)\]|(?P<bracket>[\[\]])"
    f"|(?P<joining>[{JOINING}])|(?P<wide>[{KANA}{HAN}{HANGUL}])|(?P<other>.)"
)
HAN_RUN = re.compile(f"[{HAN}ヶ]+")
OPENING = "¿¡"


def split_line(
    word: Token, previous: Syllable | None, short_readings: bool = False
) -> list[Syllable]:
    """`previous` is the last syllable so far, which a leading `_` holds.

    With `short_readings`, a reading is for the last of the kanji before it, and not for them all.
    """
    splitter = _Splitter(previous, short_readings)
    for match in PIECES.finditer(word.text, 1, len(word.text) - 1):
        kind = match.lastgroup or ""
        getattr(splitter, kind)(match[kind], word.at.moved(match.start(), len(match.group())))
    return splitter.finish(word.at)


def whole_line(word: Token) -> Syllable:
    """An unsung line: shown as written, with no syllables to mark."""

    def unescape(match: re.Match[str]) -> str:
        return _unescape(match.group(), word.at.moved(match.start() + 1, len(match.group())))

    text = re.sub(r"\\.", unescape, word.text[1:-1])
    return Syllable(text.strip(), word.at, notes=0)


def _unescape(escape: str, at: Position) -> str:
    character = escape.removeprefix("\\")
    if character not in ESCAPES:
        hint = '\\- \\_ \\[ \\] \\" and \\\\ show that character, and \\| is a soft break'
        raise Fault(at, f'unknown escape "{escape}"', hint)
    return character


class _Splitter:
    """Gathers a line's syllables. It has a method for each named group of PIECES."""

    def __init__(self, previous: Syllable | None, short_readings: bool) -> None:
        self.previous, self.short_readings = previous, short_readings
        self.found: list[Syllable] = []
        self.lead = ""  # punctuation that waits for the next syllable
        self.lead_at: Position | None = None
        self.in_word = False  # Letters go on the last syllable.
        self.touching = False  # Nothing has come between the last syllable and here.
        self.hyphenated = False
        self.joined = 0  # how many of the last syllables have no gap between them

    def start(self, text: str, at: Position) -> None:
        if not self.touching or self.lead:
            self.joined = 0
        self.joined += 1
        self.found.append(Syllable(text, self.lead_at or at, before=self.lead))
        self.lead, self.lead_at, self.touching, self.hyphenated = "", None, True, False

    def append(self, text: str) -> None:
        last = self.found[-1]
        if last.space:
            last.after, last.space = last.after + " ", False
        last.after += text

    def wide(self, text: str, at: Position) -> None:
        self.start(text, at)
        self.in_word = False

    def joining(self, text: str, at: Position) -> None:
        if not self.touching or self.lead:
            self.wide(text, at)
        elif self.found[-1].after or self.found[-1].ruby:
            self.append(text)
        else:
            self.found[-1].text += text

    def other(self, text: str, at: Position) -> None:
        category = unicodedata.category(text)
        if category == "Cc":
            raise Fault(at, "lyrics cannot hold a control character")
        is_letter, is_accent = category.startswith(("L", "N")), category.startswith("M")
        opens = category in ("Ps", "Pi") or text in OPENING
        if is_letter or (is_accent and self.in_word):
            if self.in_word:
                last = self.found[-1]
                last.text, last.after = last.text + last.after + text, ""
            else:
                self.start(text, at)
                self.in_word = True
        elif self.touching and not self.lead and (self.in_word or not opens):
            self.append(text)
        else:
            self.lead, self.lead_at = self.lead + text, self.lead_at or at

    def glued(self, text: str, at: Position) -> None:
        """After \\+ a character stays in the syllable, whatever it is."""
        if len(text) > 1:
            text = _unescape(text, at)
        if self.lead:
            lead, self.lead = self.lead, ""
            self.start(lead + text, at)
        elif not self.touching:
            self.start(text, at)
        elif (last := self.found[-1]).ruby:
            last.after += text
        else:
            last.text, last.after = last.text + last.after + text, ""
        self.in_word, self.joined = False, 0

    def escape(self, text: str, at: Position) -> None:
        self.other(_unescape(text, at), at)

    def gap(self) -> None:
        """Punctuation that stands alone joins the syllable before it."""
        if self.lead and self.found:
            self.append(self.lead)
            self.lead, self.lead_at = "", None
        self.in_word = self.touching = False

    def space(self, text: str, at: Position) -> None:
        self.gap()
        if self.lead:
            self.lead += " "
        elif self.found and not self.hyphenated:
            self.found[-1].space = True

    def hyphen(self, text: str, at: Position) -> None:
        self.gap()
        self.hyphenated = True
        if self.found:
            self.found[-1].space = False

    def hold(self, text: str, at: Position) -> None:
        self.gap()
        last = self.found[-1] if self.found else self.previous
        if not last:
            raise Fault(at, 'this "_" has no syllable before it to hold', "write \\_ to show one")
        last.notes += 1

    def soft_break(self, text: str, at: Position) -> None:
        self.gap()
        if not self.found:
            raise Fault(at, "a soft break goes between two syllables")
        self.found[-1].soft_break = True

    def bracket(self, text: str, at: Position) -> None:
        raise Fault(
            at,
            f'this "{text}" has no partner',
            f"ruby is written 月[つ-き]; write \\{text} to show a bracket",
        )

    def ruby(self, text: str, at: Position) -> None:
        if not self.touching or self.found[-1].ruby or self.found[-1].after or self.lead:
            hint = "ruby follows its text directly: 月[つ-き]; write \\[ and \\] to show brackets"
            raise Fault(at, "this ruby has no text before it", hint)
        reading = text.startswith("(") and text.endswith(")")
        if reading:
            text = text[1:-1]
        if not (reading and self.short_readings):
            self.merge_kanji()
        base = self.found[-1]
        pieces = re.findall(r"(?:[^-_\\]|\\.)+|_", text)
        later_kanji: list[str] = []  # Each takes a piece of the reading.
        if reading and self.joined and len(base.text) > 1:
            # XF gives a reading to one character, so one that cannot be shared out is ruby.
            has_piece_each = len(pieces) - pieces.count("_") == len(base.text)
            reading = has_piece_each and bool(HAN_RUN.fullmatch(base.text))
            if reading:
                base.text, later_kanji = base.text[0], list(base.text[1:])
        for piece in pieces:
            if piece == "_":
                self.found[-1].notes += 1
                continue
            if base.ruby:
                kanji = later_kanji.pop(0) if later_kanji else ""
                self.found.append(Syllable(kanji, base.at if kanji else at))
            self.found[-1].ruby = re.sub(r"\\.", lambda match: _unescape(match.group(), at), piece)
            self.found[-1].reading = reading
        if not base.ruby:
            raise Fault(at, "this ruby is empty", "write \\[ and \\] to show brackets")
        self.in_word, self.joined = False, 0

    def merge_kanji(self) -> None:
        """Ruby or a reading covers all the kanji that run up to it: 今日[きょ-う]."""
        while self.joined > 1 and all(
            HAN_RUN.fullmatch(s.text + s.after) and not s.ruby for s in self.found[-2:]
        ):
            last = self.found.pop()
            self.found[-1].text += last.text
            self.joined -= 1

    def finish(self, at: Position) -> list[Syllable]:
        self.gap()
        if self.lead:  # a line of symbols alone, such as ♪
            self.found.append(Syllable(self.lead.rstrip(), at))
        if self.found:
            self.found[-1].space = not self.hyphenated
        return self.found
