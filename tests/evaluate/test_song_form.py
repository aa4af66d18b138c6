"""Repeats and transpositions of sections, upbeats and playings. A quarter note is 500 ms."""

import pytest

from support import build, error, messages, notes, texts, warning, warnings

PARTS = "part p { } part q { } "
SECTIONS = PARTS + "section x { p { c1 } } section y { p { e1 } } "


def keys(song):
    return [key for _, _, key in notes(song)]


def starts(song):
    return sorted((start, key) for start, _, key in notes(song))


@pytest.mark.parametrize(
    ("order", "expected"),
    [
        ("repeat 2 { x y }", [60, 64, 60, 64]),
        ("repeat 2 { repeat 2 { x ending 2 { y } } }", [60, 60, 64] * 2),
        ("repeat 3 { x ending 1, 3 { y } }", [60, 64, 60, 60, 64]),
        ("transpose 2 { x transpose -5 { y } y } x", [62, 61, 66, 60]),
        ("repeat 2 { transpose 1 { x ending 2 { y } } }", [61, 61, 65]),
    ],
)
def test_the_order_of_play(order, expected):
    assert keys(f"{SECTIONS} arrange {{ {order} }}") == expected


@pytest.mark.parametrize("name", ["repeat", "ending", "transpose", "playing", "upbeat"])
def test_the_new_words_are_still_names(name):
    song = "part @ { } section @ { @ { play @ } } pattern @ { c1 } arrange { @ @ repeat 2 { @ } }"
    assert keys(song.replace("@", name)) == [60] * 4
    if name in ("playing", "upbeat"):
        assert keys("drum @ 40 part p { drums @ { @8 } @ }".replace("@", name)) == [40] * 3


@pytest.mark.parametrize("target", ["xf", "ma3"])
def test_a_transposed_playing_is_the_section_written_in_that_key(target):
    head = "key G major part p { fretboard guitar } part beat { drums } "
    head += 'section s { chords { G/B Em | } p { voicing "x32010" g1 } beat { kick1 } } '
    moved = (
        'section t { key A major chords { A/C# F#m | } p { voicing "x54232" a1 } beat { kick1 } }'
    )
    back = 'section u { key G major chords { G/B Em | } p { voicing "x32010" g1 } beat { kick1 } }'
    short = build(head + "arrange { s transpose 2 { s } s }", target)
    assert short == build(head + moved + back, target)


def test_a_key_inside_a_transposed_playing_stays_after_it_as_written():
    song = SECTIONS + "key C major section z { p { c1 key F major c1 } }"
    found = messages(song + " arrange { x transpose 2 { z } y }", "key_signature")
    assert [message.key for _, message in found] == ["C", "D", "G", "F"]


@pytest.mark.parametrize(("declared", "block"), [("follow block", ""), ("", "q { follow block }")])
def test_an_accompaniment_moves_once(declared, block):
    song = f"part q {{ {declared} }} section s {{ chords {{ G | }} {block} }}"
    found = starts(song + " arrange { s transpose 2 { s } }")
    assert found[3:] == [(2000, key + 2) for _, key in found[:3]]


def test_a_chord_that_is_held_into_a_transposed_playing_moves():
    song = PARTS + "section x { chords { C | } p { c1 } } section y { chords { %s | } p { %s1 } }"
    short = song % (".", "c") + " arrange { x transpose 2 { y } }"
    assert build(short, "xf") == build(song % ("D", "d"), "xf")


@pytest.mark.parametrize(
    ("first", "second", "expected"),
    [
        ("p { c1 }", "p { upbeat { g8 a } e }", [(0, 60), (1500, 67), (1750, 69), (2000, 64)]),
        (
            "p { upbeat { c8 } d1 } q { upbeat { e2 } }",
            "p { g }",
            [(0, 64), (750, 60), (1000, 62), (3000, 67)],
        ),
        ("p { c2. g4~ }", "p { upbeat { } g }", [(0, 60), (1500, 67)]),
        ("p { c2.~ } q { r1 }", "p { upbeat { c8 d~ } d4 }", [(0, 60), (1750, 62)]),
        ("p { c1 }", "swing 2:1 p { upbeat { g8 } e }", [(0, 60), (1833, 67), (2000, 64)]),
        (
            "p { c1 }",
            "tempo 60 p { upbeat { g } e e }",
            [(0, 60), (1500, 67), (2000, 64), (3000, 64)],
        ),
        ("tempo 60 p { upbeat { g } c1 }", "p { e }", [(0, 67), (1000, 60), (5000, 64)]),
        ("", "p { upbeat { g4 a1 | } | c1 | }", [(0, 67), (500, 69), (2500, 60)]),
        (
            "p { c1 }",
            "p { voices { { upbeat { g } e } { upbeat { d2 } } } }",
            [(0, 60), (1000, 62), (1500, 67), (2000, 64)],
        ),
    ],
)
def test_an_upbeat_ends_where_its_section_begins(first, second, expected):
    assert starts(f"{PARTS} section x {{ {first} }} section y {{ {second} }}") == expected


@pytest.mark.parametrize("target", ["xf", "ma3"])
@pytest.mark.parametrize("pickup", ["", "pickup 4"])
def test_an_opening_upbeat_is_a_pickup(target, pickup):
    settings = "time 3/4 key D major tempo 90"
    short = f"{pickup} part p {{ }} section s {{ {settings} mark A chords {{ D | }}"
    short += ' p { upbeat { a4 } d2. | } lyrics p { "a way" } }'
    written_out = f"{settings} pickup 4 part p {{ a4 mark A d2. | }} chords {{ . | D | }}"
    written_out += ' lyrics p { "a way" }'
    assert build(short, target) == build(written_out, target)


