import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
import soundfile

import smafc
from recordings import DING, PLAY, streams, tone
from support import build, error, hexa, mobile, run, sequence, top, track, warning, warnings


@pytest.mark.skipif(not shutil.which("ffmpeg"), reason="FFmpeg is not installed")
def test_ffmpeg_decodes_a_recording():
    tone("clip.wav", channels=2)
    assert run("build", "clip.wav", "-t", "ma2", "-o", "clip.mmf").returncode == 0
    raw = subprocess.run(
        ["ffmpeg", "-v", "error", "-i", "clip.mmf", "-f", "s16le", "-"],
        capture_output=True,
        check=True,
    ).stdout
    heard, ideal = (
        np.frombuffer(raw, "<i2") / 32768,
        0.5 * np.sin(2 * np.pi * 440 * np.arange(8000) / 8000),
    )
    assert 10 * np.log10(np.sum(ideal**2) / np.sum((heard - ideal) ** 2)) >= 20


@pytest.mark.parametrize(
    ("target", "options", "head"),
    [
        ("ma5", "", "20 5DC0"),
        ("ma3", "coding pcm8", "01 1F40"),
        ("ma3", "rate 11.025kHz", "20 2B11"),
        ("ma3", "rate 8000Hz", "20 1F40"),
        ("smaf", "", "20 AC44"),
    ],
)
def test_rate_and_coding(target, options, head):
    tone()
    assert streams(f"{DING} {{ {options} }}" + PLAY, target)[b"Mwa\1"][:3] == hexa(head)


def test_a_sample_rings_out_on_a_reserved_stream():
    tone()
    data = build(DING + "part d { drums ding8 kick r1 ding8(100ms) }")
    assert [note[:3] for note in mobile(data)[0]] == [(0, 1000, 0), (250, 250, 36), (2500, 100, 0)]
    assert track(data)[1][b"Mtsu"].endswith(hexa("F007 4379067F07 01 F7"))
    assert mobile(build(DING + "{ number 14 }" + PLAY))[0][0].key == 92


def test_samples_that_play_together_share_the_stream_rate():
    tone()
    song = DING + 'sample dong "ding.wav" { %s } part d { drums [ding dong] }'
    assert [wave[1:3] for wave in streams(song % "").values()] == [hexa("1F40")] * 2
    assert "12,000 bytes a second" in warning(song % "rate 16000").message


def test_a_long_recording_gets_a_rate_that_fits_the_file():
    tone(seconds=40, rate=16000)
    assert 250_000 < len(build(DING + PLAY)) <= 256_000
    assert '"ding" takes 320,000' in error(DING + "{ rate 16000 }" + PLAY).hint


def test_the_audio_track():
    tone()
    data = build(DING + "part d { drums volume 127 velocity 127 ding ding }", "ma2", optimize=False)
    assert list(top(data)) == [b"CNTI", b"ATR\0"] and track(data)[0] == hexa("0000 1100 0202")
    assert sequence(data) == hexa("00 00377F  00 01 7D  7D 01 807A  807A FF00 00000000")
    assert len(track(data)[1][b"Awa\1"]) == 4000


def test_a_very_short_sample_is_padded_past_20_ms():
    tone(seconds=0.005, rate=8000)
    assert len(streams(DING + PLAY)[b"Mwa\1"]) - 3 > 80


@pytest.mark.parametrize(
    ("options", "data"),
    [
        ("coding pcm16 stereo", "83 1F40 4000 C000"),
        ("coding pcm12 stereo", "82 1F40 400C00"),
        ("coding offset8 stereo", "91 1F40 C040"),
        ("coding offset16", "13 1F40 8000"),
    ],
)
def test_wave_types_of_the_specification(options, data):
    soundfile.write("ding.wav", np.array([[0.5, -0.5]] * 800), 8000)
    assert streams(f"{DING} {{ {options} }}" + PLAY, "smaf")[b"Mwa\1"].startswith(hexa(data))
    assert warnings(f"{DING} {{ {options} }}" + PLAY)


def test_ready_coded_data_is_copied():
    tone("a.mp3", rate=22050)
    Path("b.vqf").write_bytes(b"TWIN")
    data = build(
        'sample ding "a.mp3" { coding mp3 } sample dong "b.vqf" { coding twinvq rate 8000 length 1s stereo } part d { drums ding dong }',
        "smaf",
    )
    assert [track(data, name)[0][2] for name in (b"ATR\0", b"ATR\1")] == [0x33, 0xA1]
    assert (
        track(data, b"ATR\0")[1][b"Awa\1"] == Path("a.mp3").read_bytes()
        and track(data, b"ATR\1")[1][b"Awa\2"] == b"TWIN"
    )


def test_paths_start_from_the_source_and_faults_have_its_position():
    Path("songs").mkdir()
    Path("songs/a.song").write_text(DING + PLAY)
    assert smafc.compile_file("songs/a.song").diagnostics[0][3:5] == (1, 13)
    tone("songs/ding.wav")
    assert smafc.compile_file("songs/a.song").ok
    Path("ding.wav").write_text("not sound")
    assert "not an audio file" in error(DING + PLAY).message


def test_midi_says_that_it_has_no_samples():
    tone()
    assert "samples" in warning(DING + PLAY, "xf").message


@pytest.mark.parametrize(("number", "key"), [(1, 0), (13, 12), (14, 92), (32, 110)])
def test_waves_start_from_the_keys_below_and_above_the_drums(number, key):
    tone(seconds=0.1)
    (note,) = mobile(build(f"{DING} {{ number {number} }}" + PLAY))[0]
    assert note.key == key


def test_no_more_streams_are_reserved_than_the_chip_s_two():
    tone(seconds=0.1)
    samples = 'sample x "ding.wav" sample y "ding.wav" sample z "ding.wav"'
    data = build(samples + " part d { drums [x y z] }")
    assert track(data)[1][b"Mtsu"].endswith(hexa("F007 4379067F07 02 F7"))
