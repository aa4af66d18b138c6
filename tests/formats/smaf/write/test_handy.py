"""Target ma2."""

from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from recordings import tone
from smafc.formats.smaf.write.handy_channel import octave_shifts
from support import build, error, handy, hexa, sequence, top, track, warning

SINE = "voice sine { operator { level 63 release 15 } operator { release 15 } }"
NAMES = "c c# d d# e f f# g g# a a# b".split()


def ma2(song, **options):
    return build(song, "ma2", **options)


def test_the_smallest_file_that_a_phone_plays():
    assert ma2(SINE + "part p { instrument sine velocity 127 a }", optimize=False) == hexa(
        "4D4D4D44 00000050 434E5449 00000005 000101F800 4D545201 00000039 000002020000"
        "4D747375 00000015 FFF012 4303000000 0001 14F0F0FC00 14F0F00000 F7"
        "4D747371 0000000E 00003000 00297D 7DFF00 00000000 EBF0"
    )


def test_titles_are_escaped_by_character():
    assert (
        top(ma2('title "表,ソ\\\\" part p { c }'))[b"CNTI"][2:]
        == b"\0\xf8\0ST:\x95\x5c\\,\x83\x5c\\\\,"
    )


def test_chords_are_spread_over_channels_and_tracks():
    data = ma2("part p { [c e g b d']2 c } part q { r c, }")
    found = handy(data)[0]
    assert [(n.start, n.length, n.key) for n in found] == [
        (0, 1000, 60),
        (0, 1000, 64),
        (0, 1000, 67),
        (0, 1000, 71),
        (0, 1000, 74),
        (500, 500, 48),
        (1000, 1000, 60),
    ]
    assert [n.channel for n in found[:6]] == [0, 2, 3, 4, 5, 1] and list(top(data))[1:] == [
        b"MTR\1",
        b"MTR\2",
    ]


def test_parts_lend_each_other_channels_with_their_own_settings():
    cluster = "[c d e f g a b c' d' e' f' g' a' b' c'' d'']"
    found, others, _ = handy(
        ma2(f"part a {{ velocity 127 {cluster} }} part b {{ velocity 127 volume 9 r {cluster} }}")
    )
    assert (
        len(found) == 32
        and sum(data[1:] == bytes([data[1] & 0xC0 | 0x37, 9]) for _, data in others) >= 16
    )
    lacking = error(f"part a {{ r1 {cluster} }} part b {{ r1 c }}", "ma2")
    assert '17 notes sound at once in bar 2 (parts "a" and "b")' in lacking.message


def test_velocity_becomes_expression_in_the_short_form_where_that_is_exact():
    found, others, _ = handy(
        ma2("part p { velocity 95 c velocity 100 c expression 64 c modulation 8 c modulation 9 c }")
    )
    assert [note.velocity for note in found] == [95, 100, 50, 50, 50]
    assert [data.hex() for _, data in others if data[1] != 0x30] == [
        "000a",
        "003b64",
        "003b32",
        "0022",
        "003309",
    ]


def test_a_control_reaches_every_channel_of_a_chord():
    others = handy(ma2("part p { voices { { [c e]1 } { r2 pan 5 } } }"))[1]
    assert [(ms, data.hex()) for ms, data in others if ms] == [(1000, "003a05"), (1000, "007a05")]


@given(st.lists(st.integers(0, 127), min_size=1, max_size=30))
def test_every_key_is_reached_with_the_fewest_shifts(keys):
    music = " ".join(f"octave {key // 12 - 1} {NAMES[key % 12]}" for key in keys)
    assert [note.key for note in handy(ma2(f"part p {{ {music} }}"))[0]] == keys
    fewest = {0: 0}
    for key in keys:
        fewest = {
            s: min(n + (s != old) for old, n in fewest.items())
            for s in range(-4, 5)
            if 37 <= key - 12 * s <= 84
        }
    assert sum(a != b for a, b in pairwise([0, *octave_shifts(keys)])) == min(fewest.values())


def test_a_long_wait_is_split():
    data = ma2("part p { velocity 127 repeat 34 { r1 } a }", optimize=False)
    assert sequence(data) == hexa(
        "FF7F FF00 8269 003000 00297D 7DFF00 00000000"
    )  # 17,000 = 16,511 + 489


def test_a_long_note_takes_a_longer_time_base_or_is_reported():
    held = "repeat 34 { c1~ } c1"
    assert [note.length for note in handy(ma2(f"part p {{ {held} }}", optimize=False))[0]] == [
        70_000
    ]
    assert (
        "lasts 100 s" in error(f"tempo 84.1 part p {{ repeat 9 {{ d17 }} {held} }}", "ma2").message
    )


def test_each_drum_is_a_voice_in_the_drum_bank():
    data = ma2("part d { drums kick snare kick }")
    setup = track(data)[1][b"Mtsu"]
    assert [setup[i + 5 : i + 8] for i in range(0, len(setup), 21)] == [
        bytes([0, 0x80, 36]),
        bytes([1, 0x80, 38]),
    ]
    assert [note.key for note in handy(data)[0]] == [36, 38, 36]


def test_sixteen_voices():
    def song(programs):
        return f"part p {{ {' '.join(f'instrument {n} c' for n in programs)} }}"

    assert (
        len(track(ma2(song(range(1, 25))))[1][b"Mtsu"]) == 16 * 21
    )  # Programs with one voice share it.
    found = error(song([*range(1, 128, 8), 13]), "ma2")
    assert 'bar 5 needs one more than the 16 voices that ma2 holds (part "p")' in found.message


def test_channel_status_and_losses():
    assert track(ma2("part a { key_control on role melody c } part b { vibrate role rhythm c }"))[
        0
    ][4:] == bytes([0b1001_0111, 0])
    assert "bend" in warning("part p { bend 9 c }", "ma2").message
    assert (
        "detune"
        in warning(
            "voice v { operator { detune 1 } operator { } } part p { instrument v c }", "ma2"
        ).message
    )


@pytest.mark.parametrize("number", [120, 123])
@pytest.mark.parametrize(
    "form", ["part p { a4~ %s a2. }", "part p { channel 1 a1 } part q { channel 1 r4 %s }"]
)
def test_the_controllers_that_silence_a_channel_shorten_its_notes(form, number):
    played, _, length = handy(ma2(form % f"control {number} 0", strict=True))
    assert ([(note.start, note.length) for note in played], length) == ([(0, 500)], 2000)


@pytest.mark.parametrize("target", ["ma2", "smaf"])
def test_they_shorten_a_wave_of_the_audio_track_too(target):
    tone("long.wav", seconds=1)
    song = 'sample s "long.wav" { track 0 } part d { drums %s }'
    silenced = build(song % "s8(1s) control 120 0 r8 r2.", target, strict=True)
    expected = build(song % "s8(250ms) r8 r2.", target)
    assert sequence(silenced, b"ATR\0") == sequence(expected, b"ATR\0")


@pytest.mark.parametrize("channels", [0, 1])
def test_mono_mode_is_named_as_lost(channels):
    assert "controller 126" in warning(f"part p {{ control 126 {channels} c }}", "ma2").message
