"""Reading RTTTL ring tones."""

from pathlib import Path

import pytest

import smafc
from foreign_files import converted, imported, spans
from smafc.cli import main
from support import (
    build,
)


@pytest.mark.parametrize(
    ("text", "notes"),
    [
        (
            "Tune:d=4,o=5,b=120:a4,8c#.,c6.,2.p,h",
            [(0, 500, 69), (500, 375, 73), (875, 750, 84), (3125, 500, 83)],
        ),
        (" : B = 60 , O=4 :\n A , 16E.5", [(0, 1000, 69), (1000, 375, 76)]),
        ("::c", [(0, 952, 84)]),
        ("d=8,b=60:c", [(0, 500, 84)]),
    ],
)
def test_rtttl(text, notes):
    assert (
        spans(converted(text.encode(), name="a.rtttl").data)
        == spans(build(imported(text.encode(), name="a.rtttl"), "xf"))
        == notes
    )


def test_a_bad_rtttl_note_has_a_position():
    assert converted(b"x:d=4:c,x9,d", name="a.rtttl").diagnostics[0][3:5] == (1, 9)


@pytest.mark.parametrize("note", ["c#5", "#c5", "c5#", "c_5"])
def test_every_place_for_a_sharp(note):
    assert spans(converted(f"x:b=120:{note}".encode(), name="a.rtttl").data) == [(0, 500, 73)]


TUNES = ["Up:d=4,o=5,b=120:c,e", "Down Low:d=8,o=6,b=60:g,c", "1999::a4"]
KEYS = [[72, 76], [91, 84], [69]]


def keys(**settings):
    return [key for _, _, key in spans(smafc.compile_file("a.rtttl", "xf", **settings).data)]


@pytest.mark.parametrize("gap", ["\n", "\r\n", "\r", ",\n\n", " ", ";", "\n# a: b\n// c\n"])
def test_tunes_are_never_joined(gap):
    (warning,) = converted(gap.join(TUNES).encode(), name="a.rtttl").diagnostics
    assert "3 tunes" in warning.message and '2 "Down Low"' in warning.hint
    assert keys() == KEYS[0]
    assert [keys(tune=number) for number in (1, 2, "3")] == KEYS
    assert [keys(tune=name) for name in ("up", "Down Low", 1999)] == KEYS


def test_tunes_may_run_over_several_lines():
    Path("a.rtttl").write_text("Up:\nd=4,\no=5:\nc,\n#d,\ne\nOn: two:o=4:\ng,\na\n")
    assert [keys(tune="Up"), keys(tune="On: two")] == [[72, 75, 76], [67, 69]]


@pytest.mark.parametrize(
    ("tune", "message"), [(0, 'no tune "0"'), (3, 'no tune "3"'), ("a", '2 tunes are called "a"')]
)
def test_a_choice_that_names_no_one_tune(tune, message):
    Path("a.rtttl").write_text("A::c\nA::d")
    (error,) = smafc.compile_file("a.rtttl", tune=tune).diagnostics
    assert error.severity == "error" and message in error.message


def test_commands_and_projects_choose_a_tune(capsys):
    text = imported("\n".join(TUNES).encode(), "--tune", "2", name="a.rtttl")
    assert 'title "Down Low"' in text
    assert main(["inspect", "a.rtttl", "--tune", "up"]) == 0
    assert 'tune 3 "1999"' in capsys.readouterr().out
    Path("smafc.yaml").write_text("sources: a.rtttl\ntargets: xf\nvariants: {low: {tune: 2}}")
    assert main(["build"]) == 0
    assert [key for _, _, key in spans(Path("build/xf/a-low.mid").read_bytes())] == KEYS[1]
