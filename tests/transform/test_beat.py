"""Finding the beat of played music."""

from foreign_files import imported
from support import (
    build,
)


def test_quantizing():
    played = build(
        "part p { c4(+9t 400t v97) d(-12t 470t v104) e8(+5t) f(-3t) g4(+11t 430t) }", "xf"
    )
    assert "c4 d e8 f g4 |" in imported(played, "--quantize")


def test_tempo_and_metre_come_from_the_master_track_or_else_from_the_notes():
    tune = "part p { repeat 6 { c4 d8 e f16 g a8 | } }"
    assert "tempo 77\ntime 3/4" in imported(
        build("tempo 77 time 3/4 smaf { master_track on }" + tune)
    )
    assert "tempo 133\n" in imported(build("tempo 133 time 3/4 " + tune))
