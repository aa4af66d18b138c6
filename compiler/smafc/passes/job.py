"""What a back end is given, and what it gives back."""

from __future__ import annotations

from typing import NamedTuple

from smafc.score.song import Score
from smafc.source.diagnostics import Report
from smafc.source.position import Position

Files = dict[str, bytes]  # by suffix; the main file's is empty


class Job(NamedTuple):
    """Back ends leave the score as it is, because one score may be built for several targets."""

    score: Score
    target: str
    report: Report
    optimize: bool = True

    def lost(self, at: Position, what: str, hint: str = "") -> None:
        self.report.lost(at, self.target, what, hint)
