"""Each source in cases/expression ends with what it must give on every target."""

import re

import pytest

import smafc
from support import ROOT, handy, midi, midi_notes, mobile, timed

CASES = sorted((ROOT / "tests/cases/expression").glob("*.song"))
PHONES = {"ma2": handy, "ma3": mobile, "ma5": mobile}


def read_back(data, target):
    """The notes, and the length in ms."""
    if target in PHONES:
        played, _, length = PHONES[target](data)
        return played, length
    return midi_notes(data), midi(data).length * 1000


@pytest.mark.parametrize("target", [*PHONES, "xf", "smf", "kar"])
@pytest.mark.parametrize("path", CASES, ids=lambda path: path.stem)
def test_a_case_gives_what_it_states(path, target):
    stated = dict(re.findall(r"// ([a-z]+): (.*)", path.read_text("utf-8")))
    data = smafc.compile_file(path, target).data
    played, song_length = read_back(data, target)
    expected = [[float(number) for number in note.split()] for note in stated["notes"].split(",")]
    assert len(played) == len(expected)
    velocities = []
    for start, length, key in expected:
        (note,) = [note for note in played if note.key == key and abs(note.start - start) <= 2]
        assert note.length == pytest.approx(length, abs=4)
        velocities.append(note.velocity)
    if "velocities" in stated and target != "ma2":  # Its notes have none.
        assert velocities == [int(number) for number in stated["velocities"].split(",")]
    if "length" in stated:
        assert song_length == pytest.approx(float(stated["length"]), abs=2)
    if "syllables" in stated and target == "xf":
        sung = [(ms, event.text) for ms, event in timed(data) if event.type == "lyrics"]
        shown = [f"{ms:.0f} {text.strip('</ ')}" for ms, text in sung if text.strip("</ ")]
        assert ", ".join(shown) == stated["syllables"]
