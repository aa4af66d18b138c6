"""The level of the mix: one gain for the whole song, no offset, and no peak too high."""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache
from itertools import chain, pairwise
from math import ceil, sqrt

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from smafc.render.sound.performance import Performance, Sound
from smafc.render.sound.pieces import envelope_gains
from smafc.render.sound.samples import RECORDING_GAIN, Clip
from smafc.render.sound.steps import STEP, Floats, joined

LOUDEST_RMS = 0.3  # of each side, at the song's loudest moment
MOST_GAIN = 16  # A song that is all but silent stays so.
MOMENT = 0.025  # seconds
CEILING = 0.89  # -1 dB, which leaves room for the overshoot of MP3 and Ogg
MEAN_STEPS = 34  # about 50 ms, which leaves all above 40 Hz as it is
REACH = 16  # steps before and after a peak in which the limiter is fully down


def _powers(sound: Sound, held: float, moments: int) -> Floats:
    """The mean square of a note in each of its first moments."""
    if isinstance(sound, Clip):
        size = ceil(MOMENT * sound.rate)
        levels = sound.levels[: moments * size]
        rows = np.pad(levels, (0, moments * size - len(levels))).reshape(moments, size)
        squares: Floats = np.einsum("ij,ij->i", rows, rows)
        return RECORDING_GAIN**2 * squares / size
    gains = envelope_gains(sound, (np.arange(moments) + 0.25) * MOMENT, held)
    if sound.pcm:
        (oscillator,) = sound.oscillators
        wave_powers: Floats = gains[0] ** 2 * sound.pcm.powers(MOMENT * oscillator.hz, moments)
        return wave_powers
    heard = [oscillator.heard for oscillator in sound.oscillators]
    powers: Floats = (gains[heard] ** 2).sum(axis=0) / 2
    return powers


def song_gain(performance: Performance) -> float:
    """It is judged from the envelopes, so that no sound need be made first, or kept."""

    @lru_cache(1000)
    def powers_of(sound: int, held: float, moments: int) -> Floats:
        return _powers(performance.sounds[sound], held, moments)

    count = ceil(performance.seconds / MOMENT) + 2
    middles = performance.start + (np.arange(count) + 0.5) * MOMENT
    total = np.zeros(count)
    for _, channel, strikes in performance.tracks:
        own = np.zeros(count)
        for strike in strikes:
            first = round((strike.start - performance.start) / MOMENT)
            moments = max(round((strike.stop - strike.start) / MOMENT), 1)
            powers = powers_of(strike.sound, round(strike.release - strike.start, 2), moments)
            own[first : first + moments] += strike.gain**2 * powers
        gains = np.take(channel.gain.values, np.searchsorted(channel.gain.times, middles) - 1)
        total += own * gains**2
    loudest = sqrt(total.max() / 2)  # The two sides share the power.
    return LOUDEST_RMS / max(loudest, LOUDEST_RMS / MOST_GAIN)


def centred(blocks: Iterator[Floats]) -> Iterator[Floats]:
    """Take away the recent mean. Many FM voices lean to one side, which wastes headroom."""
    window = np.hanning(MEAN_STEPS)
    window /= window.sum()
    average = np.full(STEP, 1 / STEP, np.float32)
    means: Floats = np.zeros((2, MEAN_STEPS))
    for block in blocks:
        means = np.hstack([means[:, -MEAN_STEPS:], block.reshape(2, -1, STEP) @ average])
        block -= joined(np.array([np.convolve(side, window, "valid") for side in means]))
        yield block


def _allowed(block: Floats) -> Floats:
    """The most gain that each step of the block can take."""
    if max(block.max(), -block.min()) <= CEILING:
        return np.ones(block.shape[1] // STEP)
    peaks = np.abs(block).max(axis=0).reshape(-1, STEP).max(axis=1)
    allowed: Floats = CEILING / np.maximum(peaks, CEILING)
    return allowed


def limited(blocks: Iterator[Floats]) -> Iterator[Floats]:
    """The gain dips smoothly about each peak. Blocks have a row for each side, and whole steps."""
    margin = 2 * REACH + 1
    nothing: Floats = np.ones(margin)
    before = nothing
    measured = chain(((block, _allowed(block)) for block in blocks), [(nothing, nothing)])
    for (block, own), (_, after) in pairwise(measured):
        allowed = np.concatenate([before, own, after, nothing])[: len(own) + 2 * margin]
        before = allowed[-2 * margin : -margin]
        if allowed.min() < 1:
            lowest = sliding_window_view(allowed, 2 * REACH + 2).min(axis=1)
            block *= joined(sliding_window_view(lowest, 2 * REACH + 1).mean(axis=1))
        yield block
