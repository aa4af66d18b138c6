"""SMAF files whose sizes are wrong, and those that FFmpeg writes."""

import re
import shutil
import subprocess
from pathlib import Path

import pytest

from foreign_files import converted, imported, spans
from support import build, chunks, mobile, track

SONG = "part p { c d }"
NOTES = [(0, 500, 60), (500, 500, 62)]


def said(result):
    return "\n".join(found.message for found in result.diagnostics)


@pytest.mark.parametrize("target", ["ma2", "ma3"])
@pytest.mark.parametrize("name", [b"MMMD", b"MTR", b"Mtsq"])
def test_wrong_sizes(target, name):
    whole = build(SONG, target)
    at = whole.index(name) + 4
    size = int.from_bytes(whole[at : at + 4])
    for declared in {0, *range(size - 6, size + 7), size + 100, 0xFFFFFFFF}:
        result = converted(whole[:at] + declared.to_bytes(4) + whole[at + 4 :])
        assert spans(result.data) == NOTES, declared
        if abs(declared - size) > 2:  # Two bytes may be a CRC that is counted or not.
            assert re.search(f"{name.decode()}.*(declares|pipe|cut short)", said(result)), declared


@pytest.mark.parametrize("target", ["ma2", "ma3"])
@pytest.mark.parametrize("missing", [1, 3])
def test_missing_last_bytes(target, missing):
    result = converted(build(SONG, target)[:-missing])
    assert spans(result.data) == NOTES
    assert "cut short" in said(result)


def test_a_cut_in_the_notes_is_refused():
    result = converted(build(SONG)[:-9])
    assert not result.ok and "chunk MTR5 is cut short" in said(result)


def from_ffmpeg(channels, output):
    """1,024 ms at 8 kHz, which is a whole number of FFmpeg's blocks."""
    command = (
        f"ffmpeg -v error -f lavfi -i sine=440:d=1.024:r=8000 -ac {channels} -strict -2 -f mmf"
    )
    piped = subprocess.run([*command.split(), output], capture_output=True, check=True).stdout
    return piped or Path(output).read_bytes()


needs_ffmpeg = pytest.mark.skipif(not shutil.which("ffmpeg"), reason="FFmpeg is not installed")


@needs_ffmpeg
@pytest.mark.parametrize(("channels", "output"), [(1, "-"), (2, "-"), (2, "stereo.mmf")])
def test_ffmpeg_s_wave_plays_once_in_mono(channels, output):
    data = from_ffmpeg(channels, output)
    for written in (converted(data, "ma3").data, build(imported(data))):
        (played,), _, length = mobile(written)
        assert (played.start, played.length, length) == (0, 1024, 1024)
        wave = dict(chunks(track(written)[1][b"Mtsp"]))[b"Mwa\1"]
        assert wave[:3] == b"\x20" + (8000).to_bytes(2)  # mono ADPCM
        assert len(wave[3:]) == 8192 // 2


@needs_ffmpeg
def test_a_cut_wave_plays_up_to_the_cut():
    result = converted(from_ffmpeg(1, "a.mmf")[:-1000], "ma2")
    assert result.ok and "the rest of the wave is lost" in said(result)


@needs_ffmpeg
def test_a_piped_file_with_no_wave_data_is_refused():
    data = from_ffmpeg(1, "-")
    result = converted(data[: data.index(b"Awa") + 8], "ma2")
    assert not result.ok and "nothing to play" in said(result)
