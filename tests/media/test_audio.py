"""Decoding, resampling and coding audio."""

import numpy as np
import pytest

from recordings import DING, PLAY, decoded, streams, tone
from smafc.media import adpcm
from support import build, hexa, track


def test_an_adpcm_vector():
    # From step 127: 1000 takes the largest code, +238; the step becomes 304, and +570 leaves 192.
    assert list(adpcm.encode([1000, 1000, 1000, -100])) == [7, 7, 1, 8 | 7]
    assert adpcm.decode([7, 7, 1]) == [238, 808, 1081]


@pytest.mark.parametrize("name", ["a.wav", "a.flac", "a.aiff", "a.ogg", "a.mp3"])
def test_formats(name):
    tone(name, channels=2)
    wave = streams(f'sample ding "{name}"' + PLAY)[b"Mwa\1"]
    assert wave[:3] == hexa("20 3E80")
    assert np.argmax(abs(np.fft.rfft(decoded(wave[3:]), 16000))) == 440


def test_what_the_new_rate_cannot_hold_is_filtered_out():
    tone(hz=7000)
    assert np.std(decoded(track(build(DING + PLAY, "ma2"))[1][b"Awa\1"])[400:-400]) < 0.005
