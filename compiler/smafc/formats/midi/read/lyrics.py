"""Lyric events of any dialect to lines of syllables."""

from __future__ import annotations

import re
from bisect import bisect_left

from smafc.formats.midi.read.messages import Message
from smafc.formats.midi.xf import INDENT, LONG_NOTE
from smafc.score.lyrics import Line, Syllable, is_lettering
from smafc.score.parts import Note
from smafc.score.time import QUARTER, WHOLE, Time
from smafc.source.position import Position
from smafc.source.tuples import NamedTuple

# What each sign does. A plain lyric event often borrows Soft Karaoke's signs at its start.
COMMON = {"\r": "line", "\n": "line"}
SIGNS = {
    "karaoke": (
        COMMON
        | {
            "/": "line",
            "<": "page",
            ">": "indent",
            "%": "soft_break",
            "^": "space",
            "[": "ruby",
            "(": "reading",
            "]": "close",
            ")": "close",
        }
    ),
    "plain": COMMON | {"\\r": "line", "\\n": "page", "\\t": "indent", "[": "ruby", "]": "close"},
    "soft": COMMON,
}
OPENING = {"/": "line", "\\": "page"}
PLAIN_ESCAPE = re.compile(r"\\([\\\[\]{}]|[rnt]$|t\S)")
LONGEST = WHOLE  # An event says when a syllable starts, and seldom when it ends.
EARLY = QUARTER // 16  # A note that is played by hand may come before its syllable.
UNKNOWN = 0  # as the end of a syllable


class LyricEvent(NamedTuple):
    """A text event that may be sung."""

    message: Message
    order: int  # its place among the events of all tracks
    time: Time
    text: str
    opens_line: bool = False  # It starts a line, though no sign says so.


def letters_of(text: str) -> str:
    """Without spaces, signs or capitals, for comparing words."""
    return re.sub(r"[\W_]", "", text.casefold())


