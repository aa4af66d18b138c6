"""A tiny SoundFont, laid out as the SoundFont 2.04 specification says."""

import struct
from ctypes.util import find_library
from pathlib import Path

import numpy as np
import pytest

HAS_FLUIDSYNTH = bool(find_library("fluidsynth"))
needs_fluidsynth = pytest.mark.skipif(not HAS_FLUIDSYNTH, reason="there is no FluidSynth library")
RATE, PERIOD, FRAMES = 44000, 100, 1000  # a sine of 440 Hz
INSTRUMENT, COARSE_TUNE, SAMPLE, SAMPLE_MODES = 41, 51, 53, 54  # generators


def _chunk(name, body):
    return name + struct.pack("<I", len(body)) + body


def _list(name, **chunks):
    return _chunk(b"LIST", name + b"".join(_chunk(k.encode(), v) for k, v in chunks.items()))


def _rows(layout, *rows):
    return b"".join(struct.pack(f"<{layout}", *row) for row in rows)


def sine_font(name="sine.sf2"):
    """Program 0 is a sine an octave above its key, and the one drum kit is two octaves above."""
    sine = (20000 * np.sin(2 * np.pi * np.arange(FRAMES) / PERIOD)).astype("<i2")
    info = _list(b"INFO", ifil=_rows("HH", (2, 1)), isng=b"EMU8000\0", INAM=b"Sine\0\0")
    samples = _list(b"sdta", smpl=sine.tobytes() + bytes(2 * 46))
    presets = _list(
        b"pdta",
        phdr=_rows("20sHHH12x", (b"Sine", 0, 0, 0), (b"Kit", 0, 128, 1), (b"EOP", 0, 0, 2)),
        pbag=_rows("HH", (0, 0), (2, 0), (4, 0)),
        pmod=bytes(10),
        pgen=_rows("HH", (COARSE_TUNE, 12), (INSTRUMENT, 0), (COARSE_TUNE, 24), (INSTRUMENT, 0), (0, 0)),
        inst=_rows("20sH", (b"Sine", 0), (b"EOI", 1)),
        ibag=_rows("HH", (0, 0), (2, 0)),
        imod=bytes(10),
        igen=_rows("HH", (SAMPLE_MODES, 1), (SAMPLE, 0), (0, 0)),
        shdr=_rows("20s5IBbHH", (b"Sine", 0, FRAMES, PERIOD, FRAMES - PERIOD, RATE, 69, 0, 0, 1)) + bytes(46),
    )  # fmt: skip
    Path(name).write_bytes(_chunk(b"RIFF", b"sfbk" + info + samples + presets))
    return name
