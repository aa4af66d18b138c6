"""Lyrics as one stream, for formats that sing one line at a time."""

from __future__ import annotations

from smafc.lower.build import Build
from smafc.score.lyrics import Line, without_doubles
from smafc.score.record import replace


def one_at_a_time(build: Build) -> list[Line]:
    """A line that starts inside another waits for it, or their syllables would interleave."""
    found: list[Line] = []
    for line in without_doubles(build.score.lines):
        if found and line.time < (free := found[-1].syllables[-1].time):
            build.lost(
                line.at,
                "two lines of lyrics at once",
                "this one is shown when the other has been sung",
            )
            line = replace(
                line,
                syllables=[
                    replace(s, time=max(s.time, free), end=max(s.end, free)) for s in line.syllables
                ],
            )
        found.append(line)
    return found
