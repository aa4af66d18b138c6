"""FM synthesis on arrays, a piece of a note at a time, after the model of Yamaha's OPL chips."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache, lru_cache
from math import ceil, log
from random import Random

import numpy as np
from numpy.typing import NDArray

from smafc.render.sound import waves
from smafc.render.sound.controls import Channel, Course
from smafc.render.sound.patches import MODULATION_TURNS, NEVER, WHEEL_HZ, Oscillator, Patch
from smafc.render.sound.steps import (
    FADE_SECONDS,
    PIECE,
    PIECE_STEPS,
    STEP,
    STEP_SECONDS,
    Floats,
    joined,
    lines,
)
from smafc.render.sound.strikes import Strike
from smafc.render.sound.waves import WAVE_SIZE
from smafc.source.tuples import NamedTuple

KEPT_PIECES = 400  # 50 MB at most
KEPT_PATCHES = 512
NEPERS_PER_DB = log(10) / 20
NOISE_REACH = 24  # places of a wave table
Places = NDArray[np.int32]
Changes = tuple[tuple[int, float], ...]  # the step of a piece from which each value holds


class Piece(NamedTuple):
    """All that a stretch of a note depends on. Equal pieces sound the same, and are made once."""

    patch: Patch
    first_step: int
    steps: int
    held: float  # seconds from the start of the note, or NEVER if that is past this piece
    stop: float  # likewise
    bend: Changes
    wheel: Changes
    phases: tuple[float, ...]  # in turns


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


def _turns_by_step(piece: Piece, times: Floats, lfo: Floats) -> Floats:
    """How far each oscillator's phase moves in each step."""
    hz, vibrato = np.array([(each.hz, each.vibrato) for each in piece.patch.oscillators]).T
    cents = _by_step(piece.bend, piece.steps) + vibrato[:, None] * lfo[:-1]
    if any(depth for _, depth in piece.wheel):
        cents += _by_step(piece.wheel, piece.steps) * np.sin(2 * np.pi * WHEEL_HZ * times[:-1])
    turns: Floats = hz[:, None] * STEP_SECONDS * np.exp2(cents / 1200)
    return turns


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


def _synthesise(piece: Piece) -> tuple[Floats, tuple[float, ...]]:
    """The levels, and the phases at which the next piece starts."""
    oscillators = piece.patch.oscillators
    times = np.arange(piece.first_step, piece.first_step + piece.steps + 1) * STEP_SECONDS
    lfo = np.sin(2 * np.pi * piece.patch.lfo_hz * times)
    gains = envelope_gains(piece.patch, times, piece.held)
    turns = _turns_by_step(piece, times, lfo)
    ends = turns.cumsum(axis=1) + np.array(piece.phases)[:, None]
    starts = ends - turns
    starts -= np.floor(starts)
    fade = np.minimum(np.maximum(piece.stop - times, 0) / FADE_SECONDS, 1)
    outputs: list[Floats] = []
    heard = []
    for i, oscillator in enumerate(oscillators):
        gain = gains[i]
        if oscillator.tremolo:
            gain = gain * np.exp(-NEPERS_PER_DB * oscillator.tremolo * (1 + lfo) / 2)
        phase = lines(starts[i], turns[i])
        for modulator in oscillator.modulators:
            phase += outputs[modulator]
        if oscillator.feedback:
            levels = _fed_back(oscillator, phase, gain, piece.first_step)
        else:
            levels = _wave(oscillator, phase)
        if oscillator.offset:
            levels -= oscillator.offset
        levels *= joined(gain * (fade if oscillator.heard else MODULATION_TURNS))
        outputs.append(levels)
        if oscillator.heard:
            heard.append(levels)
    return sum(heard[1:], heard[0]), tuple((ends[:, -1] % 1).tolist())


def _changes(course: Course, start: float, steps: int) -> Changes:
    if len(course.values) == 1:  # as it is for most channels
        return ((0, course.values[0]),)
    found = course.during(start, start + steps * STEP_SECONDS)
    return tuple(
        (round(max(time - start, 0) / STEP_SECONDS), value)
        for time, value in zip(course.times[found], course.values[found], strict=True)
    )


class Synthesiser:
    """Plays patches, and keeps the latest pieces for the notes that repeat."""

    def __init__(self) -> None:
        self._synthesise = lru_cache(KEPT_PIECES)(_synthesise)

    def pieces(self, patch: Patch, strike: Strike, channel: Channel) -> Iterator[Floats]:
        """The note's levels, which others share and so must not be changed."""
        held = round(strike.release - strike.start, 4)
        stop = round(strike.stop - strike.start, 4)
        total = ceil(stop / STEP_SECONDS)
        phases = (0.0,) * len(patch.oscillators)
        for first in range(0, total, PIECE_STEPS):
            steps = min(PIECE_STEPS, total - first)
            start, until = strike.start + first * STEP_SECONDS, (first + steps) * STEP_SECONDS
            piece = Piece(
                patch,
                first,
                steps,
                held if held < until else NEVER,
                stop if stop < until + FADE_SECONDS else NEVER,
                _changes(channel.bend, start, steps),
                _changes(channel.wheel, start, steps),
                phases,
            )
            levels, phases = self._synthesise(piece)
            yield levels
