"""Parts that follow the chord chart."""

import pytest

from smafc.source.library import table
from support import notes, warning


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


def test_an_augmented_chord_has_a_raised_fifth():
    assert notes("part p { follow fifth_bass } chords { Caug }") == [
        (0, 1000, 60),
        (1000, 1000, 68),
    ]
