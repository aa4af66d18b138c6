"""Lyric events of any dialect to lines of syllables."""

from __future__ import annotations

import re
from bisect import bisect_left

from smafc.score.lyrics import Line, Syllable
from smafc.score.parts import Note
from smafc.score.time import WHOLE, Time
from smafc.source.position import Position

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
LONGEST = WHOLE  # An event says when a syllable starts, and seldom when it ends.


class LyricsReader:
    def __init__(self, dialect: str, at: Position) -> None:
        self.dialect, self.at = dialect, at
        self.lines: list[Line] = []
        self.line = Line([], at, page=True)
        self.syllable: Syllable | None = None  # of the event being read
        self.gloss = ""  # "ruby" or "reading", while one is open
        self.after_return = False

    def change_singer(self, singer: str, time: Time) -> None:
        self.end_line(time)
        self.line.singer = singer

    def end_line(self, time: Time) -> None:
        if self.line.syllables:
            last = self.line.syllables[-1]
            last.end, last.space = time, True
            self.lines.append(self.line)
            self.line = Line([], self.at, singer=self.line.singer)
        self.syllable, self.gloss = None, ""

    def add(self, text: str, time: Time) -> None:
        self.syllable = None
        if (
            self.dialect != "karaoke"
            and text[:1] in OPENING
            and not (self.dialect == "plain" and re.match(r"\\([\\\[\]{}]|[rnt]$|t\S)", text))
        ):
            self.obey(OPENING[text[0]], time)
            text = text[1:]
        for piece in re.findall(r"\\.|." if self.dialect != "soft" else ".", text, re.DOTALL):
            # A line feed alone, after a carriage return alone, ends a page.
            sign = "page" if text == "\n" and self.after_return else SIGNS[self.dialect].get(piece)
            if (sign in ("ruby", "reading") and not self.can_gloss()) or (
                sign == "close" and not self.gloss
            ):
                sign = None
            if sign or (piece.isspace() and not self.gloss):
                self.obey(sign or "space", time)
            elif piece[-1].isprintable():
                self.write(piece[-1], time)
        self.after_return = text == "\r"

    def can_gloss(self) -> bool:
        """Otherwise a bracket is only a bracket, as in [Chorus]."""
        last = self.line.syllables[-1] if self.line.syllables else None
        return bool(last and not self.gloss and not last.space and (last.after or not last.ruby))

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
                self.line.syllables.append(
                    last := Syllable(text, self.at, time=last.time, end=last.time)
                )
            self.syllable = last
        elif self.line.syllables:
            setattr(self.line.syllables[-1], sign, True)

    def write(self, letter: str, time: Time) -> None:
        if not self.syllable:
            self.line.syllables.append(syllable := Syllable("", self.at, time=time, end=time))
            self.syllable = syllable
        syllable, letter = self.syllable, " " * self.syllable.space + letter
        syllable.space = False
        if self.gloss:
            syllable.ruby, syllable.reading = syllable.ruby + letter, self.gloss == "reading"
        elif syllable.ruby:
            syllable.after += letter
        else:
            syllable.text += letter

    def finish(self, end: Time, melody: list[Note]) -> list[Line]:
        """A syllable ends with the last of its notes, where the file names its melody."""
        melody = sorted(melody, key=lambda note: note.time)
        self.end_line(0)
        for line in self.lines:
            if line.singer == "message":
                whole = Syllable(line.shown, self.at, notes=0, time=line.time, end=line.end)
                line.syllables = [whole]
        syllables = [syllable for line in self.lines for syllable in line.syllables]
        for syllable, until in zip(
            syllables, [*(s.time for s in syllables[1:]), end], strict=False
        ):
            if syllable.end <= syllable.time:
                held = syllable.time + (LONGEST // 4 if syllable.space else LONGEST)
                index = bisect_left(melody, until, key=lambda note: note.time)
                if index and melody[index - 1].time >= syllable.time:
                    held = min(melody[index - 1].end, syllable.time + 4 * LONGEST)
                syllable.end = max(min(until, held), syllable.time)
        return self.lines
