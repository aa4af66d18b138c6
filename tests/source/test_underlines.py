"""A diagnostic knows where it ends, and underlines that much."""

import copy
import json
import pickle
from pathlib import Path

import pytest

import smafc
from smafc.source.diagnostics import Fault, Report
from smafc.source.position import Position, Source
from smafc.source.yaml_files import read_mapping
from smafc.syntax.tree import Token
from support import error, run


def unmarked(text):
    return text.replace("«", "").replace("»", "")


def marked_span(text):
    """The line and column of the «, and those of the » once the « is gone."""
    span = []
    for before in (text[: text.index("«")], unmarked(text[: text.index("»")])):
        lines = before.split("\n")
        span += [len(lines), len(lines[-1]) + 1]
    return span


def span(found):
    return [found.line, found.column, found.end_line, found.end_column]


def reported(at):
    report = Report()
    report.error(at, "wrong")
    (found,) = report.diagnostics
    return found


@pytest.mark.parametrize(
    "text",
    [
        "part p { instrument «flut» c }",
        "part p { c d e «c200»   f g }",
        "part p { c d e «f#''''''8.» g }",
        '«titel» "x"\npart p { c }',
        'title «"Hello there»\npart p { c }',
        'part p { c «"la la"» }',
        'title "a«\\n»b" part p { c }',
        'title "a«\\u{D800}»b" part p { c }',
        "part p { c «octave» }",
        "part p { c }\n«tempo»",
        "part a { c } «}»",
        'part p { c } lyrics p { "la«\\q»" }',
        "part p { c«(+5t» }",
    ],
)
def test_an_error_covers_what_is_wrong(text):
    assert span(error(unmarked(text))) == marked_span(text)


@pytest.mark.parametrize(
    "text",
    [
        "part p { c }\ntitle «{{ missing }}» // why",
        "«{% frobnicate 3 %}» part p { c }",
        "part p { {{ 'c' }} instrument «flut» }",
        "part p { instrument «{{ 'fl' ~ 'ut' }}» c }",
        "part p { «c{{ 100 + 100 }}» d }",
    ],
)
def test_an_error_in_a_template_covers_what_wrote_it(text):
    (found,) = smafc.compile_text(unmarked(text), name="a.song.j2").diagnostics
    assert span(found) == marked_span(text)


@pytest.mark.parametrize(
    "text", ["name: a\n«name»: b\n", "day: «!!timestamp 2024-13-45»\n", "? «[a,\n  b]»\n: c\n"]
)
def test_an_error_in_yaml_covers_its_key_or_value(text):
    Path("values.yaml").write_text(unmarked(text))
    with pytest.raises(Fault) as caught:
        read_mapping(Path("values.yaml"))
    assert span(reported(caught.value.at)) == marked_span(text)


@pytest.mark.parametrize(
    ("text", "underline"),
    [
        ("a «word» b", "  ^^^^"),
        ("桜 «さくら» b", "   ^^^^^^"),
        ("\t«a\tb» c", "    ^^^^^^"),
        ("«x\u0301y» z", "^^"),
        ("«\x1b»c", "^^^^"),
        ("a «two\nlines»", "  ^^^"),
        ("end«»", "   ^"),
        ("«" + "x" * 200 + "»", "^" * 63),  # 60 characters and "..."
    ],
)
def test_the_underline_is_as_wide_as_the_text_above_it(text, underline):
    start = text.index("«")
    at = Position(Source("a.song", unmarked(text)), start, text.index("»") - start - 1)
    assert str(reported(at)).split("\n")[2] == "      | " + underline


@pytest.mark.parametrize(
    "duplicate",
    [
        copy.copy,
        copy.deepcopy,
        lambda found: pickle.loads(pickle.dumps(found)),
        lambda found: pickle.loads(pickle.dumps(found, protocol=0)),
        lambda found: found._replace(severity="warning"),
    ],
)
def test_the_end_survives_beside_eight_values(duplicate):
    found = duplicate(error("\npart p { instrument flut c }"))
    assert isinstance(found, smafc.Diagnostic)
    assert len(found) == len(found._fields) == 8
    assert span(found) == [2, 21, 2, 25]


def test_a_diagnostic_made_of_eight_values_marks_one_character_or_a_whole_file():
    assert span(smafc.Diagnostic("error", "wrong", "a.song", 3, 7)) == [3, 7, 3, 8]
    assert span(smafc.Diagnostic("error", "wrong", "a.song")) == [0, 0, 0, 0]
    assert span(reported(Position.whole(Source("a.song", "text")))) == [0, 0, 0, 0]


def test_a_rewritten_word_marks_only_its_start():
    step = Token("WORD", "x", Source("a.song", '"x..."'), 1)
    assert step._replace(text="kick").at.text == "x"


def test_an_error_in_a_ring_tone_covers_its_note():
    text = "Tune:d=4,o=5,b=120:c,«16z5» ,e"
    Path("a.rtttl").write_text(unmarked(text))
    (found,) = smafc.compile_file("a.rtttl").diagnostics
    assert span(found) == marked_span(text)


def test_json_has_the_end():
    Path("a.song").write_text("part p { instrument flut c }")
    found = json.loads(run("build", "a.song", "--diagnostics", "json").stderr)
    assert list(found) == [*smafc.Diagnostic._fields, "end_line", "end_column"]
    assert (found["end_line"], found["end_column"]) == (1, 25)
