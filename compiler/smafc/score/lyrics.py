"""Words, timed to the notes that sing them."""

from __future__ import annotations

from smafc.score.record import record
from smafc.score.time import Time
from smafc.source.position import Position

SINGERS = ["male", "female", "chorus", "solo", "mixed", "spoken", "message"]
UNSUNG = ("spoken", "message")


@record
class Syllable:
    """Shown as before + text + after, with the ruby over `text`.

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
    syllables: list[Syllable]
    at: Position
    part: str = ""
    singer: str = ""
    page: bool = False
    indent: bool = False

    @property
    def time(self) -> Time:
        return self.syllables[0].time

    @property
    def end(self) -> Time:
        return self.syllables[-1].end

    @property
    def shown(self) -> str:
        return "".join(s.shown + " " * s.space for s in self.syllables).rstrip(" ")
