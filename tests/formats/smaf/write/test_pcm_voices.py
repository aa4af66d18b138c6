"""PCM voices: their bytes, their tuning, their loops and their room."""

import numpy as np
import pytest
import soundfile

import smafc
from pcm_files import pcm_voices, setup_messages
from recordings import decoded, tone
from support import build, error, hexa, warning, warnings

PLAY = " part p { instrument v a1 }"
HIT = " drum hit 40 { voice v } part p { drums hit }"
STEP = 46.875


def only(song, target="ma3"):
    (voice,) = pcm_voices(build(song, target)).values()
    return voice


def sing(hz, seconds=1.0, rate=44100):
    """A tone with overtones, which fades a little."""
    time = np.arange(int(seconds * rate)) / rate
    wave = sum(np.sin(2 * np.pi * hz * n * time + n) / n**2 for n in (1, 2, 3))
    soundfile.write("aah.wav", 0.5 * wave * np.exp(-time / 2), rate)


def cents_off(voice, key):
    """Plays the loop many times at the chip's speed, and finds the spectrum's peak."""
    held = np.resize(voice.levels[voice.loop : voice.end], 1 << 17)
    spectrum = np.abs(np.fft.rfft(held * np.hanning(len(held)), 1 << 19))
    speed = round(voice.rate * 2 ** ((key - 60) / 12) / STEP) * STEP
    hz = spectrum.argmax() / (1 << 19) * speed
    return abs(1200 * np.log2(hz / 440) - 100 * (key - 69))


def test_a_rom_voice_is_packed_for_ma3_alone():
    song = "voice v { rom snare  rate 12000 }" + HIT
    body = "2E E0 78 00 08 80 F0 00 00 00 00 0B 9B 0B 9B 81"
    packed = "23 2E 60 78 00 08 00 70  02 00 00 00 00 0B 1B 0B  60 1B 01"
    assert hexa(f"43 79 07 7F 01 7D 00 00 28 01 {body}") in setup_messages(build(song, "ma5"))
    for target in ("ma3", "smaf"):
        assert hexa(f"43 79 06 7F 01 7D 00 00 28 01 {packed}") in setup_messages(
            build(song, target)
        )


def test_each_field_has_its_bits():
    fields = """rom tom rate 8000 pan 3 lfo 2 sustain_rate 1 pedal release 2 decay 3 attack 4
        sustain_level 5 level 6 tremolo 2 vibrato 4 loop 258 to 772 samples like flute bank 2"""
    found = pcm_voices(build(f"voice v {{ {fields} }}" + PLAY))
    assert found["7c 02 49 00"].body == hexa("1F40 19 80 12 23 45 18 37 0000 0102 0304 82")


@pytest.mark.parametrize(
    ("name", "number", "loop", "end"),
    [("bass_drum", 0, 937, 937), ("tom", 2, 2772, 3525), ("crash", 6, 3577, 5595)],
)
def test_a_rom_wave_rings_out_and_ends(name, number, loop, end):
    voice = only(f"voice v {{ rom {name} }}" + HIT)
    assert (voice.body[15], voice.loop, voice.end) == (0x80 + number, loop, end)
    assert voice.body[4] & 8 and bool(voice.body[4] >> 4) == (loop < end)


def test_only_a_drum_that_plays_once_ignores_its_release():
    tone(seconds=0.1)
    cases = [("", HIT), ("", PLAY), ("loop 0", HIT), ("release 9", HIT)]
    voices = [only(f'voice v {{ wave "ding.wav" {fields} }}' + use) for fields, use in cases]
    assert [bool(voice.body[4] & 8) for voice in voices] == [True, False, False, False]


