"""Stand-ins for the chip's seven drum waves, each of a falling tone and a band of noise."""

from __future__ import annotations

from random import Random

import numpy as np

from smafc.render.sound.steps import Floats
from smafc.score.sounds import ROM_WAVES, RomWave
from smafc.source.tuples import NamedTuple

PEAK = 0.95
GLIDE = 6  # The higher it is, the sooner a tone comes near its last pitch.


class Recipe(NamedTuple):
    """A drum at its wave's usual rate. It fades until its loop, or to its end if it has none."""

    tone: float  # its level
    first_hz: float
    last_hz: float
    tone_fall: float  # dB
    noise: float  # its level
    lowest_hz: float
    highest_hz: float
    noise_fall: float  # dB
    ring: float = 0  # how far a few partials stand out of the noise, as in metal


RECIPES = {
    "bass_drum": Recipe(1, 170, 55, 14, 0.15, 300, 3000, 120),
    "snare": Recipe(0.7, 260, 185, 50, 0.6, 500, 7500, 26),
    "tom": Recipe(1, 190, 128, 6, 0.15, 200, 3000, 110),
    "closed_hihat": Recipe(0, 0, 0, 0, 1, 4500, 7300, 26, ring=1),
    "open_hihat": Recipe(0, 0, 0, 0, 1, 4200, 7300, 14, ring=1),
    "ride": Recipe(0, 0, 0, 0, 1, 3000, 7000, 6, ring=4),
    "crash": Recipe(0, 0, 0, 0, 1, 2000, 7000, 3, ring=1),
}


def _tone(wave: RomWave, recipe: Recipe, progress: Floats) -> Floats:
    last_hz = recipe.last_hz
    if length := wave.end - wave.loop:  # Whole turns, or the loop would click.
        last_hz = round(last_hz * length / wave.rate) * wave.rate / length
    hz = last_hz + (recipe.first_hz - last_hz) * (1 - progress) ** GLIDE
    tone: Floats = np.sin(2 * np.pi * hz.cumsum() / wave.rate)
    return tone


def _noise(wave: RomWave, recipe: Recipe) -> Floats:
    """It repeats with the loop, and is the same in every run."""
    period = wave.end - wave.loop or wave.end
    hz = np.fft.rfftfreq(period, 1 / wave.rate)
    chance = Random(wave.name)
    turns, strengths = np.array([(chance.random(), chance.expovariate(1)) for _ in hz]).T
    band = (hz / recipe.lowest_hz) ** 4
    band /= (1 + band) * (1 + (hz / recipe.highest_hz) ** 8)
    noise = np.fft.irfft(band * strengths ** (recipe.ring / 2) * np.exp(2j * np.pi * turns), period)
    return np.resize(noise / noise.std(), wave.end)


def rom_levels(number: int) -> Floats:
    """From -1 to 1, as far as the wave's usual end."""
    wave = ROM_WAVES[number]
    recipe = RECIPES[wave.name]
    progress = np.minimum(np.arange(wave.end) / wave.loop, 1)
    tone = recipe.tone * _tone(wave, recipe, progress) * 10 ** (-recipe.tone_fall * progress / 20)
    noise = recipe.noise * _noise(wave, recipe) * 10 ** (-recipe.noise_fall * progress / 20)
    levels: Floats = tone + noise
    if wave.loop == wave.end:
        levels *= 1 - progress**8  # so that it ends in silence
    levels *= PEAK / np.abs(levels).max()
    return levels
