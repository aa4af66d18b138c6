"""The limits of 24 hours and 100,000 bars."""

import pytest

import smafc
from support import error


@pytest.mark.parametrize(
    ("opening", "fits", "limit"),
    [
        ("", 43_200, "24 hours"),  # A whole note lasts 2 s.
        ("tempo 240", 86_400, "24 hours"),
        ("tempo 480", 100_000, "100,000 bars"),
        ("tempo 480 pickup 1", 100_001, "100,000 bars"),
    ],
)
def test_a_song_that_is_too_long_is_stopped_at_the_note_that_passes_the_limit(opening, fits, limit):
    text = f"{opening} part p {{ repeat {fits} {{ r1 }} r1\n  c4 }}"
    found = error(text)
    assert limit in found.message and (found.line, found.column) == (2, 3)


@pytest.mark.parametrize(
    "turn",
    [
        "c1",
        "gate 80 [c e g]1",
        "tuplet 3:2 { c2 d e }",
        "repeat 2 { c4 ending 1 { d2 } }",
        "c1 ending 1 { d }",
    ],
)
def test_a_repeat_that_must_pass_the_limit_is_stopped_at_its_count(turn):
    found = error(f"part p {{ repeat\n  43201 {{ {turn} }} }}")  # of 2 s each
    assert "24 hours" in found.message and (found.line, found.column) == (2, 3)


@pytest.mark.parametrize(
    "text",
    [
        "part p { repeat 43199 { r1 } c1 }",
        "part p { repeat 9 { c ending 1 { repeat 40000 { r1 } } repeat 2 { d } } }",
        "part p { repeat 9 { c play long } } pattern long { ending 2 { repeat 40000 { r1 } } }",
        "tempo 480 part p { repeat 99999 { r1 } c1 }",
        "tempo 480 pickup 1 part p { repeat 100000 { r1 } c1 }",
        "part p { repeat 50000 { r1 } c } part q { tempo 240 }",
        "part p { repeat 50000 { r1 } c } part q { play fast } pattern fast { tempo 240 (+1t) }",
        "part p { tempo 120 to 480 over 1 bar repeat 90000 { r1 } c }",
        "tempo 960 part p { repeat 150000 { r1 } c } part q { time 8/4 }",
    ],
)
def test_a_long_song_within_the_limit_builds_wherever_its_tempo_and_metre_stand(text):
    assert smafc.compile_text(text, "smf").ok
