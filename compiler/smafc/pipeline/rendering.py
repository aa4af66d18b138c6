"""From a source to a rendered file: compile it, read the bytes back, and run the renderer."""

from __future__ import annotations

import os
import re
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from smafc.lower.build import MAIN_FILE, Build
from smafc.pipeline import readers
from smafc.pipeline.renderings import Rendering, Request
from smafc.pipeline.targets import DEFAULT_TARGET, TARGETS, output_stem
from smafc.render.job import Job
from smafc.score.limits import PORT_CHANNELS
from smafc.score.record import replace
from smafc.score.song import Score
from smafc.source import files
from smafc.source.diagnostics import Diagnostic, Fault, Report
from smafc.source.lazy import lazy
from smafc.source.position import Context
from smafc.source.spool import Spool
from smafc.source.tuples import NamedTuple

if TYPE_CHECKING:
    from smafc.formats.reading import ReaderState
    from smafc.pipeline.compile import Loaded

SMALLEST_SIDE, LARGEST_SIDE = 16, 4096  # pixels

_song_charset = lazy("smafc.formats.midi.text:song_charset")
_screen_lyrics = lazy("smafc.tidy.screen_lyrics:screen_lyrics")


class _Played(NamedTuple):
    """The score that a renderer is to take, and what was said on the way to it."""

    score: Score | None
    target: str
    diagnostics: list[Diagnostic]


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
    loaded: Loaded, rendering: Rendering, request: Request
) -> tuple[list[Diagnostic], dict[str, files.Contents]]:
    """The diagnostics, and the file unless there is an error."""
    settings = loaded.settings
    size = size_of(settings["size"]) if settings.get("size") else None
    if rendering.format == "words":
        played = _words(loaded)
    elif rendering.format == "video" and size:
        played = _played(_without_karaoke_screen(loaded))
    else:
        played = _played(loaded)
    if not (played.score and loaded.score):
        return played.diagnostics, {}
    report, spool = Report(), Spool(rendering.suffix)
    job = Job(
        rendering.name,
        played.score,
        loaded.score,
        played.target,
        request.stem or output_stem(Path(loaded.score.at.source.name)).strip("<>"),
        spool.path,
        report,
        request.progress or _ignore,
        size,
    )
    _add_files(job, loaded, rendering)
    step = rendering.check if request.check_only and rendering.check else rendering.render
    try:
        with report.catching():
            _run(step, job)
    except BaseException:
        spool.discard()
        raise
    return played.diagnostics + report.diagnostics, {MAIN_FILE: spool}


def _ignore(share: float) -> None:
    """The progress of a render that nobody watches."""


def _words(loaded: Loaded) -> _Played:
    """They come from the score itself, since a ringtone keeps only a picture of them."""
    score, report = loaded.score, Report()
    if score and score.shows_something and not score.lines:
        score = replace(score, lines=_screen_lyrics(score, report))
    return _Played(score, loaded.compiled_for, loaded.diagnostics + report.diagnostics)


def _played(loaded: Loaded) -> _Played:
    via = (loaded.settings.get("via") or "").lower()
    if via and via not in TARGETS:
        raise ValueError(f"unknown target {via!r} for via; choose from {', '.join(TARGETS)}")
    is_changed = via or loaded.context.band or loaded.settings.get("max_bytes")
    if loaded.compiled_for and not is_changed:
        return _Played(loaded.score, loaded.compiled_for, loaded.diagnostics)
    chosen = via or loaded.compiled_for
    result, build = loaded.build(chosen or DEFAULT_TARGET)
    diagnostics = list(result.diagnostics)
    if build and build.report.failed and not chosen:
        # Nobody asked for a phone's file, so a phone's limits need not stop the render.
        for target in _targets_for_no_phone(build.score):
            wider, wider_build = loaded.build(target)
            if wider.ok:
                message = f"target {result.target} cannot take this song, so {target} is played"
                result, build = wider, wider_build
                diagnostics = [*wider.diagnostics, _note(loaded, message)]
                break
    if build and build.report.failed:
        message = f"this is rendered from target {result.target}; --via chooses another"
        diagnostics.append(_note(loaded, message))
    if not (build and result.ok):
        return _Played(None, result.target, diagnostics)
    reading = read_back(result.data, build)
    return _Played(reading.score, reading.listing.target, diagnostics)


def _targets_for_no_phone(score: Score) -> list[str]:
    """In the order to try them. Only MIDI is sure to have room for more than 16 channels."""
    if any(part.channel >= PORT_CHANNELS for part in score.parts):
        return ["smaf", "smf"]
    return ["smaf"]


def _without_karaoke_screen(loaded: Loaded) -> Loaded:
    """A video of a given size lays the words out itself, in place of the phone's rows."""
    if not loaded.score:
        return loaded
    screen = replace(loaded.score.screen, karaoke=None)
    return loaded._replace(score=replace(loaded.score, screen=screen))


def _note(loaded: Loaded, message: str) -> Diagnostic:
    assert loaded.score
    return Diagnostic("note", message, loaded.score.at.source.name)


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
