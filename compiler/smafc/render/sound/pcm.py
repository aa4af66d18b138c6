"""Plays a PCM voice's wave on arrays, a piece of a note at a time."""

from __future__ import annotations

import numpy as np

from smafc.render.sound.pcm_waves import PcmWave
from smafc.render.sound.pieces import Phases, Piece, motion_of
from smafc.render.sound.steps import STEP, Floats, joined, lines


def pcm_piece(piece: Piece, wave: PcmWave) -> tuple[Floats, Phases]:
    """It goes straight from each sample to the next."""
    motion = motion_of(piece)
    (starts,), (moves,), (gains,) = motion.starts, motion.moves, motion.gains
    # A float32 could not hold both a late sample's number and the share of the way to the next.
    first_shares, first_samples = np.modf(wave.wrapped(starts))
    places = lines(first_shares, moves)
    passed = np.floor(places)
    samples = passed.astype(np.int32) + first_samples.astype(np.int32).repeat(STEP)
    levels = wave.levels.take(samples, mode="clip")
    levels += (places - passed) * (wave.levels[1:].take(samples, mode="clip") - levels)
    levels *= joined(gains * motion.fade)
    return levels, tuple(wave.wrapped(motion.last_phases).tolist())
