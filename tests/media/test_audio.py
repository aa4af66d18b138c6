"""Decoding, resampling and coding audio."""

import numpy as np
import pytest

from recordings import DING, PLAY, decoded, streams, tone
from smafc.media import adpcm
from support import build, hexa, track


def test_an_adpcm_vector():
    # From step 127: 1000 takes the largest code, +238; the step becomes 304, and +570 leaves 192.
    assert list(adpcm.encode([1000, 1000, 1000, -100])) == [7, 7, 1, 8 | 7]
    assert list(adpcm.decode([7, 7, 1])) == [238, 808, 1081]


@pytest.mark.parametrize("name", ["a.wav", "a.flac", "a.aiff", "a.ogg", "a.mp3"])
def test_formats(name):
    tone(name, channels=2)
    wave = streams(f'sample ding "{name}"' + PLAY)[b"Mwa\1"]
    assert wave[:3] == hexa("20 3E80")
    assert np.argmax(abs(np.fft.rfft(decoded(wave[3:]), 16000))) == 440


def test_what_the_new_rate_cannot_hold_is_filtered_out():
    tone(hz=7000)
    assert np.std(decoded(track(build(DING + PLAY, "ma2"))[1][b"Awa\1"])[400:-400]) < 0.005


@pytest.mark.parametrize(
    ("code", "scale"), list(enumerate([230, 230, 230, 230, 307, 409, 512, 614]))
)
def test_each_code_scales_the_adpcm_step(code, scale):
    # Five of the largest codes, up and down in turn, take the step from 127 to 10,054.
    *_, before, after = adpcm.decode([7, 15, 7, 15, 7, 8 | code, 0])
    assert after - before == 10_054 * scale // 256 // 8


def test_the_adpcm_step_stops_at_24576():
    *_, before, after = adpcm.decode([7, 15] * 10 + [0])
    assert after - before == 24_576 // 8
