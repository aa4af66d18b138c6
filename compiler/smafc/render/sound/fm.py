"""FM synthesis on arrays, a piece of a note at a time, after the model of Yamaha's OPL chips."""

from __future__ import annotations

from functools import cache
from random import Random

import numpy as np
from numpy.typing import NDArray

from smafc.render.sound import waves
from smafc.render.sound.patches import MODULATION_TURNS, Oscillator
from smafc.render.sound.pieces import NEPERS_PER_DB, Phases, Piece, motion_of
from smafc.render.sound.steps import PIECE, STEP, Floats, joined, lines
from smafc.render.sound.waves import WAVE_SIZE

NOISE_REACH = 24  # places of a wave table
Places = NDArray[np.int32]


@cache
def _scatter() -> Places:
    """Random shifts, enough for many pieces. They are the same in every run."""
    noise = np.frombuffer(Random(0).randbytes(9 * PIECE), np.int8)  # numpy.random is slow to load
    return noise.astype(np.int32) * NOISE_REACH // 128


def _places(phase: Floats) -> Places:
    """Where each phase is in a wave table."""
    phase *= WAVE_SIZE
    places = np.rint(phase, out=phase).astype(np.int32)
    places &= WAVE_SIZE - 1
    return places


def _fed_back(oscillator: Oscillator, phase: Floats, gains: Floats, first_step: int) -> Floats:
    strengths = oscillator.feedback / waves.STRONGEST_FEEDBACK * gains[1:]
    exact_rows = np.log(strengths + 1e-9) / (-NEPERS_PER_DB * waves.ROW_DB)
    rows: Places = np.minimum(exact_rows + 0.5, waves.ROWS - 1).astype(np.int32)
    places = _places(phase)
    noisy = rows < waves.NOISY_ROWS
    if noisy.any():  # One turn of chaos, over and over, would be a buzz and not a hiss.
        first = first_step * STEP % (len(_scatter()) - PIECE)
        places += _scatter()[first : first + len(places)] * noisy.repeat(STEP)
        places &= WAVE_SIZE - 1
    places += (rows * WAVE_SIZE).repeat(STEP)
    return waves.feedback_table(oscillator.wave).take(places, mode="wrap")


def _wave(oscillator: Oscillator, phase: Floats) -> Floats:
    if oscillator.wave == waves.SINE:  # Quicker than a table, and cleaner.
        phase *= 2 * np.pi
        return np.sin(phase, out=phase)
    return waves.wave_table(oscillator.wave).take(_places(phase), mode="wrap")


def fm_piece(piece: Piece) -> tuple[Floats, Phases]:
    motion = motion_of(piece)
    starts = motion.starts - np.floor(motion.starts)
    outputs: list[Floats] = []
    heard = []
    for i, oscillator in enumerate(piece.patch.oscillators):
        gain = motion.gains[i]
        phase = lines(starts[i], motion.moves[i])
        for modulator in oscillator.modulators:
            phase += outputs[modulator]
        if oscillator.feedback:
            levels = _fed_back(oscillator, phase, gain, piece.first_step)
        else:
            levels = _wave(oscillator, phase)
        if oscillator.offset:
            levels -= oscillator.offset
        levels *= joined(gain * (motion.fade if oscillator.heard else MODULATION_TURNS))
        outputs.append(levels)
        if oscillator.heard:
            heard.append(levels)
    return sum(heard[1:], heard[0]), tuple((motion.last_phases % 1).tolist())
