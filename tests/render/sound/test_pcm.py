"""PCM voices and narrow keys, measured in the mix."""

from pathlib import Path

import numpy as np
import pytest

from recordings import tone
from smafc.render.sound.performance import report_stand_ins
from smafc.score.sounds import ROM_WAVES
from smafc.source.diagnostics import Report
from sound_measures import RATE, SINE, amplitudes, between, decibels, pitch, read_back, rendered
from support import build, track

LOOP = "loop 600 to 1200 samples"


def pcm(fields, music, target="ma3", coding="pcm8"):
    """The left side. The wave is 0.4 s of 600 Hz, which has 20 samples to a turn."""
    tone(seconds=0.4, rate=12000, hz=600)
    voice = f'voice v {{ wave "ding.wav" rate 12000 coding {coding} {fields} }}'
    return rendered(f"{voice} drum hit 40 {{ voice v }} part p {{ {music} }}", target)[0]


def last_sound(wave):
    return np.flatnonzero(abs(wave) > 0.05)[-1] / RATE


def level(wave, time):
    return between(wave, time - 0.01, time + 0.01).std()


@pytest.mark.parametrize("coding", ["adpcm", "pcm8", "offset8"])
@pytest.mark.parametrize("target", ["ma3", "ma5"])
def test_keys_play_the_wave_in_the_chip_s_steps_and_range(target, coding):
    wave = pcm(LOOP, "instrument v c2 c#,, c''' c,,,,", target, coding)
    found = [pitch(between(wave, i + 0.1, i + 0.9)) for i in range(4)]
    low_c_sharp = 68 * 46.875  # the step that is nearest to 12,000 x 2^(-23 / 12), or 3,178
    assert found == pytest.approx(np.array([12000, low_c_sharp, 48000, 1500]) / 20, abs=0.2)


def test_a_drum_plays_at_its_rate_and_rings_out():
    wave = pcm("", "drums hit16 r2")
    assert pitch(between(wave, 0.15, 0.38)) == 600
    assert last_sound(wave) == pytest.approx(0.4, abs=0.005)


def test_a_long_wave_rings_out_past_the_longest_release():
    wave = pcm("play_rate 1500 ignore_release", "instrument v bend_range 12 bend -12st c16")
    assert last_sound(wave) == pytest.approx(4800 / 750, abs=0.01)


def test_bend_changes_how_long_a_wave_lasts():
    wave = pcm("", "instrument v bend_range 12 c8~ bend -12st c2")
    assert pitch(between(wave, 0.27, 0.53)) == 300
    assert last_sound(wave) == pytest.approx(0.25 + 2 * 0.15, abs=0.005)


def test_a_loop_has_no_seam():
    wave = between(pcm(LOOP, "instrument v g1~ g1"), 0.1, 3.9)
    turn = 2 * np.pi * pitch(wave) / RATE
    # In a pure sine, each sample follows from the two before it.
    surprise = wave[2:] - 2 * np.cos(turn) * wave[1:-1] + wave[:-2]
    assert abs(surprise).max() < 0.05 * wave.max()
    assert level(wave, 3.7) == pytest.approx(level(wave, 0.1), rel=0.01)


def test_the_envelope_is_an_operator_s():
    envelope = "attack 5 decay 5 sustain_level 3 sustain_rate 2 release 4 tremolo 3"
    wave = pcm(f"{LOOP} {envelope}", "instrument v c2 r2")
    fm_voice = f"voice v {{ operator {{ level 63 attack 0 }} operator {{ {envelope} }} }}"
    fm_wave = rendered(f"{fm_voice} part p {{ instrument v d'2 r2 }}")[0]
    ratios = [level(wave, time) / level(fm_wave, time) for time in (0.1, 0.3, 0.6, 0.9, 1.5)]
    assert decibels(ratios) == pytest.approx([0] * 5, abs=0.3)


@pytest.mark.parametrize(
    ("fields", "music", "seconds"),
    [
        (f"{LOOP} release 15", "c8 r2", 0.25),
        (f"{LOOP} release 15 pedal", "control 64 127 c8 r4 control 64 0 r4", 0.75),
        ("release 15 ignore_release", "c16 r2", 0.4),
    ],
)
def test_what_ends_a_note(fields, music, seconds):
    assert last_sound(pcm(fields, f"instrument v {music}")) == pytest.approx(seconds, abs=0.01)


