"""Exact musical time on a target's clock."""

from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from support import build, handy, midi, midi_notes, mobile, warning


@pytest.mark.parametrize(
    "read",
    [
        lambda t: midi_notes(build(t, "xf")),
        lambda t: midi_notes(build(t, "smf")),
        lambda t: mobile(build(t))[0],
    ],
)
def test_notes_on_one_key_do_not_swallow_each_other(read):
    def spans(text):
        return [(round(note.start, -1), round(note.length, -1)) for note in read(text)]

    assert spans("part p { voices { { c1 } { r4 c4 } } }") == [(0, 500), (500, 1500)]
    assert spans("part p { gate 150 c c }") == [(0, 500), (500, 750)]
    assert spans("part p { voices { { c2 } { c4 } } }") == [(0, 1000)]
    assert spans("part a { channel 1 r c } part b { channel 1 c }") == [(0, 500), (500, 500)]


def test_notes_too_close_for_the_clock_are_reported():
    assert "sound as one" in warning("tempo 900 part p { c192 c c c r1 }").message


@pytest.mark.parametrize("target", ["ma3", "ma5", "ma2", "xf", "smf", "kar"])
def test_a_trailing_rest_is_kept(target):
    data = build("part p { c4 r2. }", target)
    length = (
        handy(data)[2]
        if target == "ma2"
        else mobile(data)[2]
        if target[0] == "m"
        else midi(data).length * 1000
    )
    assert length == 2000


@given(
    st.integers(40, 240),
    st.lists(st.integers(1, 48), min_size=1, max_size=5),
    st.sampled_from(["ma3", "ma2", "xf"]),
)
def test_nothing_drifts(bpm, lengths, target):
    data = build(
        f"tempo {bpm} part p {{ repeat 100 {{ {' '.join(f'c{n}' for n in lengths)} }} }}", target
    )
    found = midi_notes(data) if target == "xf" else (mobile if target == "ma3" else handy)(data)[0]
    whole, now = Fraction(4 * (60_000_000 // bpm), 1000), 0
    assert len(found) == 100 * len(lengths)
    for note, length in zip(found, lengths * 100, strict=True):
        assert abs(note.start - now) <= (0.1 if target == "xf" else 2)
        now += whole / length


@pytest.mark.parametrize(
    ("music", "division"),
    [
        ("c8 c12", 480),
        ("tuplet 7:4 { c16 c c c c c c }", 3360),
        ("c11 c13", 572),
        ("gate 33 c64", 480),
    ],
)
def test_the_resolution_suits_the_tuplets(music, division):
    assert midi(build(f"part p {{ {music} }}", "xf")).ticks_per_beat == division


@pytest.mark.parametrize(("first", "second"), [(40, 90), (90, 40)])
def test_a_unison_is_as_loud_as_its_louder_note(first, second):
    song = f"part p {{ voices {{ {{ c2(v{first}) }} {{ c4(v{second}) }} }} }}"
    for found in (midi_notes(build(song, "xf")), mobile(build(song))[0]):
        assert [(note.length, note.velocity) for note in found] == [(1000, 90)]
