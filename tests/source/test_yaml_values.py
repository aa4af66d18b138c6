"""Values from YAML reach a template as they were written."""

import pickle
from pathlib import Path

import pytest

import smafc
from smafc.source.diagnostics import Report
from smafc.source.yaml_files import read_mapping
from support import build, run

WORDS = "NO on Yes true 1:30 2:1 007 010 1.10 +5 -0 2024-01-05 2024-13-45 2024-01-05T10:00:00Z = <<"


def read(text, report=None):
    Path("v.yaml").write_text(text, "utf-8")
    return read_mapping(Path("v.yaml"), report=report)


def render(expression, values):
    text = f'marker "{expression}" part p {{ c }}'
    return smafc.compile_text(text, "xf", name="t.song.j2", values=values)


def marker(text):
    return build(f'marker "{text}" part p {{ c }}', "xf")


@pytest.mark.parametrize("word", WORDS.split())
def test_a_word_prints_as_written(word):
    values = pickle.loads(pickle.dumps(read(f"w: {word}")))  # as a project's workers get them
    result = render("{{ w }} {{ w ~ '' }} {{ [w] | join }} {{ '%s' % w }}", values)
    assert result.data == marker(" ".join([word] * 4))


@pytest.mark.parametrize(
    ("word", "expression", "expected"),
    [
        ("120", "w + 1", "121"),
        ("1.50", "w * 2", "3.0"),
        ("010", "w + 1", "11"),
        ("007", "range(w) | length", "7"),
        ("no", "1 if w else 2", "2"),
        ("on", "1 if w else 2", "1"),
        ("false", "w is false and w is boolean and w is sameas false and w == false", "True"),
        ("yes", "w is true and w is not integer", "True"),
        ("NO", "w == 'NO' and w in ['SE', 'NO']", "True"),
        ("2024-01-05 10:00:00Z", "w.year", "2024"),
        ("!!str 010", "w | length", "3"),
        ("{pop: 1, places: 2, items: 3}", "w.pop + w.places + w.items() | length", "6"),
    ],
)
def test_a_value_still_counts_as_what_it_is(word, expression, expected):
    assert render("{{ " + expression + " }}", read(f"w: {word}")).data == marker(expected)


@pytest.mark.parametrize(("word", "value"), [("0x40", 64), ("1_000", 1000), (".5", 0.5)])
def test_a_number_that_a_song_cannot_spell_is_converted_aloud(word, value):
    report = Report()
    assert str(read(f"w: {word}", report)["w"]) == str(value)
    assert [found.message for found in report.diagnostics] == [f"{word} is read as {value}"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("w: >-\n  She said “hello”, and left", "She said “hello”, and left"),
        ("w: |\n  \u3000a,\u00a0b\n  c:\t“d”\n", "\u3000a,\u00a0b\nc:\t“d”\n"),
        ("w:\t|\n\ta “b”\n\tc", "a “b”\nc"),
        ("w: She said “hello”", "She said “hello”"),
        ("w: “Hello”, she said", "“Hello”, she said"),
        ('w: "a “b”, c"', "a “b”, c"),
        ("w: 'a “b”, c'", "a “b”, c"),
        ("w: a,\u3000b", "a,\u3000b"),
        ("w:\u00a0“a: b” # c", "a: b"),
        ("w:\n\t- [“a, b”,\u3000„no“]", [["a, b", "no"]]),
    ],
)
def test_quotes_and_spaces_are_mended_only_outside_values(text, expected):
    assert read(text)["w"] == expected


def test_several_mappings_merge_and_the_first_wins():
    found = read("a: &a {x: 1, y: 1}\nb: &b {y: 2, z: 2}\nc: {x: 0, <<: [*a, *b]}")
    assert found["c"] == {"x": 0, "y": 1, "z": 2}


@pytest.mark.parametrize(
    ("expression", "complaint"),
    [
        ("'a' ~ empty", "empty"),
        ("empty | upper", "empty"),
        ("['a', empty] | join", "empty"),
        ("word.title", "function"),
        ("[word] | map('upper')", "sequence"),
    ],
)
def test_python_s_own_words_are_never_written(expression, complaint):
    (found,) = render("{{ " + expression + " }}", read("empty:\nword: a")).diagnostics
    assert found.severity == "error" and complaint in found.message


def test_a_project_s_switches_and_values():
    Path("a.song.j2").write_text('marker "{{ w }} {{ d }}" part p { c }')
    Path("b.song").write_text("part p { bend 100 c }")  # ma2 warns of it
    Path("smafc.yaml").write_text(
        "sources: '*.song*'\ntargets: [xf, ma2]\nstrict: no\nmax_bytes: 10_000\nvalues: {w: NO}"
    )
    done = run("build", "-D", "d=true")
    assert done.returncode == 0 and "warning" in done.stderr and "10_000" not in done.stderr
    assert Path("build/xf/a.mid").read_bytes() == marker("NO true")
