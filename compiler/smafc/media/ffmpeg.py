"""Finds and runs FFmpeg, which smafc does not need except for a few kinds of file."""

from __future__ import annotations

import shutil
import subprocess
from collections.abc import Sequence
from pathlib import Path

from smafc.source.diagnostics import Fault
from smafc.source.position import Position
from smafc.source.tuples import NamedTuple

HOW_TO_GET = (
    'install it with "apt install ffmpeg", "brew install ffmpeg" or "winget install ffmpeg", or'
    " from https://ffmpeg.org/download.html"
)
QUIET = ("-nostdin", "-hide_banner", "-loglevel", "error")


class Outcome(NamedTuple):
    """What one run of FFmpeg gave."""

    succeeded: bool
    output: bytes
    errors: str  # It may have some even if it succeeded.


def find(purpose: str, at: Position) -> str:
    """The program's path. `purpose` opens the message if there is none: "reading AAC audio"."""
    program = shutil.which("ffmpeg")
    if program is None:
        raise Fault(at, f"{purpose} needs FFmpeg, which is not on the PATH", HOW_TO_GET)
    return program


def file_argument(path: Path) -> str:
    """A name that FFmpeg takes for a file, even if it looks like an option or an address."""
    return f"file:{path.absolute()}"


def input_arguments(path: Path, demuxer: str) -> list[str]:
    """Opens this file alone. Left to guess the format, FFmpeg would follow a playlist."""
    return ["-protocol_whitelist", "file", "-f", demuxer, "-i", file_argument(path)]


def run(program: str, arguments: Sequence[str], at: Position) -> Outcome:
    command = [program, *QUIET, *arguments]
    try:
        done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, check=False)
    except OSError as error:
        raise Fault(at, f"cannot run {program}: {error.strerror}", HOW_TO_GET) from None
    return Outcome(done.returncode == 0, done.stdout, done.stderr.decode(errors="replace"))
