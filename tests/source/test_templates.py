"""Songs that are Jinja templates."""

from pathlib import Path

import pytest

import smafc
from support import midi_notes, run


def write(**files):
    for name, text in files.items():
        path = Path(name.replace("__", "/").replace("_", "."))
        path.parent.mkdir(exist_ok=True)
        path.write_text(text, "utf-8")


def keys(data):
    return [note.key for note in midi_notes(data)]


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


@pytest.mark.parametrize("title", ['"{{ name }}"', "{{ name | quote }}"])
def test_an_empty_value_is_not_written_as_none(title):
    result = smafc.compile_text(
        f"part p {{ c }}\ntitle {title}", name="a.song.j2", values={"name": None}
    )
    assert [(d.line, d.message) for d in result.diagnostics] == [
        (2, "in the template: this value is empty")
    ]
