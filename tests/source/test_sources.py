"""Includes, templates, the standard library and accompaniment."""

import json
import re
import subprocess
import sys
from pathlib import Path

import pytest

import smafc
from smafc.source.library import table
from smafc.syntax.tables import tables
from support import ROOT, build, error, messages, midi_notes, notes, run, warning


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


def template(text, **values):
    return smafc.compile_text(text, "xf", name="t.song.j2", values=values)


def test_values_from_the_command_line_and_a_file():
    write(
        t_song_j2="title {{ who | quote }} part p { {% for i in range(n + 1) %} {{ note }} {% endfor %} }",
        v_yaml="note: e\nn: 9\n",
    )
    assert (
        run(
            "build", "t.song.j2", "--vars", "v.yaml", "-D", "n=2", "-D", 'who=0"7\\', "-t", "xf"
        ).returncode
        == 0
    )
    assert (
        keys(Path("t.mid").read_bytes()) == [64] * 3
        and b'\xff\x03\x040"7\\' in Path("t.mid").read_bytes()
    )


@pytest.mark.parametrize("text", ['a "b" \\ }', "line\nbreak\0", "{{ x }} // ”"])
def test_any_text_can_be_quoted(text):
    assert (
        b"\xff\x06" + bytes([len(text)]) + text.replace("”", '"').encode()
        in template("marker {{ t | quote }} part p { c }", t=text).data
    )


@pytest.mark.parametrize(
    ("text", "line", "message"),
    [
        ("part p {\n{% for i in range(3) %}\n  c d\n{% endfor %}\n  x\n}", 5, "not a note"),
        (
            "{% macro m() %}\nc\nq\n{% endmacro %}\n{# a\nb #}part p {\n{{- m() }} }",
            7,
            "not a note",
        ),
        ("part p {\n {{ nte }} }", 2, "'nte' is undefined"),
        ("\n\n{% if %}", 3, "Expected an expression"),
        ("\n{{ ''.__class__.__mro__ }}", 2, "unsafe"),
        ('{% import "std/macros" as m %}\npart p { {{ m.scale("c", "majr") }} }', 2, "not majr"),
        ('\n{% include "gone" %}', 2, "cannot find"),
    ],
)
def test_errors_point_at_the_template_s_line(text, line, message):
    (found,) = template(text, note="c").diagnostics
    assert (found.file, found.line, found.source_line) == (
        "t.song.j2",
        line,
        text.split("\n")[line - 1],
    )
    assert message in found.message


@pytest.mark.parametrize(
    ("call", "expected"),
    [
        ('scale("d", "minor")', [62, 64, 65, 67, 69, 70, 72, 74]),
        ('scale("bb,", "pentatonic", direction="down")', [70, 67, 65, 62, 60, 58]),
        ('arpeggio("f#", "minor", octaves=2)', [66, 69, 73, 78, 81, 85, 90]),
        ('arpeggio("c", 7, direction="both")', [60, 64, 67, 70, 72, 70, 67, 64, 60]),
    ],
)
def test_macros(call, expected):
    assert (
        keys(template('{% import "std/macros" as m %} part p { {{ m.' + call + " }} }").data)
        == expected
    )


def test_a_plain_song_loads_no_heavy_library_once_the_cache_is_warm():
    code = "import sys, smafc; smafc.compile_text('part p { instrument flute c }').data; print({'jinja2', 'lark', 'yaml', 'numpy', 'PIL'} & set(sys.modules))"
    assert [
        subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout
        for _ in "12"
    ][1] == "set()\n"


@pytest.mark.parametrize(("library", "kind"), [("grooves", "drums"), ("alerts", "octave 6")])
def test_every_pattern_of_the_library_fills_its_bars(library, kind):
    for name in re.findall(r"pattern (\w+)", (ROOT / f"stdlib/{library}.song").read_text()):
        time = "3/4" if "waltz" in name or name == "six_eight" else "4/4"
        assert not smafc.compile_text(
            f'include "std/{library}" time {time} part p {{ {kind} play {name} | }}', "ma2"
        ).diagnostics


