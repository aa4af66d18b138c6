"""What a renderer of sound, video or timed words is given."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path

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
    path: Path  # the file to write, in a temporary folder that the renderer may also use
    report: Report
    progress: Callable[[float], None]  # takes the share that is done, from 0 to 1
    size: tuple[int, int] | None = None  # width and height
    font: str = ""  # a file or a family's name
    soundfont: Path | None = None
