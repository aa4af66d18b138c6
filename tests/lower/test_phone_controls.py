"""What an MA-3 or MA-5 obeys."""

import pytest

from support import build, mobile, warning, warnings


@pytest.mark.parametrize("target", ["ma3", "ma5"])
@pytest.mark.parametrize(("drum", "beyond"), [(13, 12), (91, 92)])
def test_a_drum_key_that_would_start_a_sample_is_left_out(drum, beyond, target):
    song = f"drum x {drum} drum y {beyond} part d {{ drums x y }}"
    assert [note.key for note in mobile(build(song, target))[0]] == [drum]
    assert "would start a sample" in warning(song, target).message


@pytest.mark.parametrize("number", [120, 121, 123, 126, 127])
def test_channel_mode_messages_are_kept(number):
    song = f"part p {{ c control {number} 0 c }}"
    assert (500, bytes([0xB0, number, 0])) in mobile(build(song))[1]
    assert not warnings(song)


def test_the_widest_bend_is_two_octaves():
    assert (0, bytes([0xB0, 6, 24])) in mobile(build("part p { rpn 0 0 24 c }"))[1]
    assert "cannot carry" in warning("part p { rpn 0 0 25 c }").message