@pytest.mark.parametrize("theme", ["night", "paper", "neon", "sunset"])
def test_a_theme_can_be_changed_by_the_song(theme):
    song = 'part v { c } lyrics v { "la" }'
    themed = f'karaoke {{ wipe_color #00ff00 }} include "std/themes/{theme}" {song}'
    assert b"\x11\x1c" in build(themed) and build(themed) != build(
        "karaoke { wipe_color #00ff00 }" + song
    )


@pytest.mark.parametrize(
    ("style", "chart", "expected"),
    [
        (
            "block",
            "C G7",
            [
                (0, 1000, 60),
                (0, 1000, 64),
                (0, 1000, 67),
                (1000, 1000, 62),
                (1000, 1000, 65),
                (1000, 1000, 67),
                (1000, 1000, 71),
            ],
        ),
        ("root_bass", "Am N.C. G/B . | .", [(0, 500, 69), (1000, 1000, 71), (2000, 2000, 71)]),
        (
            "arpeggio",
            "C Dm",
            [(250 * i, 250, key) for i, key in enumerate([60, 64, 67, 72, 62, 65, 69, 74])],
        ),
        ("fifth_bass", "Bdim", [(0, 1000, 71), (1000, 1000, 65)]),
    ],
)
def test_following_the_chart(style, chart, expected):
    assert notes(f"part p {{ follow {style} }} chords {{ {chart} }}") == expected


def test_a_waltz_and_every_other_style():
    assert notes("time 3/4 part p { follow waltz } chords { C5 }") == [
        (0, 500, 48),
        (500, 500, 60),
        (500, 500, 67),
        (1000, 500, 60),
        (1000, 500, 67),
    ]
    for style in table("accompaniment"):
        assert {
            key % 12
            for _, _, key in notes(f"time 6/8 part p {{ follow {style} }} chords {{ Dm | . }}")
        } <= {2, 5, 9}


def test_a_section_s_block_takes_over_from_the_declaration():
    song = """part m { } part b { octave 2 follow root_bass }
        section one { chords { C } } section two { chords { D } m { r1 } b { } }
        section three { chords { E } b { c2 octave 3 follow root_bass } } section four { m { r1 } }"""
    assert notes(song) == [(0, 2000, 36), (4000, 1000, 36), (5000, 1000, 52)]
    assert "no chords" in warning("part p { follow block c }").message


def test_transposing_the_song_moves_its_notes_key_and_chords():
    song = "transpose -2 key C major part p { c1 } part d { drums kick } chords { F/A }"
    assert [key for _, _, key in notes(song)] == [36, 58]
    assert [m.key for _, m in messages(song, "key_signature")] == ["Bb"]
    assert messages(song, "sequencer_specific")[1][1].data[3:6] == (0x23, 0, 0x35)  # Eb/G


@pytest.mark.parametrize(
    ("what", "sample"),
    [
        ("instruments", " 74  flute"),
        ("drums", " 36  kick"),
        ("voices", "flute"),
        ("chords", "Cm7b5"),
        ("targets", "ma2"),
        ("styles", "waltz"),
        ("library", "fill_toms"),
    ],
)
def test_list(what, sample):
    assert sample in run("list", what).stdout


def test_the_editor_grammar_knows_every_keyword_and_the_notes():
    rules = json.loads((ROOT / "editors/vscode/song.tmLanguage.json").read_text("utf-8"))[
        "patterns"
    ]
    patterns = {rule.get("name"): rule.get("match") for rule in rules}
    assert all(re.fullmatch(patterns["keyword.control.song"], word) for word in tables().keywords)
    assert [
        m[0] for m in re.finditer(patterns["variable.other.note.song"], "f#'8. bass [c e]4 bb~ r")
    ] == ["f#'8.", "c", "e", "bb", "r"]


@pytest.mark.parametrize("title", ['"{{ name }}"', "{{ name | quote }}"])
def test_an_empty_value_is_not_written_as_none(title):
    result = smafc.compile_text(
        f"part p {{ c }}\ntitle {title}", name="a.song.j2", values={"name": None}
    )
    assert [(d.line, d.message) for d in result.diagnostics] == [
        (2, "in the template: this value is empty")
    ]
