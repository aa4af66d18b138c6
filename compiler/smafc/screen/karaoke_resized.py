"""The karaoke screen for a picture of any size, in any font."""

from __future__ import annotations

from collections.abc import Callable

from smafc.score.graphics import Display, Karaoke, Size
from smafc.score.record import replace
from smafc.score.song import Score
from smafc.screen.karaoke import karaoke_screen
from smafc.source.diagnostics import Report

Measure = Callable[[str, int], float]  # a text's width in pixels, at a height in pixels
LETTERS_ACROSS = 16  # wide ones
LETTERS_DOWN = 12
SMALLEST = 12  # pixels
SHRINKING = (1, 0.85, 0.7, 0.55, 0.4)  # what is tried, until the words have room


class _MeasuredFont:
    """A font that needs no stand-ins."""

    def __init__(self, measure: Measure) -> None:
        self.measure = measure

    def fitted(self, text: str) -> str:
        return text

    def width(self, text: str, size: int) -> int:
        return round(self.measure(text, size))


def resized_karaoke(score: Score, size: Size, measure: Measure, report: Report) -> list[Display]:
    """Texts and rectangles, placed from the top left. The song's own sizes grow with the screen."""
    options = score.screen.karaoke or Karaoke()
    scale = min(new / old for new, old in zip(size, score.screen.size, strict=True))
    options = replace(
        options, size=int(options.size * scale), ruby_size=int(options.ruby_size * scale)
    )
    resized = replace(score, credits=score.native_credits, screen=replace(score.screen, size=size))
    width, height = size
    best = min(width / LETTERS_ACROSS, height / LETTERS_DOWN)
    sizes = [max(int(best * share), SMALLEST) for share in SHRINKING]
    return karaoke_screen(options, _MeasuredFont(measure), resized, report, sizes)