@pytest.mark.parametrize(("coding", "mode", "data"), [("pcm8", 3, "40C0"), ("offset8", 2, "C040")])
def test_eight_bit_waves(coding, mode, data):
    soundfile.write("a.wav", [0.5, -0.5] * 4, 8000)
    file = build(f'voice v {{ wave "a.wav" coding {coding} }}' + HIT, "ma5")
    (voice,) = pcm_voices(file).values()
    assert (voice.rate, voice.body[3], voice.loop, voice.end) == (8000, mode, 8, 8)
    assert voice.wave[:8] == hexa(data) * 4 and len(voice.wave) == 10
    assert hexa("43 79 07 7F 03 00") + bytes([mode]) + voice.wave in setup_messages(file)


@pytest.mark.parametrize(
    ("root", "hz"),
    [("a", 440), ("a,,", 110), ("c#'", 554.37), ("a5", 880), ("57.5", 226.45), ("300Hz", 300)],
)
@pytest.mark.parametrize("rate", ["", "rate 8000"])
def test_the_root_tunes_it(root, hz, rate):
    sing(hz)
    song = (
        f'voice v {{ wave "aah.wav" root {root} loop auto {rate} }} part p {{ instrument v c e a }}'
    )
    voice = only(song)
    assert abs(voice.rate / STEP - round(voice.rate / STEP)) < 0.02
    assert cents_off(voice, 60) < 1
    assert rate or max(cents_off(voice, key) for key in (64, 69)) < 3


def test_a_loop_in_time():
    tone("aah.wav")
    voice = only(
        'voice v { wave "aah.wav"  root a  loop 120ms to 480ms  attack 12  release 6 }' + PLAY
    )
    stored_rate = voice.rate * 2 ** (9 / 12)
    assert (voice.loop, voice.end) == pytest.approx((0.12 * stored_rate, 0.48 * stored_rate), abs=2)
    assert voice.end < len(voice.levels) and voice.body[5:7] == hexa("60 C0")


def test_a_loop_of_one_period_stays_in_tune():
    tone(seconds=0.1, rate=44000)
    voice = only('voice v { wave "ding.wav" root a from 10ms loop 1000 to 1100 samples }' + PLAY)
    assert cents_off(voice, 69) < 2


@pytest.mark.parametrize("hz", [82.4, 233.1, 1046.5])
def test_a_found_loop_has_no_click(hz):
    """Whether the decoder starts afresh at the loop, or carries on from its end."""
    sing(hz)
    voice = only('voice v { wave "aah.wav" loop auto rate 16000 }' + PLAY)
    loop, end, levels = voice.loop, voice.end, voice.levels
    codes = [code for byte in voice.wave for code in (byte & 15, byte >> 4)]
    codes = codes[:end] + codes[loop:end]
    carried = decoded(bytes(a | b << 4 for a, b in zip(codes[::2], codes[1::2], strict=False)))
    roughest = np.abs(np.diff(levels[loop:end], 2)).max()
    for played in (np.concatenate([levels[:end], levels[loop:end]]), carried):
        assert np.abs(np.diff(played[end - 4 : end + 4], 2)).max() <= roughest
    periods = (end - loop) * hz / 16000
    assert abs(periods - round(periods)) < 0.05


def test_a_drum_sounds_as_recorded_or_at_its_pitch():
    tone(seconds=0.1, rate=12000)
    song = """voice v { wave "ding.wav" root a } drum own 40 { voice v }
        drum low 41 { voice v pitch 57 } part p { drums own low }"""
    file = build(song)
    assert {at: v.rate for at, v in pcm_voices(file).items()} == {
        "7d 00 00 28": 12000,
        "7d 00 00 29": 6000,
    }
    assert sum(message[4] == 3 for message in setup_messages(file)) == 1


def test_the_rate_makes_way_for_high_notes_unless_it_is_given():
    tone(seconds=0.1)
    song = 'voice v {{ wave "ding.wav" {} }} part p {{ instrument v c\n{} }}'
    assert 11000 < only(song.format("", "c''")).rate <= 12000
    assert not warnings(song.format("", "c''"))
    high, low = warning(song.format("rate 16000", "c''")), warning(song.format("rate 4000", "c,,"))
    assert (high.line, low.line) == (2, 2)
    assert "64,000 Hz" in high.message and "1,000 Hz" in low.message


