"""A phone's limits."""

import pytest

from support import error, warning, warnings

TUNE = " part p { c1 } "
CLUSTER = "[c d e f g a b c' d' e' f' g' a' b' c'' d'']"


def test_polyphony():
    song = f"part a {{ r1 {CLUSTER} }}\npart b {{ r1 c }}"
    found = warning(song)
    assert (
        found.line == 2 and '17 notes sound at once in bar 2 (parts "a" and "b")' in found.message
    )
    assert not warnings("smaf { fm_voices 32 }" + song) and not warnings(
        f"part a {{ {CLUSTER} c }}"
    )


@pytest.mark.parametrize(
    ("song", "target", "message"),
    [
        ("part p { tempo 240 repeat 192 { c192 } r1 r r }", "ma3", "has 1,152 event bytes"),
        ("part p { repeat 960 { c192 } }", "ma3", "576 event bytes a second on average"),
        ("drum low 12 part d { drums low kick }", "ma3", "would start a sample"),
        ("part p { voices { { c1 } { r2 instrument flute } } }", "ma5", "while a note sounds"),
        ("part p { repeat 1001 { c1 } }", "ma3", "2,000 s"),
        ("smaf { time_base 1ms }" + TUNE, "ma3", "time base of 1 ms"),
    ],
)
def test_other_limits(song, target, message):
    assert message in warning(song, target).message


def test_a_file_that_is_too_large_or_too_short_is_an_error():
    assert "limit for ma3 is 90" in error("smaf { size_limit 90 }" + TUNE).message
    assert "20 ms" in error("part p { c100 }").message


def test_a_song_may_last_2000_seconds():
    assert not warnings("part p { repeat 1000 { c1 } }")


def test_a_controller_counts_three_event_bytes():
    steps = "repeat 83 { volume 1 pan 1 r192 volume 2 pan 2 r192 }"  # in 664 ms
    found = warning(f"tempo 312.5 smaf {{ time_base 4ms }} part p {{ {steps} c1 r r r }}")
    assert f"has {83 * 4 * 3 + 6:,} event bytes" in found.message