class LyricsReader:
    """Builds lines from lyric events, given in order. The dialect is one of SIGNS."""

    def __init__(self, dialect: str, at: Position) -> None:
        self.dialect, self.at = dialect, at
        self.lines: list[Line] = []
        self.line = Line([], at)
        self.syllable: Syllable | None = None  # of the event being read
        self.gloss = ""  # "ruby" or "reading", while one is open
        self.after_return = False
        self.breaks_for_charset = False  # It has added a line break.

    def change_singer(self, singer: str, time: Time) -> None:
        self.end_line(time)
        self.line.singer = singer

    def end_line(self, time: Time) -> None:
        if self.line.syllables:
            last = self.line.syllables[-1]
            last.end, last.space = time, True
            self.lines.append(self.line)
            self.line = Line([], self.at, singer=self.line.singer, charset=self.line.charset)
        self.syllable, self.gloss = None, ""

    def add(self, event: LyricEvent) -> None:
        text, time = event.text, event.time
        self.syllable = None
        # A break that comes with the next words does not say when the last ones end.
        if event.opens_line:
            self.end_line(UNKNOWN)
        self.follow_charset(event)
        escaped = self.dialect == "plain" and PLAIN_ESCAPE.match(text)
        if self.dialect != "karaoke" and text[:1] in OPENING and not escaped:
            self.obey(OPENING[text[:1]], UNKNOWN if text[1:] else time)
            text = text[1:]
        starts_line = not self.line.syllables and bool(text.strip())
        if self.dialect != "karaoke" and starts_line and text.startswith(INDENT):
            self.obey("indent", time)
        # A line feed alone, after a carriage return alone, ends a page.
        ends_page = text == "\n" and self.after_return
        pattern = "." if self.dialect == "soft" else r"\\.|."
        for piece in re.findall(pattern, text, re.DOTALL):
            letter = piece[-1]  # without its backslash
            if ends_page:
                self.obey("page", time)
            elif sign := self.sign_of(piece):
                self.obey(sign, time)
            elif is_lettering(letter):
                self.write(letter, time)
        self.after_return = text == "\r"

    def follow_charset(self, event: LyricEvent) -> None:
        """A line has one character set, so words that need two make two lines."""
        charset = event.message.charset
        if charset == self.line.charset or (self.line.syllables and event.text.isascii()):
            return
        if not all((s.shown + s.ruby).isascii() for s in self.line.syllables):
            self.end_line(UNKNOWN)
            self.breaks_for_charset = True
        self.line.charset = charset

    def sign_of(self, piece: str) -> str | None:
        """What a character does here, or None if it is only text."""
        sign = SIGNS[self.dialect].get(piece)
        if sign in ("ruby", "reading") and not self.can_gloss():
            return None
        if sign == "close" and not self.gloss:
            return None
        if not sign and piece.isspace() and not self.gloss:
            return "space"
        return sign

    def can_gloss(self) -> bool:
        """Otherwise a bracket is only a bracket, as in [Chorus]."""
        if self.gloss or not self.line.syllables:
            return False
        last = self.line.syllables[-1]
        return not last.space and bool(last.after or not last.ruby)

    def obey(self, sign: str, time: Time) -> None:
        if sign in ("line", "page"):
            self.end_line(time)
            self.line.page |= sign == "page"
        elif sign == "indent":
            self.line.indent = True
        elif sign in ("ruby", "reading", "close"):
            self.gloss = "" if sign == "close" else sign
            last = self.line.syllables[-1]
            if self.gloss and last.ruby:  # a second gloss in one event
                text, last.after = last.after, ""
                last = Syllable(text, self.at, time=last.time, end=last.time)
                self.line.syllables.append(last)
            self.syllable = last
        elif sign == "space" and self.line.syllables:
            self.line.syllables[-1].space = True
        elif sign == "soft_break" and self.line.syllables:
            self.line.syllables[-1].soft_break = True

    def write(self, letter: str, time: Time) -> None:
        if not self.syllable:
            self.syllable = Syllable("", self.at, time=time, end=time)
            self.line.syllables.append(self.syllable)
        syllable = self.syllable
        if syllable.space:  # The event goes on, so the space is inside the syllable.
            letter = " " + letter
            syllable.space = False
        if self.gloss:
            syllable.ruby += letter
            syllable.reading = self.gloss == "reading"
        elif syllable.ruby:
            syllable.after += letter
        else:
            syllable.text += letter

    def finish(self) -> list[Line]:
        self.end_line(UNKNOWN)
        for line in self.lines:
            if line.singer == "message":
                whole = Syllable(line.shown, self.at, notes=0, time=line.time, end=line.end)
                line.syllables = [whole]
        return self.lines


def end_syllables(lines: list[Line], notes: dict[str, list[Note]], end: Time, xf: bool) -> None:
    """A syllable ends with the last of its notes. `notes` are those of each part, by its name.

    In `xf` a break would mark the end of a long last syllable, so one with none has a single note.
    """
    lasts = {id(line.syllables[-1]) for line in lines if xf and line.singer != "message"}
    sung = [(syllable, notes.get(line.part, [])) for line in lines for syllable in line.syllables]
    next_starts = [*(syllable.time for syllable, _ in sung[1:]), end]
    for (syllable, tune), until in zip(sung, next_starts, strict=False):
        if syllable.end <= syllable.time:
            syllable.end = max(min(until, _held_until(syllable, tune, until)), syllable.time)
            if id(syllable) in lasts and syllable.end - syllable.time >= LONG_NOTE:
                first_note_end = _held_until(syllable, tune, syllable.time + 2 * EARLY)
                syllable.end = min(syllable.end, first_note_end)


def _held_until(syllable: Syllable, tune: list[Note], until: Time) -> Time:
    """Its notes stop at the next syllable, and at a rest, after which the tune has no words."""
    words = len(syllable.shown.split())
    first = bisect_left(tune, syllable.time - EARLY, key=lambda note: note.time)
    last = bisect_left(tune, until - EARLY, key=lambda note: note.time)
    held = syllable.time
    for note in tune[first:last]:
        if note.time >= held + QUARTER:
            break
        held = max(held, note.end)
    if held > syllable.time:
        return min(held, syllable.time + 4 * LONGEST)
    return syllable.time + (max(words, 1) * QUARTER if syllable.space else LONGEST)
