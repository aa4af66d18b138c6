"""Finds and runs FFmpeg, which smafc does not need except for a few kinds of file."""

from __future__ import annotations

import shutil
import subprocess
import tempfile
from collections.abc import Iterable, Sequence
from contextlib import suppress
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


def _cannot_run(program: str, error: OSError, at: Position) -> Fault:
    return Fault(at, f"cannot run {program}: {error.strerror}", HOW_TO_GET)


def run(program: str, arguments: Sequence[str], at: Position) -> Outcome:
    command = [program, *QUIET, *arguments]
    try:
        done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, check=False)
    except OSError as error:
        raise _cannot_run(program, error, at) from None
    return Outcome(done.returncode == 0, done.stdout, done.stderr.decode(errors="replace"))


def encoders(program: str, at: Position) -> set[str]:
    """The names of those that this FFmpeg was built with."""
    rows = map(str.split, run(program, ["-encoders"], at).output.decode("latin-1").splitlines())
    return {row[1] for row in rows if len(row) > 1}


def feed(program: str, arguments: Sequence[str], chunks: Iterable[bytes], at: Position) -> Outcome:
    """Runs it with `chunks` as its standard input. If this is interrupted, so is FFmpeg."""
    command = [program, *QUIET, *arguments]
    with tempfile.TemporaryFile() as errors:  # A pipe could fill up while nobody reads it.
        try:
            process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=errors, stderr=errors)
        except OSError as error:
            raise _cannot_run(program, error, at) from None
        assert process.stdin
        try:
            for chunk in chunks:
                try:
                    process.stdin.write(chunk)
                except OSError:  # It has stopped, and its errors say why.
                    break
            process.communicate()
        finally:
            process.kill()
            process.wait()
            with suppress(OSError):
                process.stdin.close()
        errors.seek(0)
        return Outcome(process.returncode == 0, b"", errors.read().decode(errors="replace"))
