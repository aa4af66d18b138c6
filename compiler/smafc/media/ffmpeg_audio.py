"""Decodes the audio that libsndfile cannot, such as M4A, through FFmpeg."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

from smafc.media import audio, ffmpeg
from smafc.source.diagnostics import Fault, Report
from smafc.source.position import Position

BYTES_A_VALUE = 4
HEADER_BYTES = 4096  # with plenty to spare
FIRST_SOUND_AS_WAV = ["-map", "0:a:0", "-map_metadata", "-1", "-c:a", "pcm_f32le", "-f", "wav"]
# It stops just past each limit, so that `audio.check_size` still refuses the recording.
LIMITS = [
    *("-t", str(audio.MAX_SECONDS + 1)),
    *("-fs", str(audio.MAX_VALUES * BYTES_A_VALUE + HEADER_BYTES)),
]
NO_SOUND = "matches no streams"  # in FFmpeg's errors


def as_wave_file(
    data: bytes, kind: audio.FfmpegKind, at: Position, report: Report, seeking: Sequence[str] = ()
) -> bytes:
    """The file's first sound track, at its own rate and with all its channels."""
    program = ffmpeg.find(f"reading {kind.name} audio", at)
    try:
        # An M4A's index may be at its end, where FFmpeg cannot reach it through a pipe.
        with TemporaryDirectory(prefix="smafc-") as folder:
            copy = Path(folder, "recording")
            copy.write_bytes(data)
            source = [*seeking, *ffmpeg.input_arguments(copy, kind.demuxer)]
            outcome = ffmpeg.run(program, [*source, *FIRST_SOUND_AS_WAV, *LIMITS, "pipe:1"], at)
    except OSError as error:
        raise Fault(at, f"cannot make a temporary file for FFmpeg: {error.strerror}") from None
    if not outcome.succeeded:
        if NO_SOUND in outcome.errors:
            raise Fault(at, f"this {kind.name} file has no sound")
        message = f"FFmpeg cannot read this {kind.name} file"
        raise Fault(at, message, "it may be damaged, incomplete or copy-protected")
    if outcome.errors:
        report.warning(at, "this recording is damaged, so some of it may be missing")
    return outcome.output
