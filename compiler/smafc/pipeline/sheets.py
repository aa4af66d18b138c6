"""A MusicXML score as a source, whose messages name the score's parts and bars."""

from __future__ import annotations

from bisect import bisect_right
from functools import cached_property
from operator import itemgetter
from pathlib import Path

from smafc.evaluate.song import evaluate
from smafc.formats.musicxml.file import read_musicxml
from smafc.score.sheet import place
from smafc.score.song import Score
from smafc.score.time import Time
from smafc.source import files
from smafc.source.diagnostics import Report
from smafc.source.position import Context, Position, Source
from smafc.syntax.includes import parse_all
from smafc.transcribe.song import Transcript, transcribe


def sheet_source(path: Path, data: bytes, context: Context | None, report: Report) -> Source:
    at = Position.whole(Source(str(path), "", context=context))
    transcript = transcribe(read_musicxml(data, at, report), at, report)
    source = files.make_source(transcript.text, str(path), path.parent, context)
    source.name_place = _Places(source.text, transcript).name
    return source


def source_score(source: Source, report: Report) -> Score | None:
    tree = parse_all(source, report)
    return None if tree is None else evaluate(tree, Position(source, 0), report)


class _Places:
    """Finds where in the score a place in its text came from, by the time at which that plays."""

    def __init__(self, text: str, transcript: Transcript) -> None:
        self._source, self._transcript = Source("", text), transcript

    def name(self, at: Position) -> str:
        """By the nearest event on the same line. Empty for a line with none, such as the title."""
        text = self._source.text
        line_start = text.rfind("\n", 0, at.offset) + 1
        line = range(line_start, at.offset + len(at.rest_of_line))
        offsets = [offset for offset in line if offset in self._events]
        if not offsets:
            return ""
        time, name = self._events[min(offsets, key=lambda offset: abs(offset - at.offset))]
        bars = self._transcript.bars
        _, bar = bars[bisect_right(bars, time, key=itemgetter(0)) - 1]
        if part := self._transcript.parts.get(name):
            return place(part, bar)
        return f"bar {bar.number}"

    @cached_property
    def _events(self) -> dict[int, tuple[Time, str]]:
        """The time and the part of each, by its offset. Most builds never need them."""
        score, trial = None, Report()
        with trial.catching():
            score = source_score(self._source, trial)
        if score is None:
            return {}
        found = [(each.at, each.time, "") for each in score.tempos]
        found += [(each.at, each.time, "") for each in score.meters]
        found += [(each.at, each.time, "") for each in score.marks]
        found += [(each.at, each.time, "") for line in score.lines for each in line.syllables]
        for part in score.parts:
            found += [(each.at, each.time, part.name) for each in part.notes]
            found += [(each.at, each.time, part.name) for each in part.settings]
        return {at.offset: (time, name) for at, time, name in found if at.source is self._source}
