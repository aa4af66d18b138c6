"""Notes, controllers and samples, measured in the mix."""

import tracemalloc
from itertools import islice

import numpy as np
import pytest
import soundfile

import smafc
from smafc.render.sound.loudness import limited
from smafc.render.sound.mixer import blocks
from smafc.render.sound.performance import perform, report_stand_ins
from smafc.source.diagnostics import Report
from sound_measures import RATE, SINE, amplitudes, between, decibels, pitch, read_back, rendered
from support import EXAMPLES, build


def sine(music, target="ma3"):
    return rendered(f"{SINE} part p {{ instrument v {music} }}", target)


def levels(wave, count):
    """In dB, of each second against the first."""
    found = np.array([between(wave, i + 0.4, i + 0.9).std() for i in range(count)])
    return decibels(found[1:] / found[0])


def sounding(wave):
    """The times at which sound starts and stops, to 5 ms."""
    loud = abs(wave[: len(wave) // 220 * 220]).reshape(-1, 220).max(axis=1) > 0.05
    return np.flatnonzero(np.diff(loud, prepend=False, append=False)) * 220 / RATE


@pytest.mark.parametrize("target", ["ma2", "ma3", "ma5"])
def test_notes_start_on_time_and_rests_are_silent(target):
    wave = sine("r4 a4 r2 a4 r4", target)
    assert sounding(wave[0]) == pytest.approx([0.5, 1, 2, 2.5], abs=0.01)
    assert not between(wave, 0, 0.499).any() and not between(wave, 1.08, 1.999).any()
    assert wave.shape == (2, 3 * RATE)


def test_velocity_follows_20_log_on_a_phone_and_40_log_in_midi():
    song = "part p { instrument organ velocity 127 a2 velocity 64 a velocity 32 a }"
    assert levels(rendered(song)[0], 3) == pytest.approx([-6, -12], abs=0.1)
    assert levels(rendered(song, "smf")[0], 3) == pytest.approx([-11.9, -23.9], abs=0.1)


def test_volume_and_expression_are_rounded_as_the_chip_rounds_them():
    wave = sine("volume 127 a2 volume 67 a expression 64 a")[0]
    assert levels(wave, 3) == pytest.approx(2 * decibels(np.array([64, 32]) / 124), abs=0.02)


def test_pan_keeps_the_power():
    wave = sine("pan left a2 pan 64 a pan right a")
    sides = np.array([between(wave, i + 0.4, i + 0.9).std(axis=1) for i in range(3)])
    expected = np.array([[1, 0], [0.5**0.5, 0.5**0.5], [0, 1]])
    assert sides / sides.max() == pytest.approx(expected, abs=0.001)


def test_a_voice_s_own_pan_wins():
    left, right = rendered(
        "voice v { pan 31 operator { } operator { } } part p { instrument v pan left a2 }"
    )
    assert left.std() < 1e-6 < 0.1 < right.std()


def test_bend_moves_a_sounding_note():
    wave = sine("bend_range 12 a2~ bend -12st a2~ bend 6st a2")[0]
    found = [pitch(between(wave, i + 0.1, i + 0.9)) for i in range(3)]
    assert found == pytest.approx([440, 220, 440 * 2**0.5], abs=0.25)


def test_modulation_adds_vibrato():
    wave = sine("a1~ modulation 127 a1")[0]
    plain, wavering = (amplitudes(between(wave, i, i + 2), [440, 445.9]) for i in (0, 2))
    assert plain[1] < 0.01 * plain[0] and wavering[1] > wavering[0]


@pytest.mark.parametrize(
    ("music", "end"),
    [
        ("control 64 127 a4 r4 r4 control 64 0 r4", 1.5),
        ("control 64 127 a4 r4 control 121 0 r2", 1),
        ("control 64 127 a4 r2.", 2),
        ("a4~ control 123 0 a2.", 0.5),
        ("control 64 127 a4~ control 123 0 a4 control 64 0 r2", 1),
        ("control 64 127 a4 r4 control 120 0 r2", 1),
    ],
)
def test_the_pedal_and_the_messages_that_end_notes(music, end):
    assert sounding(sine(music)[0]) == pytest.approx([0, end], abs=0.01)


def test_a_note_takes_over_from_the_last_on_ma2_only():
    song = "voice v { operator { attack 0 } operator { release 2 } } part p { instrument v a2 e2 }"
    left = [amplitudes(between(rendered(song, t)[0], 1.1, 1.6), [440])[0] for t in ("ma2", "ma3")]
    assert left[0] < 0.001 and left[1] > 0.1


def test_a_pedal_left_down_keeps_only_the_latest_notes():
    wave = sine("control 64 127 a16 velocity 10 " + "e16 " * 39)[0]
    first, last = (amplitudes(between(wave, t, t + 0.5), [440])[0] for t in (3.4, 4.1))
    assert last < 0.01 * first  # The 33rd note starts at 4 s.


def test_only_what_is_between_start_and_stop_is_played():
    wave = sine("c2 start a2 stop e2")[0]
    assert len(wave) / RATE == pytest.approx(1, abs=0.02) and pitch(wave) == 440


def test_nothing_clicks():
    """No frame moves much further than the steepest of the sine itself."""
    wave = sine("a16 r16 a8~ volume 20 a8~ volume 127 a8~ pan left a8~ control 120 0 a8")
    assert abs(np.diff(wave)).max() < 1.1 * abs(wave).max() * 2 * np.pi * 440 / RATE


@pytest.mark.parametrize("target", ["ma2", "ma3", "ma5"])
def test_a_sample_plays_at_its_pitch_and_for_its_length(target):
    soundfile.write("a.wav", np.sin(2 * np.pi * 1000 * np.arange(8000) / 8000) / 2, 8000)
    wave = rendered('sample s "a.wav" part d { drums r4 s2 r1 }', target)[0]
    assert pitch(between(wave, 0.6, 1.4)) == 1000
    assert sounding(wave) == pytest.approx([0.5, 1.5], abs=0.01)


@pytest.mark.parametrize("path", EXAMPLES[:3], ids=lambda path: path.stem)
def test_songs_are_loud_enough_and_never_clip(path):
    wave = rendered(smafc.compile_file(path, "ma3").data)
    assert -26 < decibels(wave.std()) < -9 and abs(wave).max() < 0.9


def test_operators_that_add_up_in_phase_do_not_clip():
    voice = "voice v { algorithm 2 " + "operator { } " * 4 + "}"
    parts = " ".join(f"part p{i} {{ instrument v a1 }}" for i in range(6))
    wave = between(rendered(f"{voice} {parts}")[0], 0.5, 1.8)
    first, third = amplitudes(wave, [440, 1320])
    assert 0.8 < abs(wave).max() < 0.9 and third < 0.001 * first


def test_the_limiter_sees_a_peak_in_the_next_block():
    quiet, loud = np.full((2, 6400), 0.5, np.float32), np.full((2, 6400), 4, np.float32)
    given = np.hstack([quiet, loud, quiet])
    gains = np.hstack(list(limited(iter([quiet.copy(), loud, quiet.copy()])))) / given
    assert (gains * given).max() < 0.9 and abs(np.diff(gains)).max() < 0.001
    assert gains[0, 0] == gains[0, -1] == 1


def test_a_long_note_is_never_held_in_memory():
    score = read_back(build(SINE + "tempo 20 part p { instrument v a1~ a1~ a1~ a1~ a1 }")).score
    score.tempos[:] = [
        tempo._replace(microseconds=30 * tempo.microseconds) for tempo in score.tempos
    ]
    score.forget_maps()
    performance = perform(score, "ma3")
    tracemalloc.start()
    frames = sum(len(block) for block in islice(blocks(performance), 3))
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert performance.seconds > 1799 and frames > RATE and peak < 30e6


def test_a_pcm_voice_of_an_unknown_layout_has_a_stand_in_that_is_reported():
    score, report = read_back(build("part p { a2 }")).score, Report()
    report_stand_ins(score, report)
    assert report.diagnostics == []
    score.smaf.setup.append((bytes.fromhex("43 79 06 7F 01 7C 00 00 00 01") + bytes(19), score.at))
    report_stand_ins(score, report)
    assert ["PCM voices" in each.message for each in report.diagnostics] == [True]
