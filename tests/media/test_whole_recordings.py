"""A recording is read to its end, and what is lost of it is reported."""

import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
import soundfile

import smafc
from recordings import DING, PLAY, decoded, streams, tone
from support import warnings

needs_ffmpeg = pytest.mark.skipif(not shutil.which("ffmpeg"), reason="ffmpeg is not installed")
RATE = 16000  # of the wave in the ringtone


def piped(source, *options):
    """What FFmpeg writes when it cannot go back to fill in a length."""
    command = ["ffmpeg", "-v", "error", "-f", "lavfi", "-i", source, *options, "-"]
    return subprocess.run(command, capture_output=True, check=True).stdout


def wave(name):
    return decoded(streams(f'sample ding "{name}" {{ rate {RATE} }}' + PLAY)[b"Mwa\1"][3:])


def pitch(levels):
    return np.argmax(abs(np.fft.rfft(levels, RATE)))


@needs_ffmpeg
@pytest.mark.parametrize(("rate", "channels"), [(44100, 1), (48000, 2), (22050, 1), (8000, 2)])
def test_an_mp3_with_no_xing_header_plays_to_its_end(rate, channels):
    # Noise makes the first frames the largest, so a length that is guessed from them is short.
    source = f"aevalsrc='if(lt(t,0.2),random(0)-0.5,sin(2*PI*440*t)/2)':d=3:s={rate}"
    Path("a.mp3").write_bytes(piped(source, "-ac", str(channels), "-q:a", "4", "-f", "mp3"))
    levels = wave("a.mp3")
    assert 3 <= len(levels) / RATE < 3.3 and pitch(levels[2 * RATE :]) == 440


@needs_ffmpeg
@pytest.mark.parametrize("kind", ["flac", "wav", "aiff", "au", "ogg"])
def test_a_file_of_unknown_length(kind):
    Path("a").write_bytes(piped("sine=440:d=0.5", "-f", kind))
    assert len(wave("a")) == RATE // 2
    assert smafc.compile_file("a").diagnostics == ()


def joined(suffix, second_rate):
    tone(f"1.{suffix}")
    tone(f"2.{suffix}", hz=880, rate=second_rate)
    Path("a").write_bytes(Path(f"1.{suffix}").read_bytes() + Path(f"2.{suffix}").read_bytes())


@pytest.mark.parametrize("suffix", ["mp3", "ogg"])
def test_joined_files_play_in_turn(suffix):
    joined(suffix, 44100)
    levels = wave("a")
    assert (len(levels), pitch(levels[:RATE]), pitch(levels[RATE:])) == (2 * RATE, 440, 880)


@pytest.mark.parametrize("suffix", ["mp3", "ogg"])
def test_a_change_of_rate_is_reported(suffix):
    joined(suffix, 22050)
    (found,) = smafc.compile_file("a").diagnostics
    assert found.severity == "warning" and "changes its rate" in found.message


@pytest.mark.parametrize("name", ["a.wav", "a.aiff", "a.au", "a.mp3"])
def test_a_file_that_lacks_its_end_is_reported(name):
    tone(name)
    data = Path(name).read_bytes()
    Path(name).write_bytes(data[: len(data) * 3 // 4])
    (found,) = smafc.compile_file(name).diagnostics
    assert found.severity == "warning" and "shorter than its header" in found.message


SINE = np.sin(2 * np.pi * 440 * np.arange(RATE // 4) / RATE)


@pytest.mark.parametrize(
    ("channels", "complaint"),
    [
        ([2 * SINE], "clipped"),
        ([np.where(SINE > 0.99, np.nan, SINE)], "not numbers"),
        ([SINE, -SINE], "cancel"),
    ],
)
def test_sound_that_is_lost_is_reported(channels, complaint):
    soundfile.write("ding.wav", np.column_stack(channels), RATE, "FLOAT")
    (found,) = smafc.compile_text(DING + PLAY).diagnostics
    assert found.severity == "warning" and complaint in str(found)


def test_each_of_many_channels_is_heard():
    soundfile.write("ding.wav", np.column_stack([0 * SINE] * 7 + [SINE]), RATE, "FLOAT")
    assert not warnings(DING + PLAY) and pitch(wave("ding.wav")) == 440


def test_resampling_keeps_time_and_its_overshoot_does_not_wrap():
    step = np.concatenate([np.zeros(4410), np.ones(4410)])
    soundfile.write("ding.wav", step, 44100)
    data = streams(DING + "{ rate 8000 coding pcm8 }" + PLAY)[b"Mwa\1"][3:]
    levels = np.frombuffer(data, np.int8)
    assert len(levels) == 1600 and levels[799] < 64 < levels[801:].min()
