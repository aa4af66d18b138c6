"""MP4 and WebM files, read back by FFmpeg."""

import json
import os
import shutil
import subprocess
import tempfile
from pathlib import Path

import numpy as np
import pytest

import smafc
from smafc.cli import main
from smafc.render.video import frames
from support import build

FFMPEG = shutil.which("ffmpeg")
needs_ffmpeg = pytest.mark.skipif(
    not (FFMPEG and shutil.which("ffprobe")), reason="FFmpeg is not installed"
)
# At 1 s the screen turns red, and A4 starts.
FLASH = "screen 32x32 { backdrop blue }  backdrop red after 1s  part p { instrument flute r2 a2 }"


def decoded(path, *options):
    command = [FFMPEG, "-v", "error", "-i", f"file:{path}", *options, "-"]
    return subprocess.run(command, capture_output=True, check=True).stdout


def probed(path):
    options = ["-v", "error", "-show_format", "-show_streams", "-of", "json"]
    return json.loads(subprocess.check_output(["ffprobe", *options, f"file:{path}"]))


@needs_ffmpeg
@pytest.mark.parametrize("target", ["mp4", "webm"])
def test_picture_and_sound_keep_together(target):
    Path("a").write_bytes(build(FLASH, target, size="32x32"))
    pixels = np.frombuffer(decoded("a", "-f", "rawvideo", "-pix_fmt", "rgb24"), np.uint8)
    colors = pixels.reshape(-1, 32, 32, 3)[:, 16, 16].astype(int)
    assert abs(colors[:25] - (0, 0, 255)).max() < 8
    assert abs(colors[25:] - (255, 0, 0)).max() < 8
    sound = np.frombuffer(decoded("a", "-f", "f32le", "-ac", "1", "-ar", "8000"), "<f4")
    assert np.argmax(abs(sound) > 0.01) / 8000 == pytest.approx(1, abs=0.04)
    assert np.argmax(abs(np.fft.rfft(sound[8000:16000]))) == pytest.approx(440, abs=3)
    assert len(colors) >= 50
    assert len(colors) / 25 == pytest.approx(len(sound) / 8000, abs=0.05)


@needs_ffmpeg
def test_names_and_titles_stay_text():
    title, name = "-i 'a';b=%{pts} $(x) [さ]", "-concat:a|b %03d 'c'.mp4"
    Path("a.song").write_text(f'title "{title}"  performer "#me=you"  part p {{ c8 }}', "utf-8")
    assert main(["build", "a.song", f"--output={name}", "--size", "65x37"]) == 0
    assert sorted(path.name for path in Path().iterdir()) == [name, "a.song"]
    found = probed(name)
    assert found["format"]["tags"].items() >= {"title": title, "artist": "#me=you"}.items()
    video = found["streams"][0]
    assert (video["width"], video["height"], video["pix_fmt"]) == (66, 38, "yuv420p")


def test_without_ffmpeg_the_error_says_how_to_get_it(monkeypatch):
    monkeypatch.setenv("PATH", "")
    (found,) = smafc.compile_text(FLASH, "mp4").diagnostics
    assert (found.severity, "needs FFmpeg" in found.message) == ("error", True)
    assert "apt install ffmpeg" in found.hint and ".gif" in found.hint


@pytest.mark.skipif(os.name != "posix", reason="the stand-in for FFmpeg is a shell script")
@pytest.mark.parametrize(
    ("encoders", "expected"),
    [("V mpeg4\\nA aac", "the disk is full"), ("A aac", 'lacks the encoder "libx264"')],
)
def test_an_ffmpeg_that_fails_leaves_the_old_file(monkeypatch, capsys, encoders, expected):
    Path("ffmpeg").write_text(
        f'#!/bin/sh\ncase "$*" in *-encoders) printf "{encoders}\\n";;\n'
        '*) echo "the disk is full" >&2; exit 1;; esac\n'
    )
    Path("ffmpeg").chmod(0o755)
    monkeypatch.setenv("PATH", str(Path.cwd()))
    Path("a.song").write_text(FLASH)
    Path("a.mp4").write_text("old")
    assert main(["build", "a.song", "-o", "a.mp4"]) == 1
    assert expected in capsys.readouterr().err
    assert Path("a.mp4").read_text() == "old"


@pytest.mark.parametrize("target", ["gif", pytest.param("mp4", marks=needs_ffmpeg)])
def test_an_interrupted_render_leaves_nothing(monkeypatch, target):
    draw = frames._draw
    drawn = []

    def draw_once(*arguments):
        if drawn:
            raise KeyboardInterrupt
        drawn.append(draw(*arguments))
        return drawn[0]

    monkeypatch.setattr(frames, "_draw", draw_once)
    monkeypatch.setattr(tempfile, "tempdir", str(Path.cwd()))
    with pytest.raises(KeyboardInterrupt):
        build(FLASH, target)
    assert list(Path().iterdir()) == []
