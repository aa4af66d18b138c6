"""From a source to a rendered file: compile it, read the bytes back, and run the renderer."""

from __future__ import annotations

import os
import re
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from smafc.lower.build import MAIN_FILE, Build
from smafc.pipeline import readers
from smafc.pipeline.renderings import Rendering
from smafc.pipeline.targets import DEFAULT_TARGET, TARGETS
from smafc.render.job import Job
from smafc.score.record import replace
from smafc.score.song import Score
from smafc.source import files
from smafc.source.diagnostics import Diagnostic, Fault, Report
from smafc.source.lazy import lazy
from smafc.source.position import Context
from smafc.source.spool import Spool

if TYPE_CHECKING:
    from smafc.formats.reading import ReaderState
    from smafc.pipeline.compile import Loaded

SMALLEST_SIDE, LARGEST_SIDE = 16, 4096  # pixels

_song_charset = lazy("smafc.formats.midi.text:song_charset")


def size_of(size: object) -> tuple[int, int]:
    """The width and height, from "1280x720" or from a pair."""
    text = "x".join(map(str, size)) if isinstance(size, tuple | list) else str(size)
    found = re.fullmatch(r"\s*([0-9]{1,9})\s*[xX×]\s*([0-9]{1,9})\s*", text)
    if not found:
        raise ValueError(f"write a size as WIDTHxHEIGHT, such as 1280x720, not {size!r}")
    width, height = map(int, found.groups())
    if min(width, height) < SMALLEST_SIDE or max(width, height) > LARGEST_SIDE:
        raise ValueError(f"each side of {text} must be from {SMALLEST_SIDE} to {LARGEST_SIDE}")
    return width, height


def read_back(data: bytes, build: Build) -> ReaderState:
    """What was said while it was built covers whatever the reader would say."""
    context = Context()
    if build.target.format == "midi" and not build.target.xf_messages:
        # A plain MIDI file does not name its encoding, and there is no need to guess our own.
        context.encoding = _song_charset(build).codec
    return readers.read(Path(build.score.at.source.name), data, Report(), context)


def render(
    loaded: Loaded,
    rendering: Rendering,
    progress: Callable[[float], None] | None,
    check_only: bool,
) -> tuple[list[Diagnostic], dict[str, files.Contents]]:
    """The diagnostics, and the file unless there is an error."""
    settings = loaded.settings
    size = size_of(settings["size"]) if settings.get("size") else None
    diagnostics, score = _played(loaded, rendering)
    if not (score and loaded.score):
        return diagnostics, {}
    report, spool = Report(), Spool(rendering.suffix)
    job = Job(rendering.name, score, loaded.score, spool.path, report, progress or _ignore, size)
    _add_files(job, loaded, rendering)
    step = rendering.check if check_only and rendering.check else rendering.render
    try:
        with report.catching():
            _run(step, job)
    except BaseException:
        spool.discard()
        raise
    return diagnostics + report.diagnostics, {MAIN_FILE: spool}


def _ignore(share: float) -> None:
    """The progress of a render that nobody watches."""


def _played(loaded: Loaded, rendering: Rendering) -> tuple[list[Diagnostic], Score | None]:
    """The score that the renderer is to take, and what was said on the way to it."""
    via = (loaded.settings.get("via") or "").lower()
    if via and via not in TARGETS:
        raise ValueError(f"unknown target {via!r} for via; choose from {', '.join(TARGETS)}")
    is_changed = via or loaded.context.band or loaded.settings.get("max_bytes")
    # Words come from the score itself, since a ringtone keeps only a picture of them.
    if rendering.format == "words" or (loaded.compiled_for and not is_changed):
        return loaded.diagnostics, loaded.score
    target = via or loaded.compiled_for or DEFAULT_TARGET
    if rendering.format == "video" and loaded.settings.get("size"):
        loaded = _without_karaoke_screen(loaded)
    result, build = loaded.build(target)
    if not (build and result.ok):
        return list(result.diagnostics), None
    return list(result.diagnostics), read_back(result.data, build).score


def _without_karaoke_screen(loaded: Loaded) -> Loaded:
    """A video of a given size lays the words out itself, in place of the phone's rows."""
    if not loaded.score:
        return loaded
    screen = replace(loaded.score.screen, karaoke=None)
    return loaded._replace(score=replace(loaded.score, screen=screen))


def _add_files(job: Job, loaded: Loaded, rendering: Rendering) -> None:
    """The font and the SoundFont are inputs too, so a change to one calls for a new build."""
    inputs = []
    if "soundfont" in rendering.settings and (soundfont := loaded.settings.get("soundfont")):
        job.soundfont = Path(soundfont)
        inputs.append(job.soundfont)
    if "font" in rendering.settings and (font := loaded.settings.get("font")):
        job.font = os.fspath(font)
        inputs.append(Path(font))
    for path in inputs:
        files.stamp(path, loaded.context)
        if files.exists(path):
            loaded.context.read[path] = None


def _run(step: Callable[[Job], None], job: Job) -> None:
    try:
        step(job)
    except OSError as error:
        message = f"cannot make the {job.target} file: {error.strerror or error}"
        hint = f"it is made in {job.path.parent.parent}; set TMPDIR to choose another folder"
        raise Fault(files.whole_file(job.source.at.source.name), message, hint) from None
