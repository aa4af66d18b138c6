"""A MusicXML score is taken wherever a MIDI file is."""

import json
from pathlib import Path

import smafc
from small_scores import compiled, note, notes, score
from support import midi_notes, run

CHORD = "<harmony><root><root-step>C</root-step></root><kind>major</kind></harmony>"
TITLE = '<movement-title>"} include "other" {{ 1 }}\\</movement-title>'
SONG = score([CHORD + notes("C4 E4 G4 C5", after="<lyric><text>la</text></lyric>")], head=TITLE)


def test_a_build_is_that_of_the_imported_text():
    direct = compiled(SONG, accompany="pop")
    assert run("import", "score.musicxml", "--accompany", "pop").returncode == 0
    assert run("fmt", "--check", "score.song").returncode == 0
    assert smafc.compile_file("score.song", "xf").data == direct.data
    assert 9 in {played.channel for played in midi_notes(direct.data)}


def test_inspect_shows_the_score():
    Path("song.xml").write_text(SONG)
    found = json.loads(run("inspect", "song.xml", "--json").stdout)
    assert (found["format"], found["length_ms"], found["chords"]) == ("MusicXML", 2000, 1)
    assert found["metadata"] == {"title": '"} include "other" {{ 1 }}\\'}
    assert "tempo 120" in found["guesses"][0]
    assert found["not_understood"] == []


def test_a_project_and_a_preview_take_a_score():
    Path("song.musicxml").write_text(SONG)
    Path("smafc.yaml").write_text('sources: ["*.musicxml"]')
    assert run("build").returncode == 0
    assert Path("build/ma3/song.mmf").read_bytes() == compiled(SONG, "ma3").data
    assert run("preview", "song.musicxml", "-o", "song.html").returncode == 0


def test_a_target_names_the_part_and_bar():
    cluster = " ".join(f"{letter}{octave}" for letter in "CDEFGAB" for octave in (4, 5, 6))
    crowded = note("C3", "whole") + notes(cluster, "whole", before="<chord/>")
    result = compiled(score([note("C4", "whole"), crowded]), "ma3")
    (found,) = [each for each in result.diagnostics if each.severity == "warning"]
    assert found.message.startswith('part "Line 1", bar 2: 22 notes sound at once')
    assert (found.file, found.line) == ("score.musicxml", 0)
