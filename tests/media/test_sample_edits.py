"""A sample's from, to, fades and normalize."""

import numpy as np
import pytest
import soundfile

from recordings import PLAY, streams
from support import errors

RATE = 8000
RAMP = np.arange(2 * RATE) / (8 * RATE)  # 2 s, from 0 to a quarter of full scale


def song(fields, sound=RAMP):
    soundfile.write("ding.wav", sound, RATE, "FLOAT")
    return f'sample ding "ding.wav" {{ coding pcm8 rate {RATE} {fields} }}' + PLAY


def assert_stores(text, expected):
    stored = np.frombuffer(streams(text)[b"Mwa\1"][3:], np.int8)
    assert stored / 128 == pytest.approx(expected, abs=1 / 128)


@pytest.mark.parametrize(
    ("fields", "first", "last"),
    [("from 1.5s", 12000, 16000), ("from 0 to 250ms", 0, 2000), ("to 2s from 0:01", 8000, 16000)],
)
def test_the_stretch_is_kept(fields, first, last):
    assert_stores(song(fields), RAMP[first:last])


def test_fades_are_within_the_stretch():
    text = song("from 1s fade_in 250ms fade_out 500ms", np.full(2 * RATE, 0.8))
    assert_stores(text, np.interp(np.arange(RATE), [0, 2000, 4000, 8000], [0, 0.8, 0.8, 0]))


def test_normalize_measures_the_mix_of_what_is_kept():
    one_side = np.column_stack([RAMP, 0 * RAMP])
    assert_stores(song("to 1s normalize", one_side), np.linspace(0, 0.891, RATE))
    assert_stores(song("normalize", 0 * RAMP), 0 * RAMP)


@pytest.mark.parametrize(
    ("fields", "complaint"),
    [
        ("from 2s", "which lasts 2s"),
        ("to 1:05", "which lasts 2s"),
        ("from 1s to 500ms", "nothing is left"),
        ("to 1s fade_out 1.5s", "which lasts 1s"),
        ("from 1", "not a time in seconds"),
        ("fade_in -1s", "not a time in seconds"),
    ],
)
def test_a_time_that_the_recording_lacks_is_an_error(fields, complaint):
    assert complaint in str(errors(song(fields))[0])


def test_a_file_that_is_copied_cannot_be_cut():
    soundfile.write("ding.mp3", RAMP, RATE)
    text = 'sample ding "ding.mp3" { coding mp3 to 1s }' + PLAY
    assert "copies the file" in str(errors(text, "smaf")[0])
