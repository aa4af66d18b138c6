"""Words, timed to the notes that sing them."""

from __future__ import annotations

from smafc.score.parts import Note
from smafc.score.record import record, replace
from smafc.score.time import Bars, Time
from smafc.source.position import Position

SINGERS = ["male", "female", "chorus", "solo", "mixed", "spoken", "message"]
UNSUNG = ("spoken", "message")


@record
class Syllable:
    """What is sung to one or more notes.

    It is shown as before + text + after, with the ruby over `text`.

    A syllable with ruby and no text carries on the ruby of the one before it.
    """

    text: str
    at: Position
    before: str = ""
    after: str = ""
    ruby: str = ""
    reading: bool = False  # The ruby is a reading, which a player may leave out.
    space: bool = False  # A word ends here.
    soft_break: bool = False  # A narrow screen may break the line here.
    notes: int = 1
    time: Time = 0
    end: Time = 0

    @property
    def shown(self) -> str:
        return self.before + self.text + self.after


@record
class Line:
    """A line of words, and the part that sings it."""

    syllables: list[Syllable]
    at: Position
    part: str = ""
    singer: str = ""
    page: bool = False
    indent: bool = False
    continues: bool = False  # As written, it is the rest of the part's line before.
    charset: str = ""  # XF's symbol of its character set, if that is not simply the song's

    @property
    def time(self) -> Time:
        return self.syllables[0].time

    @property
    def end(self) -> Time:
        return self.syllables[-1].end

    @property
    def shown(self) -> str:
        texts = (f"{s.shown} " if s.space else s.shown for s in self.syllables)
        return "".join(texts).rstrip(" ")


@record
class Underlay:
    """One playing of a lyrics block and the notes that it is for, whether or not they match."""

    at: Position
    part: str
    lines: list[Line]
    notes: list[Note]
    bars: Bars


def notes_needed(lines: list[Line]) -> int:
    return sum(syllable.notes for line in lines for syllable in line.syllables)


def without_doubles(lines: list[Line]) -> list[Line]:
    """Two parts that sing the same words at the same times make one line."""
    found: list[Line] = []
    for line in lines:
        if found and found[-1].part != line.part and _sound(found[-1]) == _sound(line):
            singer = line.singer if line.singer == found[-1].singer else "mixed"
            found[-1] = replace(found[-1], singer=singer, page=line.page or found[-1].page)
        else:
            found.append(line)
    return found


def _sound(line: Line) -> list[object]:
    return [(syllable.time, syllable.shown, syllable.ruby) for syllable in line.syllables]


def is_lettering(character: str) -> bool:
    """Whether a syllable may hold it. A soft hyphen and the joiners are unseen spelling."""
    return character.isprintable() or character in "\u00ad\u200c\u200d"
