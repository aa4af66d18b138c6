"""What a renderer of sound, video or timed words is given."""

from __future__ import annotations

import re
from collections.abc import Callable
from pathlib import Path

from smafc.score.info import credit_text
from smafc.score.record import record
from smafc.score.song import Score
from smafc.source.diagnostics import Report


@record
class Job:
    """One score on its way to one rendered file. pipeline/renderings.py lists the renderers.

    A renderer leaves the scores as they are, and raises `Fault` if it cannot go on.
    """

    target: str  # such as "mp3"
    score: Score  # the compiled file, read back
    source: Score  # what that was compiled from; for a file rendered as it is, the same score
    player: str  # the target that the compiled file reads as, such as "ma3"
    stem: str  # the output's name, without its folder and suffix
    path: Path  # the file to write, in a temporary folder that the renderer may also use
    report: Report
    progress: Callable[[float], None]  # takes the share that is done, from 0 to 1
    size: tuple[int, int] | None = None  # width and height
    font: str = ""  # a file or a family's name
    soundfont: Path | None = None

    @property
    def tags(self) -> dict[str, str]:
        """The "title" and the "artist", if the song has them. Its composer may stand in."""
        credits = self.source.native_credits
        found = {
            "title": credit_text(credits, "title"),
            "artist": credit_text(credits, "performer") or credit_text(credits, "composer"),
        }
        texts = {name: on_one_line(credit.text).strip() for name, credit in found.items() if credit}
        return {name: text for name, text in texts.items() if text}


def on_one_line(text: str) -> str:
    """With a space for whatever would end a line or a tag, or cannot be encoded."""
    return re.sub("[\0-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff]+", " ", text)
