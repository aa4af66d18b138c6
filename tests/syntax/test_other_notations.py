"""A file in another notation gets one message."""

from pathlib import Path

import pytest

import smafc
from support import error, errors, warnings


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ('X:1\nT:Steps\nM:4/4\nK:G\n|:GABc dedB|"Am"c2ec (3BdB A2:|', "ABC"),
        ("% a remark\nT:Steps\nK:D\n" + "DEFG A2{g}A2|\n" * 300, "ABC"),
        ('\\version "2.24.0"\ntune = \\relative c\' { c4( d\n e) f }', "LilyPond"),
        ("voice = {\n  \\clef bass \\time 3/4 c4 d e\n}", "LilyPond"),
        ("t120 o4 l8 cdefgab>c", "MML"),
        ("T150O5L4CDE+F8.G16", "MML"),
        ("MML@t120l8cdefg,o3ceg,;", "MML"),
        ("#TITLE Steps of my own\n; the tune\nA @1 v12 o4\nA [cdef+]2 g4&g8", "MML"),
    ],
)
def test_one_message_names_the_notation(text, name):
    assert f"this file is {name}" in error(text).message
    Path("tune.txt").write_text(text)
    assert f"this file is {name}" in error('include "tune.txt"  part p { c }').message


def test_the_suffix_tells_what_the_contents_do_not():
    (found,) = smafc.compile_text("{ c' e' g' }", name="a.ly").diagnostics
    assert "LilyPond" in found.message
    assert smafc.compile_text("part p { c }", name="a.ly").ok


@pytest.mark.parametrize(
    "text",
    [
        "c4 d e f | g1 |",
        "tempo 120\nc d e",
        "part p { t120 o4 l8 c d e > c }",
        "part p { \\time 3/4 \\relative { c d e } }",
        "X:1\nK:G\npart p { c }",
    ],
)
def test_a_song_with_slips_is_still_a_song(text):
    assert not any("this file is" in found.message for found in errors(text))


def test_a_valid_file_is_not_judged_for_another_s_errors():
    Path("broken.song").write_text("part q { tempo }")
    Path("valid.song").write_text("// \\relative { c }\ntempo 90")
    assert not warnings('include "valid"  part p { c }')
    assert error('include "broken"  include "valid"').file == "broken.song"
