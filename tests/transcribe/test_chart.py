"""A sheet's chord symbols as a chart."""

from fractions import Fraction

import pytest

from smafc.score.sheet import Bar, Degree, Harmony, Note, PartBar, Pitch, Sheet, SheetPart
from smafc.score.time import QUARTER, divide
from smafc.source.diagnostics import Report
from smafc.source.files import whole_file
from smafc.transcribe.chart import Chart
from smafc.transcribe.metre import frames_of
from smafc.transcribe.route import Route


def pitch(name):
    return Pitch(name[0].lower(), name.count("#") - name[1:].count("b"), 4)


def chord(quarter, root, kind="major", bass=None, degrees=(), text=""):
    time, changes = divide(quarter * QUARTER, 1), tuple(Degree(*each) for each in degrees)
    return Harmony(time, root and pitch(root), kind, bass and pitch(bass), changes, text)


def chart(*parts, lengths=None, beats=4, transpose=0):
    """Each part is a list of its bars' chords, over one long note in each bar."""
    lengths = lengths or [beats] * len(parts[0])
    bars = [Bar(str(n), beats, 4, length * QUARTER) for n, length in enumerate(lengths, 1)]
    sheet, report = Sheet(bars), Report()
    for part in parts:
        own = [
            PartBar({"1": [Note(0, bar.length)]}, transpose, harmonies=harmonies)
            for bar, harmonies in zip(bars, part, strict=True)
        ]
        sheet.parts.append(SheetPart("Voice", own))
    every_bar = range(len(bars))
    frames = frames_of(bars, Route(every_bar, len(bars)))
    lines = Chart(sheet, frames, whole_file("a.xml"), report).lines(every_bar)
    return " ".join(lines), [found.message for found in report.diagnostics]


@pytest.mark.parametrize(
    ("bars", "expected"),
    [
        ([[chord(0, "Gb", bass="Bb")], [], [chord(0, None, "none")]], "Gb/Bb | . | N.C. |"),
        ([[chord(0, "C"), chord(3, "G")], [chord(2, "F#")]], "C . . G | . F# |"),
        ([[chord(0, "C"), chord(Fraction(10, 3), "G")]], "C . . . . G |"),
        ([[chord(0, "C"), chord(Fraction(203, 100), "G")]], "C G |"),
        ([[chord(0, "C"), chord(4, "G")], [], [chord(-2, "D")]], "C | G D | . |"),
        ([[chord(0, "C"), chord(0, "G")]], "C G |"),
        ([[chord(0, "C"), chord(0, "C")]], "C |"),
        ([[chord(0, "C"), chord(0, "F"), chord(0, "C")]], "C F . C |"),
        ([[], []], ""),
    ],
)
def test_each_chord_stands_at_its_beat(bars, expected):
    assert chart(bars) == (expected, [])


def test_two_chords_over_a_note_of_three_beats_change_on_a_beat():
    assert chart([[chord(0, "C"), chord(0, "G")]], beats=3) == ("C . G |", [])


def test_a_pickup_a_split_bar_and_a_short_last_bar():
    bars = [[chord(1, "G")], [chord(0, "C")], [chord(0, "D")], [chord(1, "E")]]
    assert chart(bars, lengths=[2, 3, 1, 2]) == (". G | C . . D | . E . . |", [])


def test_the_chords_of_several_parts_make_one_chart():
    upper, lower = (
        [[chord(0, "C")], [chord(0, "F")]],
        [[chord(0, "C"), chord(2, "G")], [chord(0, "D")]],
    )
    assert chart(upper, lower) == (
        "C G | F |",
        ['part "Voice", bar 2: the chord D is left out, since F stands at the same time'],
    )


def test_a_transposing_part_s_chords_are_written_as_they_sound():
    assert chart([[chord(0, "C", bass="E")]], transpose=-2) == ("Bb/D |", [])


@pytest.mark.parametrize(
    ("kind", "degrees", "name", "is_exact"),
    [
        ("half-diminished", [], "Cm7b5", True),
        ("half-diminished", [("alter", 5, -1)], "Cm7b5", True),
        ("diminished-seventh", [], "Cdim7", True),
        ("major-minor", [], "CmM7", True),
        ("dominant-13th", [], "C13", True),
        ("dominant", [("add", 9, -1)], "C7b9", True),
        ("dominant", [("alter", 5, 1)], "C7#5", True),
        ("dominant", [("add", 4, 0), ("subtract", 3, 0)], "C7sus4", True),
        ("suspended-fourth", [("add", 7, 0)], "C7sus4", True),
        ("major-sixth", [("add", 9, 0)], "C69", True),
        ("major", [("subtract", 3, 0)], "C5", True),
        ("other", [("add", 3, -1), ("add", 5, 0)], "Cm", True),
        ("min7", [], "Cm7", True),
        ("dominant-11th", [], "C7sus4", False),
        ("major-13th", [], "Cmaj9", False),
        ("minor-13th", [], "Cm9", False),
        ("augmented-ninth", [], "C7#5", False),
        ("dominant-ninth", [("alter", 5, -1)], "C7b5", False),
        ("Italian", [], "C7", False),
        ("other", [], "C", False),
    ],
)
def test_a_kind_takes_the_nearest_type(kind, degrees, name, is_exact):
    text, messages = chart([[chord(0, "C", kind, degrees=degrees)]] * 2)
    assert text == f"{name} | {name} |"
    assert len(messages) == (0 if is_exact else 1)
    assert all("bar 1" in message and message.endswith(name) for message in messages)
