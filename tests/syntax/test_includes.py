"""Finding and reading included files."""

from pathlib import Path

import smafc
from support import build, error, midi_notes


def write(**files):
    for name, text in files.items():
        path = Path(name.replace("__", "/").replace("_", "."))
        path.parent.mkdir(exist_ok=True)
        path.write_text(text, "utf-8")


def keys(data):
    return [note.key for note in midi_notes(data)]


def test_includes_are_found_beside_the_file_then_in_the_folders_and_read_once():
    write(
        lib__a_song='include "b" pattern x { c }',
        lib__b_song="pattern y { d }",
        b_song="pattern z { e }",
    )
    result = smafc.compile_text(
        'include "a.song" include "lib/b" include "b" part p { play x play y play z }',
        "xf",
        include=["lib"],
    )
    assert keys(result.data) == [60, 62, 64]
    assert result.dependencies == (Path("lib/a.song"), Path("lib/b.song"), Path("b.song"))


def test_an_error_in_an_include_shows_the_chain():
    write(a_song='\ninclude "b"', b_song="part p { x }")
    found = error('include "a"')
    assert (found.file, found.included_from) == ("b.song", ("a.song:2", "<text>:1"))
    assert "included from a.song:2" in str(found)


def test_cycles_and_missing_files():
    write(a_song='include "b"', b_song='include "a"')
    assert "a.song > b.song > a.song" in smafc.compile_file("a.song").diagnostics[0].hint
    assert '"std/grooves"' in error('include "std/groves" part p { drums play rock }').hint


def test_a_song_s_own_names_win_over_the_library_and_over_keywords():
    write(kit_song="drum grid 40")
    assert keys(
        build(
            'include "kit" include "std/grooves" pattern rock { grid } part d { drums play rock play final_hit }',
            "xf",
        )
    ) == [40, 36, 49]
