"""Moving a score's events, and keeping only a stretch of them."""

from __future__ import annotations

from collections.abc import Callable
from copy import deepcopy

from smafc.score.marks import Point
from smafc.score.song import Score
from smafc.score.time import Time, last_at_each_time


def retime(score: Score, move: Callable[[Time], Time]) -> None:
    """Move everything but the tempos, the metres and the screen, which counts in milliseconds."""
    for part in score.parts:
        for note in part.notes:
            note.time, note.end = move(note.time), move(note.end)
        part.settings = [setting._replace(time=move(setting.time)) for setting in part.settings]
    score.marks = [mark._replace(time=move(mark.time)) for mark in score.marks]
    score.sections = [
        section._replace(time=move(section.time), end=move(section.end))
        for section in score.sections
    ]
    for syllable in (syllable for line in score.lines for syllable in line.syllables):
        syllable.time, syllable.end = move(syllable.time), move(syllable.end)
    score.length = move(score.length)


def cropped(score: Score) -> Score:
    """As `crop`, but the score is left as it is."""
    copy = deepcopy(score)
    crop(copy)
    return copy


def crop(score: Score) -> None:
    """Keep only what plays between the start and stop points."""
    points = {point.kind: point.time for point in score.marks_of(Point)}
    start, stop = points.get("start", 0), points.get("stop", score.length)
    if points:
        for part in score.parts:
            part.notes = [note for note in part.notes if start <= note.time < stop]
            part.settings = [setting for setting in part.settings if setting.time < stop]
    score.marks = [
        mark for mark in score.marks if not isinstance(mark, Point) and mark.time <= stop
    ]

    def move(time: Time) -> Time:
        return min(max(time, start), stop) - start

    retime(score, move)
    score.tempos = last_at_each_time(
        [tempo._replace(time=move(tempo.time)) for tempo in score.tempos]
    )
    score.meters = last_at_each_time(
        [meter._replace(time=move(meter.time)) for meter in score.meters]
    )
    score.pickup = (score.pickup - start) % score.meters[0].bar_length if score.meters else 0
    score.forget_maps()
