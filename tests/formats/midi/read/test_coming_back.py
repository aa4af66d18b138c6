"""What a MIDI file holds in a roundabout way comes back as it was written."""

from pathlib import Path

import pytest

import smafc
from foreign_files import converted, imported, smf
from support import build, timed

TUNE = " part p { c1 } "
SONG = TUNE + 'lyrics p { "la" } '


@pytest.mark.parametrize(
    ("statement", "rest", "target"),
    [
        ("dialect plain", 'title "One" "Two" composer "Zoë"' + SONG, "xf"),
        ("placement chunks", SONG, "xf"),
        ('title "Café" "Olé"', TUNE, "xf"),
        ('title "Café"', 'composer "Al" "Bo" xf { dialect plain }' + SONG, "xf"),
        ('title "Café" ascii "Coffee" "Olé"', TUNE, "xf"),
        ('title "月[つき]" reading "つき" ascii "Moon"', TUNE, "xf"),
        ('composer "滝 廉太郎" reading "たき れんたろう"', TUNE, "xf"),
        ('title "Луна" ascii "Luna"', TUNE + 'lyrics p { "olé" }', "xf"),
        ("mark chorus", TUNE, "xf"),
        ("mark interlude'", TUNE, "xf"),
        ("mark refrain", TUNE, "kar"),
        ("mark B''", TUNE, "smf"),
        ('marker "A"', TUNE, "xf"),
        ("charset KR", TUNE + 'lyrics p { "you♥" }', "xf"),
        ("charset UTF8", TUNE + 'lyrics p { "café" }', "smf"),
        ("reset xg", "part p { instrument flute r c }", "xf"),
        ("reset gs", "part p { instrument flute r c }", "smf"),
    ],
)
def test_a_statement_comes_back_once(statement, rest, target):
    source = (
        f"xf {{ {statement} }}" if statement.startswith(("dialect", "placement")) else statement
    )
    data = build(f"{source} {rest}", target)
    text = imported(data)
    assert text.count(statement) == 1 and "language" not in text and "text " not in text
    again = smafc.compile_text(text, target)
    assert again.data == data and not again.diagnostics


@pytest.mark.parametrize("target", ["smf", "kar"])
def test_an_indent_of_spaces_comes_back(target):
    assert 'indent "la"' in imported(build(TUNE + 'lyrics p { indent "la" }', target))


def test_side_files_come_back_as_their_placement():
    smafc.compile_text(SONG + "xf { placement files }", "xf").write("in.mid")
    assert "placement files" in imported(Path("in.mid").read_bytes(), name="in.mid")


def test_another_target_gets_the_title_in_its_own_letters():
    data = converted(build('title "Café" "Olé"' + TUNE, "xf"), "smf").data
    assert b"\xff\x03\x08Caf\xe9 Ol\xe9" in data


def test_a_translation_stays_a_translation():
    song = 'title "Été" language CY { title "Лето" }' + TUNE
    text = imported(build(song, "xf"))
    assert 'title "Été"\nlanguage CY {' in text and build(text, "xf") == build(song, "xf")


def test_a_file_that_plays_straight_after_its_reset_keeps_its_timing():
    data = smf("00 F0 05 7E 7F 09 01 F7  00 C0 05  00 90 3C 40  60 3C 00  00 FF 2F 00")
    for again in (converted(data).data, build(imported(data), "xf")):
        assert [now for now, m in timed(again) if not m.is_meta] == [0, 0, 0, 500]
