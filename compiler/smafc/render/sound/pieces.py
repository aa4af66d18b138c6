"""A stretch of a note, and how its envelopes and pitch move. FM and PCM voices share these."""

from __future__ import annotations

from functools import lru_cache
from math import log

import numpy as np

from smafc.render.sound.patches import NEVER, WHEEL_HZ, Patch
from smafc.render.sound.steps import FADE_SECONDS, STEP_SECONDS, Floats
from smafc.source.tuples import NamedTuple

KEPT_PATCHES = 512
NEPERS_PER_DB = log(10) / 20
Changes = tuple[tuple[int, float], ...]  # the step of a piece from which each value holds
Phases = tuple[float, ...]  # of each oscillator: in turns, or in samples of a PCM voice's wave


class Piece(NamedTuple):
    """All that a stretch of a note depends on. Equal pieces sound the same, and are made once."""

    patch: Patch
    first_step: int
    steps: int
    held: float  # seconds from the start of the note, or NEVER if that is past this piece
    stop: float  # likewise
    bend: Changes
    wheel: Changes
    tuning: Changes
    phases: Phases


class Motion(NamedTuple):
    """A piece, step by step. All but `fade` have a row for each oscillator."""

    gains: Floats  # at the edges of the steps
    fade: Floats  # likewise, of a note that is cut off
    starts: Floats  # the phase at which each step starts
    moves: Floats  # how far the phase goes in it

    @property
    def last_phases(self) -> Floats:
        phases: Floats = self.starts[:, -1] + self.moves[:, -1]
        return phases


@lru_cache(KEPT_PATCHES)
def _envelope_columns(patch: Patch) -> list[Floats]:
    """For each field of an envelope, a column with a row for each oscillator."""
    return list(np.array([each.envelope for each in patch.oscillators]).T[:, :, None])


def envelope_gains(patch: Patch, times: Floats, held: float) -> Floats:
    """A row for each oscillator, of its gain at those times from the start of the note."""
    columns = _envelope_columns(patch)
    level, attack_seconds, decay_seconds, decay, sustain, release, ignores_release = columns
    pressed = np.minimum(times, held + NEVER * ignores_release)
    falling = np.maximum(pressed - attack_seconds, 0)
    decaying = np.minimum(falling, decay_seconds)
    decibels = level + decay * decaying + sustain * (falling - decaying)
    decibels += release * (times - pressed)
    # Far smaller numbers than this are slow to multiply.
    fallen = np.exp(-NEPERS_PER_DB * np.minimum(decibels, 200))
    gains: Floats = np.minimum(pressed / attack_seconds, 1) * fallen
    return gains


def _by_step(changes: Changes, steps: int) -> Floats:
    values = np.empty(steps)
    for step, value in changes:
        values[step:] = value
    return values


def _moves(piece: Piece, times: Floats, lfo: Floats) -> Floats:
    hz, vibrato = np.array([(each.hz, each.vibrato) for each in piece.patch.oscillators]).T
    retuned = _by_step(piece.bend, piece.steps) + _by_step(piece.tuning, piece.steps)
    cents = retuned + vibrato[:, None] * lfo[:-1]
    if any(depth for _, depth in piece.wheel):
        cents += _by_step(piece.wheel, piece.steps) * np.sin(2 * np.pi * WHEEL_HZ * times[:-1])
    moves: Floats = hz[:, None] * STEP_SECONDS * np.exp2(cents / 1200)
    return moves


def motion_of(piece: Piece) -> Motion:
    times = np.arange(piece.first_step, piece.first_step + piece.steps + 1) * STEP_SECONDS
    lfo = np.sin(2 * np.pi * piece.patch.lfo_hz * times)
    gains = envelope_gains(piece.patch, times, piece.held)
    for row, oscillator in enumerate(piece.patch.oscillators):
        if oscillator.tremolo:
            gains[row] *= np.exp(-NEPERS_PER_DB * oscillator.tremolo * (1 + lfo) / 2)
    fade = np.minimum(np.maximum(piece.stop - times, 0) / FADE_SECONDS, 1)
    moves = _moves(piece, times, lfo)
    starts = moves.cumsum(axis=1) - moves + np.array(piece.phases)[:, None]
    return Motion(gains, fade, starts, moves)
