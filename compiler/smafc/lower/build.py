"""What a back end is given, and what it gives back."""

from __future__ import annotations

from collections.abc import Callable
from typing import Literal

from smafc.score.record import record
from smafc.score.song import Score
from smafc.source.diagnostics import Report
from smafc.source.position import Position
from smafc.source.tuples import NamedTuple

Files = dict[str, bytes]  # by suffix
MAIN_FILE = ""  # the key of the file that was asked for; the others go beside it
EXACT_MS = 2  # An event that moves no further than this counts as exact.


@record
class Target:
    """A kind of file that can be built, and what it can do. pipeline/targets.py lists them."""

    name: str
    suffix: str
    description: str
    format: Literal["smaf", "midi"]
    back_end: Callable[[Build], Files]
    marks: frozenset[type]  # the kinds that it carries; any other is reported as lost
    obeys_start_and_stop: bool = False  # Its players keep to the start and stop points.
    can_shrink: bool = False  # Coarser timing or lower sample rates make it smaller.
    xf_messages: bool = False  # It has XF's headers, style messages and character sets.
    sings_text_events: bool = False  # Its players take every text event for words.

    def __str__(self) -> str:
        return self.name


class Build(NamedTuple):
    """One score on its way to one target.

    Back ends leave the score as it is, because it may be built for several targets.
    """

    score: Score
    target: Target
    report: Report
    passes: frozenset[str] = frozenset()  # the names of the optimiser's passes that are on
    tolerance: float = EXACT_MS  # how far an event may move, in ms
    max_bytes: int | None = None  # If it is given, the caller sees to the size.
    highest_rate: int | None = None  # of any sample, in Hz

    def lost(self, at: Position, what: str, hint: str = "") -> None:
        self.report.lost(at, self.target.name, what, hint)
