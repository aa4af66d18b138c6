"""What a loop or a jump to a phrase needs is not left out for being in force already."""

import pytest

from support import build, handy, mobile

LOOP = "part p { %s c  start  %s d  %s e }"
PHRASE = "part p { %s c  mark A  %s d  %s e }"
VOICE = "voice v { like flute  operator { level 20 } operator { } }\n"


def sent(song, ms, target="ma3", **options):
    """The channel's messages at that time."""
    events = mobile(build(song, target, **options))[1]
    return [event.hex() for time, event in events if time == ms and event[0] < 0xF0]


def sent_to_ma2(song, ms):
    events = handy(build("smaf { time_base 10ms }" + song, "ma2"))[1]
    return [event.hex() for time, event in events if time == ms]


@pytest.mark.parametrize("form", [LOOP, PHRASE])
@pytest.mark.parametrize("target", ["ma3", "ma5", "smaf"])
def test_a_value_that_is_said_again_stays_where_a_player_arrives(form, target):
    assert sent(form % ("volume 80", "volume 80", "volume 40"), 500, target) == ["b00750"]
    instruments = ("instrument flute", "instrument flute", "instrument oboe")
    assert sent(form % instruments, 500, target) == ["c049"]


def test_what_no_jump_can_alter_still_goes():
    assert sent(LOOP % ("instrument flute pan 64", "instrument flute pan 64", ""), 500) == []
    assert sent(LOOP % ("", "volume 80", "volume 80"), 1000) == []


def test_a_default_stays_if_the_stop_point_finds_another_value():
    song = "part p { volume 100 c  volume 40 d  stop  volume 100 e }"
    assert sent(song, 0) == ["b00764"]


def test_a_thinned_ramp_keeps_its_first_step_after_the_start():
    song = "part p { volume 80 c  start  volume 81 d64 volume 82 d64  volume 9 e }"
    assert sent(song, 500, tolerance=5) == ["b00751"]


@pytest.mark.parametrize("level", [0, 1, 2])
def test_a_song_that_repeats_gets_its_first_instrument_back(level):
    assert sent("part p { instrument 1 c  instrument oboe d }", 0, optimize=level) == ["c000"]
    song = VOICE + "part p { instrument flute c  instrument v d }"
    assert sent(song, 0, optimize=level) == ["b02000", "c049"]


def test_handy_phone_gets_its_volume_and_velocity_back():
    assert sent_to_ma2(LOOP % ("volume 80", "volume 80", "volume 40"), 500) == ["003750"]
    assert sent_to_ma2(LOOP % ("velocity 90", "", "velocity 50"), 500) == ["003b5a"]
    assert sent_to_ma2(LOOP % ("velocity 90", "", ""), 500) == []


def test_handy_phone_gets_its_octave_back():
    assert "003200" in sent_to_ma2("part p { c, c''' }", 0)


def test_a_chord_keeps_its_order_in_mono_mode():
    data = build("part p { control 126 1 [g c e] }", "ma5")
    assert data.index(bytes([0x90, 67])) < data.index(bytes([0x80, 60]))


def test_a_user_phrase_is_left_at_its_end_mark_whatever_marks_it_holds():
    song = """part p { volume 80 c  mark phrase_a  volume 80 d  mark B  volume 80 e
        mark B  volume 40 f  mark phrase_a_end  volume 80 g }"""
    assert sent(song, 500, "smaf") == ["b00750"]
