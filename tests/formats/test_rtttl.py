"""Reading RTTTL ring tones."""

import pytest

from foreign_files import converted, imported, spans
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
