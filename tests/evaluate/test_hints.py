"""Slips whose hint shows what to write, and what it shows works."""

import re

import pytest

import smafc
from support import ROOT, build, error, errors, midi_notes, warnings


@pytest.mark.parametrize(
    "music",
    [
        "pedal c",
        "pedal on c",
        "pedal off c",
        "pedal down c",
        "pedal 127 c",
        "pedal { c }",
        "c(pedal)",
        "Ped. c",
    ],
)
def test_the_pedal(music):
    assert "sustain on" in error(f"part p {{ {music} }}").hint


def test_every_pattern_of_the_library_names_its_file():
    for file in ("alerts", "grooves"):
        names = re.findall(r"pattern (\w+) \{", (ROOT / f"stdlib/{file}.song").read_text("utf-8"))
        assert names
        for name in names:
            song = f"pattern {name}2 {{ }} part p {{ play {name} }}"
            assert f'include "std/{file}"' in error(song).hint


def test_a_misspelt_pattern_is_first_looked_for_in_the_song():
    assert error("pattern rocks { c } part p { play rok }").hint == 'did you mean "rocks"?'
    assert '"rock"? It needs include "std/grooves"' in error("part p { play rok }").hint


def test_a_macro_of_the_library():
    template = 'part p { {{ scale("c") }} }'
    (found,) = smafc.compile_text(template, name="a.song.j2").diagnostics
    assert smafc.compile_text(re.search("{%.*%}", found.hint)[0] + template, name="a.song.j2").ok


@pytest.mark.parametrize(
    ("music", "advice"),
    [
        ("c5 d5 e5 f5 |", "octave 5 c, or in octave 4 write c'"),
        ("c4 e4 g4 c4 | e4 bb3 c4 c4 |", "octave 3 bb, or in octave 4 write bb,"),
        ("play high |", "octave 6 f#, or in octave 4 write f#''"),
    ],
)
def test_a_length_that_was_meant_as_an_octave(music, advice):
    assert error(f"pattern high {{ f#6 }} part p {{ {music} }}").hint.endswith(advice)


@pytest.mark.parametrize("music", ["c6 d e f4 |", "c5 d e f g | c4 d e |"])
def test_tuplets_that_add_up_are_not_taken_for_octaves(music):
    assert "octave" not in error(f"part p {{ {music} }}").hint


@pytest.mark.parametrize("word", ["żółć", "їжак", "รัก"])
def test_the_targets_that_hold_what_xf_cannot(word):
    song = f'part v {{ c }} lyrics v {{ "{word}" }}'
    assert "smf and kar" in error(song, "xf").hint and "ma3, ma5 and smaf" in error(song, "xf").hint
    for target in ("smf", "kar"):
        assert word.encode() in build(f"charset UTF8 {song}", target)
    for target in ("ma3", "ma5", "smaf"):
        assert not warnings(song, target)
    assert "smf and kar" in errors(f'title "{word}" part v {{ c }}', "xf")[0].hint


def test_a_set_of_xf_is_named_if_one_holds_the_words():
    assert "say charset CY" in error('charset L1 part v { c } lyrics v { "да" }', "xf").hint


@pytest.mark.parametrize("name", ["drum", "sample"])
def test_only_a_declaration_makes_a_keyword_a_sound(name):
    song = f"pattern {name} {{ c }} part p {{ play {name} octave 5 c }}"
    assert [note.key for note in midi_notes(build(song, "xf"))] == [60, 72]
    song = f'image {name} "gone.png" show image {name} tempo 90 part p {{ tempo 60 c }}'
    assert all("tempo" not in found.message for found in errors(song))


def test_a_note_out_of_range_leaves_the_length_as_it_was():
    found = errors("part p { c4 c'''''''16 | c d e f | }")
    assert len(found) == 1 and "too high" in found[0].message
