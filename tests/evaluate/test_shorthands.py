"""Counts, velocity ramps, relative octaves and tempos in any beat."""

import pytest

from smafc.source.diagnostics import Report
from smafc.source.position import Source
from smafc.syntax.formatter import format_source
from support import build, error, messages, midi_notes, notes, warning


@pytest.mark.parametrize(
    ("short", "long"),
    [
        ("c8*3 d", "c8 c c d"),
        ("r1*2 c", "r1 r c"),
        ("[c e]8(v50)*2 [d f]*2", "[c e]8(v50) [c e](v50) [d f] [d f]"),
        ("c8(. >)*2 [c e]4(trill)*2", "c8(. >) c(. >) [c e]4(trill) [c e](trill)"),
        ("gate 50 slur { c*3 } grace { d*2 } e*2", "gate 50 slur { c c c } grace { d d } e e"),
        ("r(fermata)*2 staccato { c*2 }", "r(fermata) r(fermata) c(.) c(.)"),
        ("c*2~ c8", "c c~ c8"),
        ("c~*2 c8", "c~ c~ c8"),
        ("c~ c*2", "c~ c c"),
        ("swing 2:1 c8*4 tuplet 3:2 { d*3 }", "swing 2:1 c8 c c c tuplet 3:2 { d d d }"),
        ("drums kick8*2 snare(v9)*2", "drums kick8 kick snare(v9) snare(v9)"),
        ('c*3 } lyrics p { "a b c"', 'c c c } lyrics p { "a b c"'),
        ("octave up c { octave down octave down c } c", "c' c, c'"),
        ("tempo 4.=60 c tempo 2=50 c tempo 8=121 c", "tempo 90 c tempo 100 c tempo 60.5 c"),
        ("tempo 4.=60 to 40 over 2 c1", "tempo 90 to 60 over 2 c1"),
        ("tempo 90 to 2=30 over 2 c1", "tempo 90 to 60 over 2 c1"),
    ],
)
def test_a_shorthand_gives_what_it_stands_for(short, long):
    assert build(f"part p {{ {short} }}", "xf") == build(f"part p {{ {long} }}", "xf")


@pytest.mark.parametrize(
    ("music", "said"),
    [
        ("c*0", "count is a whole number"),
        ("c*", "count is a whole number"),
        ("c *2", '"*2" cannot stand here'),
        ("{ c }*2", '"*2" cannot stand here'),
        ("c*2(v9)", "last thing"),
        ("h*2", '"h" is not a note'),
        ("repeat 9 { c192*1000000 }", "steps"),
        ("r1*999999", "limit"),
        ("octave 9 octave up c", "no octave 10"),
        ("tempo 0=60 c", "beat is a note length"),
        ("velocity p to 200 over 1 bar c", "1 to 127"),
    ],
)
def test_slips(music, said):
    assert said in error(f"part p {{ {music} }}").message


@pytest.mark.parametrize(
    ("song", "expected"),
    [
        ("part p { velocity f to p over 2 c8*5 }", [96, 84, 72, 60, 48]),
        ("part p { { velocity 10 to 20 over 3 beats c c c c } c }", [10, 13, 17, 20, 100]),
        ("part p { velocity 10 to 50 over 1 c c(v5) c velocity 7 c }", [10, 5, 30, 7]),
        ("part p { velocity 10 to 50 over 1 voices { { c2 c } { r4 e } } }", [10, 20, 30]),
        ('part p { drums velocity 20 to 60 over 1 grid 4 { kick "xxox" } }', [20, 30, 20, 50]),
        (
            "part p { } section s { p { velocity 10 to 50 over 1 bar upbeat { c } c2 c } }",
            [10, 10, 30],
        ),
        (
            "time 3/4 part p { } section s { p { upbeat { velocity 10 to 70 over 1 bar c c } c } }",
            [10, 30, 100],
        ),
        (
            "part p { velocity 10 to 70 over 3 beats } section s { p { upbeat { c } c c c } }",
            [10, 30, 50, 70],
        ),
        ("part p { velocity 10 to 50 over 1 c4 c(>) c(pp) accent { c } }", [10, 40, 32, 60]),
        (
            "chords { C | C | } part p { velocity 10 to 50 over 2 bars accent { follow block } }",
            [30, 30, 30, 50, 50, 50],
        ),
        # The metre and the tempo change in a part that is read later.
        ("part p { velocity 10 to 70 over 2 bars c1 c2 c } part q { r1 time 2/4 }", [10, 50, 70]),
        ("part p { velocity 10 to 70 over 3s c2 c c } part q { r2 tempo 60 }", [10, 40, 70]),
        (
            "part p { velocity 10 to 30 over 2 bars } section s { p { c1 } } arrange { s s }",
            [10, 20],
        ),
    ],
)
def test_a_velocity_ramp(song, expected):
    assert [note.velocity for note in midi_notes(build(song, "xf"))] == expected


@pytest.mark.parametrize("song", ["tempo 4 = 60 part p { c }", "part p { tempo 4 = 60 c }"])
def test_spaces_in_a_tempo(song):
    assert error(song).hint == "write tempo 4.=60"


def test_a_plus_sign_keeps_its_meaning_and_is_warned_of():
    assert notes("part p { octave +1 c }") == [(0, 500, 24)]
    assert "octave up" in warning("part p { octave +1 c }", "xf").hint
    assert "velocity 60" in warning("part p { velocity 50 velocity +10 c }", "xf").hint
    song = "tempo +10 part p { c }"
    assert "means tempo 10" in warning(song, "xf").message
    assert [tempo.tempo for _, tempo in messages(song, "set_tempo")] == [6_000_000]


def test_the_formatter_keeps_a_count_on_its_note():
    text = "accidentals key\npart p { fn8*2 [c e]4(v9)*2 c~*2 c  velocity p to f over 1 bar  c }\n"
    assert format_source(Source("a.song", text), Report()) == text
