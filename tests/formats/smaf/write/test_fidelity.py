"""What a score, audio or master track is given is either in it, or is reported."""

import io
import shutil
import subprocess

import numpy as np
import pytest
import soundfile

import smafc
from support import build, chunks, error, handy, read_short, top, track, warning, warnings


def record(seconds, level=0.5):
    soundfile.write("a.wav", level * np.sin(np.arange(8000 * seconds) / 9), 8000, "FLOAT")


def master_events(song):
    """By their first byte: the time in ms, and the number that follows."""
    data = build("smaf { master_track on }" + song)
    stream, now, found = io.BytesIO(chunks(top(data)[b"MSTR"][4:])[b"Mssq"][:-4]), 0, {}
    while stream.tell() < len(stream.getvalue()):
        now += 4 * read_short(stream)
        kind = byte = stream.read(1)[0]
        number = 0
        while byte & 0x80:
            byte = stream.read(1)[0]
            number = number << 7 | byte & 0x7F
        found.setdefault(kind, []).append((now, number))
    return found


TEMPO, KEY, BAR_LINE = 0xF0, 0xB8, 0x71


def test_tempo_and_key_change_only_on_bar_lines():
    events = master_events("part p { c2 tempo 60 key G major d2 | e1 | }")
    assert events[BAR_LINE] == [(0, 0), (3000, 0)]
    assert events[TEMPO] == [(0, 3_000_000 // 4), (3000, 1_000_000)]
    assert events[KEY] == [(3000, 1)]


def test_a_tempo_ramp_is_one_tempo_a_bar():
    events = master_events("part p { tempo 120 to 60 over 4 bars  repeat 4 { c4 d e f | } }")
    assert [ms for ms, _ in events[TEMPO]] == [ms for ms, _ in events[BAR_LINE]]


def test_a_key_with_no_bar_line_after_it_is_reported():
    assert "last bar" in warning("smaf { master_track on } part p { c2 key G major d2 }").message


def sharing(first, second):
    return f"part a {{ channel 1 {first} c2 }} part b {{ channel 1 {second} r2 e2 }}"


@pytest.mark.parametrize(
    ("first", "second", "status", "warned"),
    [
        ("vibrate", "led", 0x30, 0),
        ("key_control on", "role rhythm", 0x83, 0),
        ("key_control off", "key_control on", 0x40, 1),
        ("role melody", "role accompaniment", 0x01, 1),
    ],
)
def test_a_shared_channel_merges_its_status_by_field(first, second, status, warned):
    song = sharing(first, second)
    assert track(build(song))[0][4] == status and len(warnings(song)) == warned


def test_a_shared_handy_channel_merges_its_status_too():
    assert track(build(sharing("role melody", "vibrate"), "ma2"))[0][4] == 0x50


@pytest.mark.parametrize(
    ("hits", "size"), [("s1(1s)", 2000), ("s1(1s) s1(2s)", 4000), ("s1", 6000)]
)
def test_a_sample_is_stored_for_its_longest_playing(hits, size):
    record(3)
    song = f'sample s "a.wav" {{ rate 4000 }} part p {{ drums {hits} }}'
    assert len(chunks(track(build(song))[1][b"Mtsp"])[b"Mwa\1"]) == 3 + size
    assert len(track(build(song, "ma2"), b"ATR\0")[1][b"Awa\1"]) == size


def test_the_controls_that_an_audio_track_lacks_are_reported():
    record(1)
    song = 'sample s "a.wav" part p { drums pan left bend +1st modulation 9 volume 90 s1 }'
    assert [each.message for each in warnings(song, "ma2")] == [
        f"target ma2 cannot carry {name} on a sample" for name in ("pan", "bend", "modulation")
    ]


@pytest.mark.parametrize(("level", "said"), [(2, "is 200%"), (0.001, "silence")])
def test_a_sample_that_is_clipped_or_rounded_to_nothing_is_reported(level, said):
    record(1, level)
    assert said in warning('sample s "a.wav" { coding pcm8 } part p { drums s1 }').message


def test_the_softest_handy_note_still_sounds():
    assert handy(build("part p { expression 20 velocity 1 c }", "ma2"))[0][0].velocity == 1


@pytest.mark.parametrize(
    ("option", "lost_on", "kept_on"),
    [
        ("subsequences on", "ma3", "smaf"),
        ("format handy", "ma3", "ma2"),
        ("format mobile", "ma2", "ma5"),
        ("fm_voices 32", "ma2", "ma3"),
        ("master_volume 127", "ma2", "ma3"),
    ],
)
def test_an_option_that_a_target_ignores_is_reported(option, lost_on, kept_on):
    song = f"smaf {{ {option} }} part p {{ c1 }}"
    assert "cannot carry" in warning(song, lost_on).message
    assert warnings(song, kept_on) == []


def test_a_bank_that_the_chip_lacks_is_reported():
    song = "voice v { bank 50 operator { } operator { } } part p { instrument v c }"
    assert "banks above 9" in warning(song).message


def test_a_translation_in_the_code_of_the_title_is_kept_or_reported():
    song = 'title "Moon" language L1 { title "Mond" } part p { c1 }'
    assert chunks(top(build(song))[b"OPDA"]) == {b"Dch\x23": b"ST\0\4Moon", b"Dch\1": b"ST\0\4Mond"}
    assert "two versions" in warning("smaf { encoding L1 }" + song).message


def test_density_counts_only_the_events_from_start_to_stop():
    assert warnings("part p { start c4 stop repeat 100 { c4 } }") == []
    dense = "tempo 375 part p { repeat 100 { c1 } start repeat 200 { c64 } stop c1 }"
    assert "600 event bytes" in warning(dense).message


@pytest.mark.parametrize(
    ("written", "hint"), [("30ms", '"20ms" or "40ms"'), ("20", '"20ms"'), ("500ms", '"100ms"')]
)
def test_the_hint_for_an_amount_names_its_neighbours(written, hint):
    song = f"screen 120x120 {{ time_base {written} }} part p {{ c1 }}"
    assert error(song).hint == f"did you mean {hint}?"


def test_a_long_recording_is_not_refused_for_where_it_ends():
    soundfile.write("a.wav", np.zeros(4 * 90_005), 4000)
    data = smafc.compile_file("a.wav", "ma2").data
    assert len(track(data, b"ATR\0")[1][b"Awa\1"]) == 2 * 90_005


@pytest.mark.skipif(not shutil.which("ffmpeg"), reason="FFmpeg is absent")
def test_a_wave_that_overflows_ffmpegs_gate_time_is_played_whole():
    command = "ffmpeg -v error -f lavfi -i sine=d=70 -ar 4000 -ac 1 a.mmf"
    subprocess.run(command.split(), check=True)
    result = smafc.compile_file("a.mmf", "ma2")
    assert "gate time" in result.diagnostics[0].message
    assert len(track(result.data, b"ATR\0")[1][b"Awa\1"]) >= 70 * 2000
