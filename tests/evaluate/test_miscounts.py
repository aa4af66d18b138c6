"""What is said when syllables and notes do not match, and the listing of `check --lyrics`."""

from pathlib import Path

import pytest

from support import error, errors, run, warnings

LINES = [
    "Rain is fall-ing on the hill",
    "All the sil-ver streams are full",
    "Down the val-ley far a-way",
    "Wa-ter sings the end of day",
]
# Each has four phrases of seven notes, and marks their ends in another way.
TUNES = {
    "long notes": "part v { " + "c4 d e f | g a g2 | " * 4 + "}",
    "rests": "part v { " + "c4 d e f | g a g r | " * 4 + "}",
    "upbeats": "pickup 4 part v { " + "g4 | c d e f | g a r " * 4 + "}",
    "bar lines": "time 7/8 part v { " + "c8 d e f g a b | " * 4 + "}",
    "a repeat": "part v { repeat 4 { c8 d e f g a b } }",
}


def block(lines):
    """Its first line of words is on the line after the one where it starts."""
    return "lyrics v {\n" + "\n".join(f'"{line}"' for line in lines) + " }"


def slipped(lines, index, spare):
    """With one syllable too few for a spare note, or else one too many."""
    line = lines[index].replace("-", "") if spare == 1 else "Oh " + lines[index]
    return [*lines[:index], line, *lines[index + 1 :]]


def verdict(line, syllables, notes):
    return f"line {line} seems to be the first that goes wrong, with {syllables} syllables for {notes} notes"


@pytest.mark.parametrize("tune", TUNES)
def test_the_line_with_the_slip_is_found(tune):
    for index in range(4):
        found = error(f"{TUNES[tune]} {block(slipped(LINES, index, -1))}")
        assert verdict(index + 2, 8, 7) in found.hint
    for index in range(2):
        found = error(f"{TUNES[tune]} {block(slipped(LINES, index, 1))}")
        assert verdict(index + 2, 6, 7) in found.hint


def test_of_two_slips_the_first_is_shown():
    lines = slipped(slipped(LINES, 1, -1), 3, -1)
    assert verdict(3, 8, 7) in error(f"{TUNES['rests']} {block(lines)}").hint


def test_a_later_verse_shows_where_the_lines_of_an_even_tune_start():
    song = f"""part v {{ }} section s {{ v {{ {"c4 " * 28} }} {block(slipped(LINES, 1, 1))}
        {block(LINES)} }} arrange {{ s s }}"""
    assert verdict(3, 6, 7) in error(song).hint


def test_the_table_has_each_syllable_under_its_note_and_bar():
    found = error(f"{TUNES['long notes']} {block(slipped(LINES, 1, 1))}")
    table = [
        "  bar 3  c4   d    e       f",
        "         All  the  silver  streams",
        "  bar 4  g    a     g2",
        "         are  full  Down",
    ]
    assert "\n".join(table) in found.hint


def test_a_line_past_the_tune_s_end():
    found = error(f"{TUNES['rests']} {block([*LINES, 'And more'])}")
    assert verdict(6, 2, 0) in found.hint and "no note  And  more" in found.hint


def test_a_part_with_no_notes_and_a_block_with_only_speech():
    assert "0 notes" in errors('part p { c } part v { } lyrics v { "la" }')[0].message
    assert "3 notes" in error('part v { c d e } lyrics v { spoken "oh no" }').message


@pytest.mark.parametrize(
    ("words", "notes"), [("らー", 1), ("ら-ー", 2), ("ら ー", 2), ("ーら", 2), ("らー_", 2)]
)
def test_the_long_vowel_mark(words, notes):
    assert not warnings(f'part v {{ {"c " * notes} }} lyrics v {{ "{words}" }}', "xf")


def listed(song):
    Path("a.song").write_text(song, "utf-8")
    return run("check", "--lyrics", "a.song")


def test_the_listing_lines_up_wide_scripts_and_survives_an_error():
    done = listed('part v { c4 d e2 | f1 | g | }\nlyrics v { "きょうは _" }')
    assert done.returncode == 1 and "4 syllables" in done.stderr
    assert done.stdout.split("\n")[:8] == [
        'a.song:2: part "v", 4 syllables for 5 notes',
        "  line 2: きょうは",
        "    bar 1  c4    d   e2",
        "           きょ  う  は",
        "    bar 2  f1",
        "           _",
        "  notes with no syllable:",
        "    bar 3  g",
    ]


def test_the_listing_has_every_playing():
    done = listed(
        'part v { } section s { v { c1 } lyrics v { "one" } lyrics v { "two" } } arrange { s s s }'
    )
    rows = [row.split() for row in done.stdout.splitlines() if row.startswith("    ")]
    assert done.returncode == 0
    assert rows[::2] == [["bar", number, "c1"] for number in "123"]
    assert rows[1::2] == [["one"], ["two"], ["one"]]


def test_with_nothing_to_list_it_says_why():
    assert "has no lyrics" in listed("part v { c }").stderr
    assert "until the errors" in listed('part v { c lyrics v { "la" }').stderr
    assert "--lyrics SOURCE" in run("check", "--lyrics").stderr