def test_an_upbeat_is_transposed_with_its_section_and_opens_its_page():
    song = PARTS + 'section s { p { upbeat { g } c2. r4 | } lyrics p { "a way" } }'
    song += " arrange { s transpose 2 { s } }"
    assert starts(song) == [(0, 67), (500, 60), (2000, 69), (2500, 62)]
    assert [text[0] for _, text in texts(song) if "a " in text] == ["<", "<"]


def test_a_setting_before_the_upbeat_is_for_it_too():
    song = SECTIONS + "section z { p { volume 50 upbeat { g } c } }"
    assert [ms for ms, _ in messages(song, "control_change")] == [3500]


@pytest.mark.parametrize(
    ("music", "expected"),
    [
        ("playing 1 3 { c } playing 2 { d }", [60, 62, 60, 60]),
        ("c playing 2 { d }", [60, 60, 62, 60, 60, 62]),
        ("playing 1 { c } play third", [60, 64, 60]),
        ("playing 2 { upbeat { g } } c", [60, 67, 60, 60, 67, 60]),
        ("upbeat { playing 1 { g } playing 2 { a8 b } } r1", [67, 69, 71] * 2),
    ],
)
def test_playings_start_over_after_the_highest(music, expected):
    song = f"{PARTS} pattern third {{ playing 3 {{ e }} }} section s {{ p {{ {music} r1 }} }}"
    assert keys(song + " arrange { repeat 4 { s } }") == expected


def test_chords_and_notes_count_playings_together():
    song = PARTS + "section s { chords { C playing 3 { G } | } p { playing 1 { c1 } r1 } }"
    written_out = PARTS + (
        "section s { chords { C | } p { c1 r1 } } section t { chords { C | } p { r1 } }"
        " section u { chords { C G | } p { r1 } } arrange { s t u s }"
    )
    assert build(song + " arrange { s s s s }", "xf") == build(written_out, "xf")


def test_a_playing_that_never_comes_is_reported():
    song = PARTS + "section s { p { c playing 2 { d } } }"
    assert "never played" in warning(song).message
    assert not warnings(song + " arrange { s s }")


def test_verse_and_bridge_are_marks():
    song = "part p { mark %s c1 mark %s' c1 }"
    assert build(song % ("verse", "bridge"), "xf") == build(song % ("A", "B"), "xf")


@pytest.mark.parametrize(
    ("song", "hint"),
    [
        ("part r1 { ^upbeat { g } c }", "pickup 4"),
        ("section z { p { c ^upbeat { g } } }", "leads into"),
        ("section z { p { upbeat { c } ^upbeat { g } } }", "join"),
        ("section z { p { upbeat { ^upbeat { g } } } }", "join"),
        ("section z { p { ^upbeat { g1 g g } } }", "shorten"),
        ("section z { ^upbeat { g } }", "melody { upbeat"),
        ("section z { ^playing 2 { p { c } } }", "melody { playing"),
        ("section z { ^transpose 2 { p { c } } }", "arrange { transpose"),
        ('section z { lyrics p { ^playing 2 { "la" } } }', "lyrics block for each"),
        ("section z { chords { C ^ending 2 { G } } }", "playing 2"),
        ("^pickup 8 section z { p { upbeat { g4 } } } arrange { z x y }", "remove it"),
        ("part r1 { ^playing 2 { c } }", "section"),
        ("chords { ^playing 2 { C } }", "section"),
        ("^repeat 2 { x }", "arrange { repeat"),
        ("^transpose 2 { x }", "arrange { transpose"),
        ("arrange { ^ending 1 { x } }", "repeat 2 { verse"),
        ("arrange { ^playing 1 { x } }", "ending 2"),
        ("arrange { ^upbeat { x } }", "melody { upbeat"),
        ("arrange { ^transpose 2 x }", "transpose 2 { chorus }"),
        ("section z { p { ^pickup { g } } }", "melody { upbeat"),
        ("arrange { ^x*2 }", "repeat 2 { x }"),
        ("arrange { x ^D.C. }", "opening middle opening"),
        ("arrange { repeat 1000 { repeat ^1000 { x } } }", "repeat count"),
        ("part r1 { c ^fine }", "opening middle opening"),
        ("part r1 { c ^dc }", "opening middle opening"),
        ("part r1 { c mark ^coda }", "ending 2 { coda }"),
        ("section z { p { c } ^ds }", "at the sign"),
        ("chords { C | ^coda }", "ending 2 { coda }"),
    ],
)
def test_a_slip_is_reported_at_its_place_with_the_right_form(song, hint):
    song = SECTIONS + song
    found = error(song.replace("^", ""))
    assert found.column == song.index("^") + 1
    assert hint in found.hint


@pytest.mark.parametrize(
    "upbeat",
    [
        "grace { a } g4",
        "f4(trill)",
        "g4(fermata)",
        "slur { g8 a }",
        "staccato { g8 a(>) }",
        "[g b]4(arpeggio)",
        "g8 c'8~",
    ],
)
def test_marks_in_an_upbeat_are_as_in_the_bar_before(upbeat):
    head = "key G major accidentals key part p { gate 80 } swing 2:1 "
    short = head + f"section s {{ p {{ upbeat {{ {upbeat} }} c'2.(.) r4 | }} }}"
    short += " arrange { s transpose 2 { s } }"
    once = f"{{ {upbeat} }} c'2.(.)"
    written_out = f"{head} pickup 4 section s {{ p {{ {once} transpose 2 {{ {once} }} r4 | }} }}"
    assert notes(short) == notes(written_out)
