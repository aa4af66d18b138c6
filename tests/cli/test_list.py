"""The command `list`."""

import pytest

from support import run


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
