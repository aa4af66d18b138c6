"""Making audio files, and finding them again in a ringtone."""

import numpy as np
import soundfile

from smafc.media import adpcm
from support import build, chunks, track

DING = 'sample ding "ding.wav" '
PLAY = " part d { drums ding }"


def tone(name="ding.wav", seconds=1.0, rate=44100, channels=1, hz=440):
    wave = 0.5 * np.sin(2 * np.pi * hz * np.arange(int(seconds * rate)) / rate)
    soundfile.write(name, np.column_stack([wave] * channels), rate)


def streams(song, target="ma3"):
    return chunks(track(build(song, target))[1][b"Mtsp"])


def decoded(data):
    codes = (code for byte in data for code in (byte & 15, byte >> 4))
    return np.fromiter(adpcm.decode(codes), int) / 32768
