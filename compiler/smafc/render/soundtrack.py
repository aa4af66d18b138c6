"""A job's sound, from smafc's own synthesiser or from a SoundFont."""

from __future__ import annotations

from collections.abc import Iterator

from smafc.render.job import Job
from smafc.render.sound import mixer
from smafc.render.sound.performance import perform, report_stand_ins, span
from smafc.render.sound.steps import Floats
from smafc.source.diagnostics import Fault
from smafc.source.files import whole_file
from smafc.source.lazy import lazy
from smafc.source.tuples import NamedTuple

MOST_HOURS = 6  # A WAV file holds little more.

_soundfont_track = lazy("smafc.render.soundfont:soundfont_track")
_check_soundfont = lazy("smafc.render.soundfont:check_soundfont")


class Soundtrack(NamedTuple):
    """Stereo at RATE, from the song's start point. A block has a row for each frame."""

    frames: int
    blocks: Iterator[Floats]


def check_soundtrack(job: Job) -> None:
    """Say what can be known without making any sound."""
    _check_song(job)
    if job.soundfont:
        _check_soundfont(job)


def _check_song(job: Job) -> None:
    at = whole_file(job.source.at.source.name)
    start, end = span(job.score)
    if end - start > MOST_HOURS * 3600:
        message = f"this song lasts more than {MOST_HOURS} hours, which is the limit for sound"
        raise Fault(at, message, "choose a stretch of it with --from and --to")
    if not any(part.notes for part in job.score.parts):
        job.report.note(at, "this song has no notes, so its sound is silence")
    report_stand_ins(job.score, job.report)


def soundtrack(job: Job) -> Soundtrack:
    """Its blocks tell `job.progress` how many have been taken."""
    _check_song(job)
    if job.soundfont:
        return Soundtrack(*_soundfont_track(job))
    performance = perform(job.score, job.player)
    frames = mixer.frame_count(performance)
    return Soundtrack(frames, _counted(mixer.blocks(performance), frames, job))


def _counted(blocks: Iterator[Floats], frames: int, job: Job) -> Iterator[Floats]:
    done = 0
    for block in blocks:
        yield block
        done += len(block)
        job.progress(done / frames)
