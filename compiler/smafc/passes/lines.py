"""Lyrics as one stream, for formats that sing one line at a time."""

from __future__ import annotations

from smafc.passes.job import Job
from smafc.score.lyrics import Line
from smafc.score.record import replace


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


def one_at_a_time(job: Job) -> list[Line]:
    """A line that starts inside another waits for it, or their syllables would interleave."""
    found: list[Line] = []
    for line in without_doubles(job.score.lines):
        if found and line.time < (free := found[-1].syllables[-1].time):
            job.lost(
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