def test_narrow_programs_are_used_only_on_request():
    assert list(pcm_voices(build("voice v { rom tom like 116 }" + PLAY))) == ["7c 01 00 00"]
    assert "semitone" in warning("voice v { rom tom like 116 bank 1 }" + PLAY).message


@pytest.mark.parametrize("optimize", [False, True])
@pytest.mark.parametrize(
    ("like", "is_narrow"), [(115, False), (116, True), (121, False), (128, True)]
)
def test_an_fm_voice_with_narrow_keys_gets_a_note(like, is_narrow, optimize):
    song = f"voice v {{ like {like} operator {{ }} operator {{ }} }}" + PLAY
    assert ["semitone" in each for each in notes(song, optimize=optimize)] == [True] * is_narrow


def notes(song, **options):
    found = smafc.compile_text(song, "ma3", **options).diagnostics
    assert all(each.severity == "note" for each in found)
    return [each.message for each in found]


def after_silence(offset=0.0):
    """Half a second of it, and then 0.4 s of A4."""
    wave = 0.3 * np.sin(2 * np.pi * 440 * np.arange(3200) / 8000)
    soundfile.write("a.wav", offset + np.concatenate([np.zeros(4000), wave]), 8000)


def test_an_offset_does_not_pass_for_sound():
    after_silence(offset=0.1)
    voice = only('voice v { wave "a.wav" loop auto rate 8000 }' + PLAY)
    assert voice.loop > 4000 and voice.levels[voice.loop : voice.end].std() > 0.2


def test_silence_in_front_is_pointed_out():
    after_silence()
    song = 'voice v {{ wave "a.wav" {} }} part p {{ instrument v a1 }}'
    assert ["500 ms" in each for each in notes(song.format("loop auto"))] == [True]
    assert not notes(song.format("from 500ms loop auto"))
    assert "is silent" in warning(song.format("loop 120ms to 480ms")).message


def test_a_rate_that_leaves_nothing_of_the_sound():
    sing(3000, seconds=0.2)
    assert "too high" in warning('voice v { wave "aah.wav" rate 4000 }' + HIT).message
    assert not warnings('voice v { wave "aah.wav" rate 8000 }' + HIT)


def test_a_rom_wave_has_one_coding():
    assert "noise" in warning("voice v { rom snare coding pcm8 }" + HIT).message


@pytest.mark.parametrize("loop", ["10 to 90 samples", "10 samples to 90 samples"])
def test_the_unit_may_follow_each_end(loop):
    voice = only(f"voice v {{ rom tom loop {loop} }}" + HIT)
    assert (voice.loop, voice.end) == (10, 90)


def exactly(samples, more=""):
    soundfile.write("a.wav", np.zeros(samples), 8000)
    return f'voice v {{ wave "a.wav" coding pcm8 rate 8000 end 9 samples }} {more}' + PLAY


@pytest.mark.parametrize(("target", "limit"), [("ma3", 8176), ("ma5", 8192)])
def test_memory_is_counted_to_the_byte(target, limit):
    assert not warnings(exactly(limit - 14), target)
    found = error(exactly(limit - 13), target)
    assert f"need {limit + 2:,} bytes" in found.message and '"v"' in found.message


def test_only_ma3_loads_a_wave_again():
    song = exactly(5000, "drum hit 40 { voice v } part q { drums hit }")
    assert not warnings(song, "ma5")
    assert "need 10,028 bytes" in error(song).message and "again" in error(song).hint


def test_the_error_lists_all_that_takes_room():
    tone(seconds=0.1)
    more = """voice f { operator { } operator { } } sample ding "ding.wav"
        smaf { setup "43 79 06 7F 0C 00 00" } part q { instrument f c } part r { drums ding }"""
    shares = (
        '6,014 for "v" (0.75 s at 8,000 Hz), 16 for 1 FM voice, 1,024 for 1 sample stream, 2,048'
    )
    assert shares in error(exactly(6000, more)).message


