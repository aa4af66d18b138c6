"""What a back end is given, and what it gives back."""

from __future__ import annotations

from typing import NamedTuple

from smafc.score.song import Score
from smafc.source.diagnostics import Report
from smafc.source.position import Position

Files = dict[str, bytes]  # by suffix; the main file's is empty
EXACT_MS = 2
# The optimiser. docs/size.md says what each pass does.
PASSES = [
    "time_base",
    "overridden_controllers",
    "thin_ramps",
    "redundant_controllers",
    "remembered_velocity",
    "event_order",
    "short_forms",
    "octave_shifts",
    "subsequences",
    "huffman",
    "gate_rounding",
    "velocity_bytes",
]


class Build(NamedTuple):
    """Back ends leave the score as it is, because one score may be built for several targets."""

    score: Score
    target: str
    report: Report
    passes: frozenset[str] = frozenset(PASSES)
    tolerance: float = EXACT_MS  # how far an event may move, in ms
    max_bytes: int | None = None  # If it is given, the caller sees to the size.
    highest_rate: int = 0  # of any sample

    def lost(self, at: Position, what: str, hint: str = "") -> None:
        self.report.lost(at, self.target, what, hint)
