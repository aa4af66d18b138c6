"""Lyrics as one stream, for formats that sing one line at a time."""

from __future__ import annotations

from smafc.lower.build import Build
from smafc.score.lyrics import Line, without_doubles
from smafc.score.record import replace
from smafc.score.time import Time


def one_at_a_time(build: Build) -> list[Line]:
    """A line that starts inside another waits for it, or their syllables would interleave."""
    found: list[Line] = []
    for line in without_doubles(build.score.lines):
        free = found[-1].syllables[-1].time if found else line.time
        if line.time < free:
            hint = "this one is shown when the other has been sung"
            build.lost(line.at, "two lines of lyrics at once", hint)
            line = _delayed(line, free)
        found.append(line)
    return found


def _delayed(line: Line, until: Time) -> Line:
    syllables = [
        replace(syllable, time=max(syllable.time, until), end=max(syllable.end, until))
        for syllable in line.syllables
    ]
    return replace(line, syllables=syllables)
