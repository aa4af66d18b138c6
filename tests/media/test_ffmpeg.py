"""Recordings that only FFmpeg reads."""

import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest

import smafc
from recordings import PLAY, decoded, streams

needs_ffmpeg = pytest.mark.skipif(not shutil.which("ffmpeg"), reason="ffmpeg is not installed")
RATE = 16000


def record(name, *options, source="sine=660:d=0.5"):
    command = ["ffmpeg", "-v", "error", "-f", "lavfi", "-i", source, *options, f"file:{name}"]
    subprocess.run(command, check=True)


def assert_is_the_tone(name):
    levels = decoded(streams(f'sample ding "{name}" {{ rate {RATE} }}' + PLAY)[b"Mwa\1"][3:])
    assert len(levels) / RATE == pytest.approx(0.5, abs=0.07)  # Codecs fill their last frame.
    assert np.argmax(abs(np.fft.rfft(levels, RATE))) == 660


@needs_ffmpeg
@pytest.mark.parametrize("name", ["a.m4a", "a.aac", "a.wma", "a.webm", "a.ac3", "a.wv"])
def test_each_kind_is_a_sample_and_a_ringtone(name):
    record(name)
    assert_is_the_tone(name)
    assert smafc.compile_file(name).diagnostics == ()


@needs_ffmpeg
def test_aac_may_have_a_tag_in_front():
    record("a.aac", "-write_id3v2", "1", "-metadata", f"title={'long ' * 40}")
    assert Path("a.aac").read_bytes().startswith(b"ID3")
    assert_is_the_tone("a.aac")


@needs_ffmpeg
def test_a_name_is_only_a_name():
    record("a.m4a")
    expected = smafc.compile_file("a.m4a").data
    for name in ["-y.m4a", "concat:b|c.m4a", "a %d 'é'.m4a", "a.wav", "a"]:
        shutil.copy("a.m4a", name)
        assert smafc.compile_file(name).data == expected


@needs_ffmpeg
def test_a_playlist_is_not_followed():
    record("a.m4a")
    Path("list.m4a").write_text("ffconcat version 1.0\nfile a.m4a\n")
    assert not smafc.compile_file("list.m4a").ok


@needs_ffmpeg
def test_a_damaged_file_and_a_silent_film_are_errors():
    record("a.m4a")
    Path("half.m4a").write_bytes(Path("a.m4a").read_bytes()[:200])
    record("film.mp4", source="color=s=16x16:d=0.1")
    assert "cannot read" in smafc.compile_file("half.m4a").diagnostics[0].message
    assert "has no sound" in smafc.compile_file("film.mp4").diagnostics[0].message


def test_without_ffmpeg_the_error_says_how_to_get_it(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    Path("a.m4a").write_bytes(b"\0\0\0\x10ftypM4A \0\0\0\0")
    for result in smafc.compile_file("a.m4a"), smafc.compile_text('sample ding "a.m4a"' + PLAY):
        found = result.diagnostics[0]
        assert "needs FFmpeg" in found.message and "install ffmpeg" in found.hint
