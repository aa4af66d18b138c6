"""The words that a ringtone's screen shows, for the formats of timed words."""

from __future__ import annotations

import re

from smafc.score.graphics import Display, Wipe, WipeLetters, Words
from smafc.score.lyrics import Line, Syllable
from smafc.score.record import replace
from smafc.score.song import Score
from smafc.score.time import Time, divide
from smafc.source.diagnostics import Report
from smafc.tidy.karaoke import recover_lyrics


def screen_lyrics(score: Score, report: Report) -> list[Line]:
    """Sung to the tune if they follow it, or else timed by their wipes. The score is unchanged."""
    copy = replace(score, lines=[], screen=replace(score.screen))
    recover_lyrics(copy)
    if copy.lines:
        left = _wiped_lines(copy)
        return sorted([*copy.lines, *left], key=lambda line: line.time)
    if lines := _wiped_lines(score):
        report.note(score.at, "the screen's words follow no part, so they are timed word by word")
    return lines


def _wiped_lines(score: Score) -> list[Line]:
    lines = []
    for item in score.screen.items:
        if not (isinstance(item, Display) and isinstance(item.content, Words)):
            continue
        text = item.content.text
        if text.strip() and (edges := _letter_edges(item, len(text))):
            times = [score.tempo_map.time(item.time + min(edge, item.life)) for edge in edges]
            syllables = [
                Syllable(
                    word[0], item.at, space=True, time=times[word.start()], end=times[word.end()]
                )
                for word in re.finditer(r"\S+", text)
            ]
            lines.append(Line(syllables, item.at))
    return sorted(lines, key=lambda line: line.time)


def _letter_edges(item: Display, count: int) -> list[Time]:
    """When the wipe reaches each letter, and when it leaves the last. Empty if there is none."""
    for effect in item.effects:
        if isinstance(effect, Wipe):
            return [divide(effect.time * index, count) for index in range(count + 1)]
        if isinstance(effect, WipeLetters) and effect.times:
            return [*effect.times, *[item.life] * (count + 1 - len(effect.times))]
    return []
