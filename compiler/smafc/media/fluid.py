"""Plays a SoundFont through FluidSynth, by way of pyfluidsynth."""

from __future__ import annotations

import io
import os
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from ctypes import c_int, c_void_p
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from smafc.source.diagnostics import Fault
from smafc.source.files import whole_file
from smafc.source.lazy import resolve

HOW_TO_GET = (
    'install it with "apt install fluidsynth" or "brew install fluid-synth", or from'
    " https://www.fluidsynth.org"
)
LOG_LEVELS = 5
FAILED = -1


class Player:
    """`synth` is a `fluidsynth.Synth`, and takes notes and controllers."""

    def __init__(self, synth: Any, font: int) -> None:
        self.synth, self.font = synth, font
        # pyfluidsynth's own call gives 16 bits, which would clip before the level is set.
        side = [c_void_p, c_int, c_int]
        self._write = _function("fluid_synth_write_float", c_void_p, c_int, *side, *side)

    def select(self, channel: int, bank: int, program: int) -> bool:
        """False if the SoundFont has no such preset."""
        return bool(self.synth.program_select(channel, self.font, bank, program) != FAILED)

    def fill(self, frames: NDArray[np.float32]) -> None:
        """With the sound that comes next. The array is contiguous, with two columns."""
        address = frames.ctypes.data
        self._write(self.synth.synth, len(frames), address, 0, 2, address, 1, 2)


def _function(name: str, *types: type) -> Any:
    arguments = [(f"argument{index}", kind, 1) for index, kind in enumerate(types)]
    return resolve("fluidsynth:cfunc")(name, c_int, *arguments)


def _check_header(path: Path) -> None:
    """FluidSynth says only that it failed."""
    try:
        with path.open("rb") as file:
            header, size = file.read(12), os.fstat(file.fileno()).st_size
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise Fault(whole_file(path), f"cannot read this SoundFont: {reason}") from None
    if not (header.startswith(b"RIFF") and header.endswith(b"sfbk")):
        raise Fault(whole_file(path), "this is not a SoundFont", "name an .sf2 or .sf3 file")
    if size < 8 + int.from_bytes(header[4:8], "little"):
        raise Fault(whole_file(path), "this SoundFont is cut short")


@contextmanager
def playing(path: Path, rate: int) -> Iterator[Player]:
    _check_header(path)
    try:
        with redirect_stdout(io.StringIO()):  # It may say where it found the library.
            new_synth = resolve("fluidsynth:Synth")
    except (ImportError, OSError):
        message = "playing a SoundFont needs the FluidSynth library, which is not installed"
        raise Fault(whole_file(path), message, HOW_TO_GET) from None
    set_log = _function("fluid_set_log_function", c_int, c_void_p, c_void_p)
    for level in range(LOG_LEVELS):
        set_log(level, None, None)
    synth = new_synth(gain=1.0, samplerate=rate, **{"synth.lock-memory": 0})
    try:
        font = synth.sfload(str(path))
        if font == FAILED:
            raise Fault(whole_file(path), "this SoundFont is damaged, and cannot be loaded")
        yield Player(synth, font)
    finally:
        synth.delete()
