"""`accidentals key`, naturals, and the note for a part that seems to want them."""

import pytest

import smafc
from support import error, notes, warning, warnings


def keys(text):
    return [key for _, _, key in notes(text)]


@pytest.mark.parametrize(
    ("key", "scale"),
    [
        ("C major", [60, 62, 64, 65, 67, 69, 71]),
        ("A major", [61, 62, 64, 66, 68, 69, 71]),
        ("C minor", [60, 62, 63, 65, 67, 68, 70]),
        ("C# major", [61, 63, 65, 66, 68, 70, 72]),
        ("Cb major", [59, 61, 63, 64, 66, 68, 70]),
    ],
)
def test_plain_letters_follow_the_key(key, scale):
    assert keys(f"accidentals key key {key} part p {{ c d e f g a b }}") == scale


@pytest.mark.parametrize(
    ("music", "expected"),
    [
        ("fn f f♮'8 f# fb f", [65, 66, 77, 66, 64, 66]),
        ("[d f a]2 [d fn]", [62, 66, 69, 62, 65]),
        ("f2~ f#4~ f", [66]),
        ("f { accidentals written f } f", [66, 65, 66]),
        ("play riff key F major play riff", [66, 71, 65, 70]),
        ("transpose 1 { f b }", [67, 72]),
        ("tuplet 3:2 { f8*2 fn }", [66, 66, 65]),
        ('grid 4 { f "x.x." }', [66, 66]),
    ],
)
def test_wherever_a_letter_stands(music, expected):
    song = f"key G major accidentals key pattern riff {{ f b }} part p {{ {music} }}"
    assert keys(song) == expected


def test_a_letter_is_read_before_the_song_is_transposed():
    assert keys("transpose 2 key G major part p { accidentals key f c }") == [68, 62]


def test_a_key_in_a_later_part_governs_an_earlier_one():
    song = "accidentals key part p { f2 f f~ f#4 } part q { r2 key G major r }"
    assert keys(song) == [65, 66, 66]


def test_a_section_key_governs_music_in_a_declaration_and_later_sections():
    song = """accidentals key part p { b1 b b } part q { octave 2 }
    section s { q { b1 } } section t { key F major q { b1 } } arrange { s t s }"""
    assert keys(song) == [47, 71, 46, 70, 46, 70]


def test_names_that_look_like_the_new_words():
    song = """drum an 40 drum accidentals 41 drum up 42 part fn { drums }
    pattern en { an8 accidentals up } section bn { fn { play en an*2 } } arrange { bn }"""
    assert keys(song) == [40, 41, 42, 40, 40]
    assert keys("part accidentals { } section s { accidentals { c } }") == [60]


def test_a_wrong_mode_lists_the_right_ones():
    assert error("accidentals on part p { c }").hint == 'choose "key" or "written"'


def test_naturals_against_the_key_get_one_note_that_strict_allows():
    song = "key D major\npart p { d f f f c c c }"
    found = warning(song, "xf")
    assert (found.severity, found.line, found.column) == ("note", 2, 12)
    assert "accidentals key" in found.message
    assert smafc.compile_text(song, "xf", strict=True).ok


@pytest.mark.parametrize(
    "song",
    [
        "key G major part p { f g f }",
        "key G major part p { f f f f#' }",
        "key G major part p { fn fn fn }",
        "key G major part p { accidentals written f f f }",
        "key G major accidentals key part p { f f f }",
        "part p { f f f key G major g }",
        "key F major drum bongo 60 part p { drums bongo bongo bongo }",
    ],
)
def test_no_note_without_cause(song):
    assert warnings(song, "xf") == []


@pytest.mark.parametrize(
    ("second", "upbeat"),
    [
        ("key G major p { upbeat { f8*2 } f1 }", 66),
        ("p { key G major upbeat { f8*2 } f1 }", 66),
        ("p { upbeat { f8*2 } key G major f1 }", 65),
    ],
)
def test_an_upbeat_is_in_the_key_that_is_written_before_it(second, upbeat):
    song = f"accidentals key part p {{ }} section s {{ p {{ f2. r4 }} }} section t {{ {second} }}"
    assert keys(song) == [65, upbeat, upbeat, 66]


def test_a_transposed_playing_is_read_in_the_written_key():
    song = """key G major accidentals key part p { }
    section s { p { upbeat { f4 } playing 1 { c*2 } playing 2 { f*2 } fn r } }
    arrange { s transpose 2 { s } s }"""
    assert keys(song) == [66, 60, 60, 65, 68, 68, 68, 67, 66, 60, 60, 65]


def test_ornaments_take_the_written_key_of_a_later_part_and_then_the_transposition():
    song = """accidentals key part q { r16 key G major }
    part p { transpose 2 { e16(trill) e(trill) fn(trill) } grace { f } g }"""
    assert keys(song) == [66, 67, 66, 68, 67, 69, 66, 67]
    first, second = song.split("part p")
    assert keys(f"part p {second} {first}") == keys(song)


def test_one_trilled_natural_is_no_cause_for_the_note():
    assert warnings("key G major part p { f1(trill) }", "xf") == []
