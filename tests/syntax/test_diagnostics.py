import re

import pytest

import smafc
from support import error, errors, warning


def test_the_layout_of_a_message():
    found = smafc.compile_text(
        "\n" * 13 + "part melody { c4 c g g | f4 f e e8 e e | }", name="demo.song"
    )
    assert str(found.diagnostics[0]).split("\n")[:3] == [
        'demo.song:14:40: error: bar 2 of part "melody" is 1/8 too long',
        "   14 | part melody { c4 c g g | f4 f e e8 e e | }",
        "      | " + " " * 39 + "^",
    ]


# The fault is where the ‸ stands.
SLIPS = [
    ("part p { c ‸> d }", "c'"),
    ("part p { ‸c+8 }", "write c#8"),
    ("part p { ‸e- }", "write eb"),
    ("part p { ‸C4 }", "octave 4 c"),
    ("part p { ‸cis4 }", "write c#4"),
    ("part p { ‸es }", "write eb"),
    ("part p { ‸^f }", "write f#"),
    ("part p { ‸h }", "write b"),
    ("part p { ‸o5 c }", "octave 5"),
    ("part p { ‸cde }", "spaces"),
    ("part p { ‸c8' }", "the order is"),
    ("part p { ‸c. }", "c4."),
    ("part p { ‸mf c }", "velocity mf"),
    ("part p { ‸c200 }", "1 to 192"),
    ("part p { c ‸4 }", "no space"),
    ("part p { ‸kick }", '"drums"'),
    ("part p { drums ‸snair }", '"snare"'),
    ("part p { drums ‸c }", "drum names"),
    ("part p { instrument ‸flut c }", '"flute"'),
    ("part p { ‸repaet 2 { c } }", '"repeat"'),
    ("part p { repeat ‸{ c } }", "repeat 2"),
    ("part p { c ‸octave }", "octave 5"),
    ("part p { octave ‸c d e f | }", "-1 to 9"),
    ("part p { volume ‸128 c }", "0 to 127"),
    ("part p { octave 9 ‸a }", "too high"),
    ("part p { ‸[c e g }", "closing"),
    ("part p { [‸c4 e4] }", "share one length"),
    ("part p { c2‸~ d2 }", "same pitch"),
    ("part p { c2‸~ r2 }", "no note"),
    ("part p { r2‸~ r2 }", "no note before"),
    ("part p { c d e ‸| c d e f | }", "1/4 too short"),
    ("pickup 4 part p { c d ‸| }", "the pickup bar"),
    ("part p { c ‸time 3/4 c }", "middle of bar 1"),
    ("time ‸3/5 part p { c }", "6/8"),
    ("key ‸G# major part p { c }", "key Ab major"),
    ("part p { ‸ending 1 { c } }", "inside a repeat"),
    ("part p { repeat 2 { c ending ‸3 { c } } }", "2 times"),
    ("part p { tuplet ‸3 { c } }", "3:2"),
    ("pattern riff { c } part p { play ‸rif }", '"riff"'),
    ("pattern riff { c } part p { ‸riff }", "play riff"),
    ("pattern x { play y } pattern y { ‸play x } part p { play x }", "x > y > x"),
    ("part melody { } section s { ‸melodi { c } }", '"melody"'),
    ("part p { } section verse { p { c } } arrange { ‸vers }", '"verse"'),
    ("part p { } section s { p { c } ‸p { d } }", "already has a block"),
    ("part p { c } part ‸p { d }", "already a part"),
    ("part p { } section s { p { ‸drums c } }", "declaration"),
    ('‸titel "x"\npart p { c }', '"title"'),
    ("title ‸Hello there\npart p { c }", "double quotes"),
    ('title ‸"Hello\npart p { c }', "closing quote"),
    ('title "a‸\\n" part p { c }', "escape"),
    ('‸genre "Pops"\npart p { c }', "xf { genre"),
    ("‸c d e", "in a part"),
    ("‸melody { c }", "part melody"),
    ("‸# hello there\npart p { c }", "//"),
    ("part a ‸{\n  c d\npart b {\n  e\n}", "never closed"),
    ("part a { c } ‸}", "closes nothing"),
    ("tempo 90 ‸tempo 100 part p { c }", "already"),
    ("part p { c1 } chords { ‸Cmj7 }", "Cmaj7"),
    ("part p { c1 } chords { ‸am }", "capital"),
    ('part p { drums grid 8 { kick "x..." snare ‸"x" } }', "1 step"),
    ('part p { drums grid 8 { kick "x‸?" } }', "accent"),
    ("part p { ‸c(-1t) }", "before the start"),
    ("part p { c(‸d e) }", "slurs"),
    ("‸// nothing", "no music"),
    ("part p { ‸repeat 1000000 { c d e f } }", "limit"),
    ("part p { repeat 2 { c ‸stop } }", "more than one stop"),
]


@pytest.mark.parametrize(("text", "advice"), SLIPS)
def test_a_slip_gets_one_message_at_its_place(text, advice):
    before = text[: text.index("‸")].split("\n")
    found = error(text.replace("‸", ""))
    assert (found.line, found.column) == (len(before), len(before[-1]) + 1)
    assert advice in f"{found.message} {found.hint}"
    assert not re.search(r"LBRACE|RBRACE|WORD|NOTE|\$END|__ANON", str(found))


def test_independent_errors_are_all_reported_and_their_consequences_are_not():
    song = """titel "x"
        part a { instrument flut }
        part b { }
        section one {
          a { c d e | c d e f | }
          b { c d e f g | c1 | }
        }
        section two {
          a { c1 | c2 | }
          b { c x d | c1 | }
          lyrics b { "la" }
        }
        arrange { one two two }"""
    assert [found.line for found in errors(song)] == [1, 2, 5, 6, 9, 10]


def test_the_caret_allows_for_wide_characters_and_tabs():
    lines = str(error('title "さくら"\tpart p { x }')).split("\n")
    assert lines[2].index("^") == lines[1].index("x") + 3


def test_control_characters_do_not_reach_the_terminal():
    shown = str(error("part p { \x1bc }"))
    assert "\x1b" not in shown and "\\x1b" in shown


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "part p { } section a { p { c } } section b { p { d } } arrange { a }",
            '"b" is never played',
        ),
        ('part p { } section a { p { c } lyrics p { "la" } lyrics p { "lo" } }', "never sung"),
        ("part p { c1 } chords { C | G | F | }", "left out"),
        ("part p { control 91 4 c control 91 5 c }", "ma3 cannot carry controller 91"),
    ],
)
def test_what_would_be_lost_is_a_warning_once_and_an_error_when_strict(text, message):
    assert message in warning(text).message
    strict = smafc.compile_text(text, strict=True)
    assert not strict.ok and [found.severity for found in strict.diagnostics] == ["error"]


@pytest.mark.parametrize(
    ("song", "message", "hint"),
    [
        ("key Am\npart p { c }", '"key" is not complete', "key G major"),
        ("part p { instrument\noctave 5 c }", '"instrument" is not complete', "instrument flute"),
        ("part p { } section a { key Am\np { c } }", '"key" is not complete', "key G major"),
        ("tempo = 120\npart p { c }", '"tempo" cannot go on with "="', "tempo 120"),
    ],
)
def test_a_statement_without_its_value_is_blamed_and_not_the_next(song, message, hint):
    found = error(song)
    assert (found.line, found.message) == (1, message) and hint in found.hint