def test_vibrato_has_the_lfo_s_speed():
    wave = between(pcm(f"{LOOP} lfo 1 vibrato 4", "instrument v c1"), 0, 2)
    side, between_sides = amplitudes(wave, [604, 602])
    assert side > 0.1 > 10 * between_sides


def test_a_recording_at_half_scale_is_as_loud_as_an_operator_and_level_lowers_it():
    tone(seconds=0.4, rate=12000, hz=600)
    voices = f"""{SINE} voice w {{ wave "ding.wav" {LOOP} }}
        voice x {{ wave "ding.wav" {LOOP} level 8 }}"""
    wave = rendered(f"{voices} part p {{ instrument v a2 instrument w c instrument x c }}")[0]
    fm, full, lowered = (between(wave, i + 0.4, i + 0.9).std() for i in range(3))
    assert decibels(np.array([full, lowered]) / fm) == pytest.approx([0, -6], abs=0.3)
    assert fm == pytest.approx(0.3, abs=0.015)


@pytest.mark.parametrize("rom", ROM_WAVES, ids=lambda rom: rom.name)
def test_a_rom_wave_follows_the_rate_and_the_loop(rom):
    def played(rate):
        voice = f"voice v {{ rom {rom.name} rate {rate} sustain_rate 0 release 15 }}"
        return rendered(f"{voice} part p {{ instrument v c1 }}")[0]

    def centre(wave, rate):
        powers = abs(np.fft.rfft(between(wave, 0, rom.end / rate), RATE)) ** 2
        return np.average(np.arange(len(powers)), weights=powers)

    slow, fast = played(9000), played(18000)
    assert 0.2 < abs(slow).max() < 0.9
    assert centre(fast, 18000) == pytest.approx(2 * centre(slow, 9000), rel=0.05)
    if rom.loop < rom.end:
        assert last_sound(slow) == pytest.approx(2, abs=0.01)
    else:
        assert 0.6 < last_sound(slow) / (rom.end / 9000) <= 1


@pytest.mark.parametrize("flaw", ["wave missing", "rom 9"])
def test_a_flawed_voice_plays_the_built_in_sound(flaw):
    song = f"""voice v {{ {flaw} like flute bank 1 }} drum hit 38 {{ voice v }}
        part p {{ instrument v a4 }} part d {{ drums r4 hit }}"""
    built_in = "part p { instrument flute a4 } part d { drums r4 snare }"
    assert np.array_equal(rendered(song), rendered(built_in))
    report = Report()
    report_stand_ins(read_back(build(song)).score, report)
    assert ["a built-in sound stands in" in each.message for each in report.diagnostics] == [True]


def test_voices_in_a_setup_file_play():
    tone(seconds=0.4, rate=12000, hz=600)
    data = build('voice v { wave "ding.wav" like flute bank 1 } part p { instrument v c4 }')
    Path("voices.syx").write_bytes(track(data)[1][b"Mtsu"])
    song = """smaf { setup file "voices.syx" }
        part p { control 0 124 control 32 1 instrument flute c4 }"""
    assert pitch(rendered(song)[0]) == 600


@pytest.mark.parametrize(("program", "cents"), [(115, 100), (116, 50), (123, 20), (125, 10)])
def test_some_instruments_have_narrow_keys(program, cents):
    music = "instrument v c2 c'"
    fm_voice = SINE.replace("{", f"{{ like {program} bank 1", 1)
    fm_wave = rendered(f"{fm_voice} part p {{ {music} }}")[0]
    for wave in (fm_wave, pcm(f"{LOOP} like {program} bank 1", music)):
        low, high = (pitch(between(wave, i + 0.1, i + 0.9)) for i in range(2))
        assert 1200 * np.log2(high / low) == pytest.approx(12 * cents, abs=6)


def test_midi_has_no_narrow_keys():
    wave = rendered("part p { instrument 124 a2 }", "smf")[0]
    assert pitch(between(wave, 0.2, 0.9)) == pytest.approx(440, abs=1)
