"""Finding the beat of played music."""

import pytest

from foreign_files import imported
from support import build, timed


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


@pytest.mark.parametrize(
    "music",
    [
        "c4 instrument violin (-300ms) d4",  # The change is nearer to the note before it.
        "c4(-40ms) instrument violin (-530ms) d4",
        "c4(30ms) r8. instrument violin (+10ms) d16(+20ms)",
    ],
)
def test_quantising_leaves_each_note_its_instrument(music):
    text = imported(build(f"part p {{ instrument flute r4 {music} }}", "smf"), "--quantize")
    heard, program = [], None
    for _, message in timed(build(text, "smf")):
        if message.type == "program_change":
            program = message.program
        elif message.type == "note_on" and message.velocity:
            heard.append((message.note, program))
    assert heard == [(60, 73), (62, 40)]