def test_with_no_rate_a_wave_fills_the_room():
    tone(seconds=1.5)
    assert 7500 < len(only('voice v { wave "ding.wav" }' + HIT).wave) <= 8176 - 14
    tone(seconds=5)
    assert "at 3," in error('voice v { wave "ding.wav" }' + HIT).message


def test_max_bytes_lowers_the_rate():
    tone(seconds=0.5)
    song = 'voice v { wave "ding.wav" }' + HIT
    assert len(build(song, max_bytes=3000)) <= 3000 < len(build(song))


def test_raw_messages_keep_their_places_and_wave_numbers():
    tone(seconds=0.1)
    raw = """smaf { setup "43 79 07 7F 03 00 00 12 34"
        setup "43 79 07 7F 01 7C 01 00 00 01 1F40 78 00 00 F0 F0 00 00 0000 0004 0004 00" }"""
    found = pcm_voices(build(raw + ' voice v { wave "ding.wav" }' + PLAY, "ma5"))
    assert found["7c 01 00 00"].wave == hexa("12 34") and found["7c 02 00 00"].body[15] == 1


def test_raw_messages_alone_that_overflow_still_build():
    waveforms = 'setup "43 79 06 7F 0C 00 00" ' * 4
    assert "8,192 for the setup" in warning(f"smaf {{ {waveforms} }} part p {{ c }}").message


@pytest.mark.parametrize("target", ["ma2", "xf"])
def test_other_targets_play_the_stand_in(target):
    song = "voice v { rom tom like flute } drum hit 40 { voice v } part q { drums hit }" + PLAY
    plain = "drum hit 40 part q { drums hit } part p { instrument flute a1 }"
    assert build(song, target) == build(plain, target)
    assert ["PCM" in each.message for each in warnings(song, target)] == [True, True]


def test_pcm_notes_count_with_the_drums():
    song = "voice v { rom tom } part p { instrument v [c d e f g a b c' d'] }"
    assert "9 PCM notes and drums" in warning(song).message
    assert not warnings(song, "ma5")


@pytest.mark.parametrize(
    ("fields", "said"),
    [
        ("wave 3", "in quotes"),
        ("root a", "either a wave or a rom"),
        ("rom snare operator { }", "either operators or a rom"),
        ('wave "ding.wav" operator { }', "either operators or a wave"),
        ("rom cowbell", "unknown ROM wave"),
        ("rom snare loop auto", "needs a recording"),
        ("rom snare normalize", "has none"),
        ('wave "ding.wav" root h', "not a pitch"),
        ('wave "ding.wav" loop', "needs its place"),
        ('wave "ding.wav" loop 20 to 80', "not a time"),
        ('wave "ding.wav" loop 20ms 80ms', "between its ends"),
        ('wave "ding.wav" loop 80ms to 20ms', "does not end after"),
        ('wave "ding.wav" loop 20ms to 2s', "from 0s to 0.1s"),
        ('wave "ding.wav" from 50ms loop 20ms', "from 0.05s to 0.1s"),
        ('wave "ding.wav" loop 0 end 20ms', "where its loop does"),
        ('wave "ding.wav" to 1ms loop auto', "too short"),
        ('wave "ding.wav" root c,, rate 16000', "stops at 48,000"),
        ('wave "ding.wav" filter "00"', "27 bytes"),
    ],
)
def test_slips(fields, said):
    tone(seconds=0.1)
    assert said in error(f"voice v {{ {fields} }}" + PLAY).message


def test_a_voice_among_notes_gets_a_hint_that_works():
    voice = "voice snap { rom snare } "
    assert "instrument snap" in error(voice + "part p { snap c }").hint
    _, declaration = error(voice + "part p { drums snap8 }").hint.split(": ")
    assert build(voice + declaration + " part p { drums snap8 }")
