"""Build, import and build again: the same bytes, or a warning that names the difference."""

import re
from pathlib import Path

import pytest

import smafc
from foreign_files import chunk, converted
from random_songs import ringtone, write_media
from recordings import tone
from smafc.pipeline.importing import import_file
from smafc.source.diagnostics import Report
from support import build, chunks, hexa, top

TARGETS = ["ma3", "ma2", "smaf", "ma5"]


class Trip:
    """A file, its imported text, and what the target that the text advises makes of that."""

    def __init__(self, data):
        self.before, report = data, Report()
        Path("a.mmf").write_bytes(data)
        for path, contents in import_file(Path("a.mmf"), Path("b.song"), 0, report).items():
            path.write_bytes(contents)
        self.warnings = [found.message for found in report.diagnostics]
        self.text = Path("b.song").read_text("utf-8")
        self.target = re.search(r"build with -t (\w+)", self.text)[1]
        self.after = smafc.compile_file("b.song", self.target).data


def with_chunk(data, name, body):
    """The file with this chunk in place of its own. It has no CRC."""
    found = top(data) | {name: body}
    return chunk(b"MMMD", b"".join(chunk(*each) for each in found.items()))


@pytest.mark.parametrize("seed", range(80))
def test_a_random_song_comes_back(seed):
    write_media()
    trip = Trip(build(ringtone(seed), TARGETS[seed % len(TARGETS)]))
    # Only a song with translated credits and none of its own may differ, and only in its tags.
    if any("CNTI" in warning for warning in trip.warnings):
        tag_chunks = {b"CNTI": b"", b"OPDA": b""}
        assert top(trip.after) | tag_chunks == top(trip.before) | tag_chunks
    else:
        assert trip.after == trip.before


SECTIONS = "part p { } section a { mark A  p { c1 } } section b { mark chorus  p { e1 } }"


@pytest.mark.parametrize(
    ("song", "target", "wanted"),
    [
        ("pickup 4  part p { g4 | mark A  c1 | e1 | }", "ma3", ["pickup 4\n", "g4 | c1 | e1 |"]),
        ("tempo 133  pickup 8  part p { g8 | mark A  c1 | }", "ma2", ["pickup 8\n"]),
        ("time 3/4  part p { mark A  c2. | time 4/4  c1 | }", "ma3", ["time 3/4", "time 4/4"]),
        ("smaf { master_track on }  part p { c1 }", "ma3", ["master_track on"]),
        ("smaf { master_track off }  part p { mark A  c1  mark C  d }", "ma3", ["mark A"]),
        ("part p { mark A  c1  mark chorus  d  mark chorus  e }", "ma3", ["mark chorus"]),
        ('title "Café"  smaf { encoding UTF8 }  part p { c1 }', "ma3", ["encoding UTF8"]),
        ('smaf { encoding UTF16  tag XX "Hi" }  part p { c1 }', "ma3", ['tag XX "Hi"', "UTF16"]),
        ('smaf { encoding JP  tag XX "表示" }  part p { c1 }', "ma2", ['tag XX "表示"']),
        ('smaf { encoding JP  tag XX hex "95 2C 41" }  part p { c1 }', "ma2", ['"95 2C 41"']),
        ('title "Moon"  language JP { composer "滝" }  part p { c1 }', "ma3", ["language JP"]),
        ("smaf { format handy }  part p { bend +1st  c1 }", "smaf", ["format handy"]),
        ("smaf { time_base 2ms }  part p { c1 }", "smaf", ["time_base 2ms"]),
        (
            "smaf { time_base 20ms  gate_base 1ms }  part p { c4(333ms) d }",
            "smaf",
            ["time_base 20ms  gate_base 1ms"],
        ),
        (
            "smaf { subsequences on  master_track off } " + SECTIONS,
            "smaf",
            ["mark A", "mark chorus"],
        ),
        (
            "smaf { subsequences on } part p { } section a { p { c1 } } arrange { a a }",
            "smaf",
            ["subsequences on", "arrange { piece1 piece1 }"],
        ),
        ('sample w "ding.wav" { coding pcm16 }  part d { drums  w }', "smaf", ["coding pcm16"]),
    ],
)
def test_the_text_says_how_the_file_was_made(song, target, wanted):
    tone(seconds=0.1, rate=8000)
    trip = Trip(build(song, target))
    assert [words for words in wanted if words not in trip.text] == []
    assert (trip.target, trip.warnings) == (target, [])
    assert trip.after == trip.before


def test_the_second_byte_of_a_character_is_no_escape_in_any_tag():
    data = build('smaf { encoding JP  tag XX "表示" }  part p { c1 }', "ma2")
    assert top(Trip(data).after)[b"CNTI"][2:] == hexa("00 F8 00") + b"XX:" + hexa("955C 8EA6 2C")


def test_tags_keep_their_code_type_where_cnti_names_another():
    japanese = chunk(b"Dch\0", b"ST\0\2" + hexa("82A0"))
    trip = Trip(with_chunk(build("part p { c1 }"), b"OPDA", japanese))
    assert 'title "あ"' in trip.text and "language" not in trip.text
    assert chunks(top(trip.after)[b"OPDA"]) == chunks(japanese)
    assert "00, in place of 01" in trip.warnings[0]


def test_credits_that_change_their_chunk_are_named():
    trip = Trip(build('language L1 { title "Moon" }  part p { c1 }', "ma2"))
    assert top(trip.after)[b"CNTI"].endswith(b"ST:Moon,")
    assert trip.warnings == ["when this is built, the credits will move from OPDA to CNTI"]


def test_a_song_too_short_for_a_phone_or_a_note_value():
    trip = Trip(build("tempo 6000  part p { c4 }", "smaf"))  # 10 ms
    assert trip.target == "smaf" and "a stop point ends the song" in trip.warnings[0]


def test_a_tag_that_comes_twice_is_named():
    twice = chunk(b"Dch\1", b"VN\0\1a") + chunk(b"Dch\x23", b"VN\0\1b")
    trip = Trip(with_chunk(build("part p { c1 }"), b"OPDA", twice))
    assert 'vendor "a"' in trip.text and trip.warnings == ["left out: a second tag VN"]


def test_bar_lines_that_do_not_suit_the_metre_are_named():
    # 4/4 at 120 has a line every 2,000 ms. The second one here is after 100 ticks of 4 ms.
    sequence = chunk(b"Mssq", hexa("00 71  00 BA04  00 F09EC220  64 71  00000000"))
    trip = Trip(with_chunk(build("part p { c1 d }"), b"MSTR", hexa("00 00 02 00") + sequence))
    assert "the bar lines from 400 ms on" in trip.warnings[0]


def test_a_phrase_that_no_mark_can_end_is_named():
    data = build("part p { mark A  c1  mark B  d }")
    data = data.replace(b"PB:", b"PZ:")
    master = top(build("part p { mark A  c1 d }"))[b"MSTR"]
    unknown, moved = Trip(with_chunk(data, b"MSTR", master)).warnings
    assert 'the phrase "PZ"' in unknown and "the phrase A will run" in moved


def test_a_conversion_is_stored_as_suits_its_new_target():
    song = "smaf { format handy  subsequences on  time_base 20ms  gate_base 10ms } " + SECTIONS
    assert converted(build(song, "smaf"), "ma3").diagnostics == ()
