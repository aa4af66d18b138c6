"""A song's sound, and measures of it."""

from pathlib import Path

import numpy as np

from smafc.pipeline.readers import read
from smafc.render.sound.mixer import blocks
from smafc.render.sound.performance import perform
from smafc.source.diagnostics import Report
from support import build

RATE = 44100
SINE = "voice v { operator { level 63 attack 0 } operator { release 15 } } "


def read_back(data):
    return read(Path("a"), data, Report())


def rendered(song, target="ma3"):
    """A row for each side. The song is a source, or a compiled file's bytes."""
    reading = read_back(build(song, target) if isinstance(song, str) else song)
    return np.concatenate(list(blocks(perform(reading.score, reading.listing.target)))).T


def between(wave, start, end, rate=RATE):
    return wave[..., round(start * rate) : round(end * rate)]


def pitch(wave, rate=RATE):
    """Of the strongest partial, to a quarter of a hertz."""
    return np.argmax(abs(np.fft.rfft(wave * np.hanning(len(wave)), 4 * rate))) / 4


def amplitudes(wave, frequencies, rate=RATE):
    window = np.hanning(len(wave))
    turns = np.outer(frequencies, np.arange(len(wave)) / rate)
    return 2 * abs(np.exp(2j * np.pi * turns) @ (wave * window)) / window.sum()


def decibels(ratio):
    return 20 * np.log10(ratio)
