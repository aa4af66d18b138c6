import re
import shutil
import subprocess
from pathlib import Path

import pytest

import smafc
from support import EXAMPLES, ROOT, SHARED, midi_notes, mobile, needs_shared, refcheck, reference

PHONES = ["ma2", "ma3", "ma5"]
each_example = pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)


@each_example
def test_phones_have_no_objection_and_play_what_midi_does(path):
    said = [found for target in PHONES for found in smafc.compile_file(path, target).diagnostics]
    assert [found for found in said if found.hint != "target xf can"] == []
    phone, midi = (
        mobile(smafc.compile_file(path).data)[0],
        midi_notes(smafc.compile_file(path, "xf").data),
    )
    assert all(
        a[2:] == b[2:] and abs(a.start - b.start) <= 2.01 for a, b in zip(phone, midi, strict=True)
    )


@pytest.mark.skipif(not shutil.which("midicsv"), reason="midicsv is not installed")
@pytest.mark.parametrize("target", ["xf", "smf", "kar"])
def test_midicsv_shows_the_words(target):
    smafc.compile_file(ROOT / "examples/amazing_grace.song", target).write("a.mid")
    listing = subprocess.run(
        ["midicsv", "a.mid"], capture_output=True, text=True, check=True
    ).stdout
    assert "Amazing grace, how sweet the sound" in "".join(
        re.findall(r'(?:Lyric|Text)_t, "(.*)"', listing)
    )


@needs_shared
@each_example
def test_the_independent_reader_finds_no_fault(path):
    names = [*PHONES, "xf", "smf", "kar"]
    for target in names:
        smafc.compile_file(path, target).write(target)
    assert refcheck("valid", *names).returncode == 0
    assert refcheck("same", "xf", "ma3", "--ms", "2.6").stdout == "0 differences\n"


@needs_shared
@pytest.mark.parametrize("target", PHONES)
@pytest.mark.parametrize(
    "path",
    [
        ROOT / "examples/amazing_grace.song",
        ROOT / "examples/sakura.song",
        SHARED / "cases/verses.song",
    ],
)
def test_wipes_match_the_melody(path, target):
    shown = reference(smafc.compile_file(path, target).data)["info"]["graphics"]
    wipes = [time for item in shown for time in item.get("wipe", [])]
    syllables = [
        ms for ms, text in reference(smafc.compile_file(path, "xf").data)["lyrics"] if text != "/"
    ]
    assert syllables and all(min(abs(ms - time) for time in wipes) <= 5.01 for ms in syllables)


@needs_shared
@pytest.mark.parametrize("target", [*PHONES, "xf", "smf", "kar"])
@pytest.mark.parametrize(
    "path", sorted(SHARED.glob("cases/*.song")) or [Path("absent")], ids=lambda path: path.stem
)
def test_cases(path, target):
    stated = dict(re.findall(r"// ([a-z ]+): (.*)", path.read_text()))
    result = smafc.compile_file(path, target)
    if "error on line" in stated:
        assert not result.ok and [d.line for d in result.diagnostics] == [
            int(stated["error on line"])
        ]
        return
    played = reference(result.data)
    assert not played["faults"]
    expected = sorted([float(n) for n in note.split()] for note in stated["notes"].split(","))
    found = sorted(
        ([n["start"], n["length"], n["key"]] for n in played["notes"]), key=lambda n: (n[0], n[2])
    )
    for (start, length, key), note in zip(
        sorted(expected, key=lambda n: (n[0], n[2])), found, strict=True
    ):
        assert abs(note[0] - start) <= 2 and abs(note[1] - length) <= 4 and note[2] == key
    assert abs(played["length"] - float(stated.get("length", played["length"]))) <= 2
    if "syllables" in stated and target == "xf":
        assert (
            ", ".join(f"{ms:.0f} {text.strip('</ ')}" for ms, text in played["lyrics"])
            == stated["syllables"]
        )


def test_the_minuet_plays_its_mordent_and_its_key_signature():
    notes = midi_notes(smafc.compile_file(ROOT / "examples/minuet.song", "xf").data)
    # At 120 a minute, bar 3 runs from 3000 to 4500 ms. The left hand stays at or below middle C.
    bar_three = [note.key for note in notes if 3000 <= note.start < 4500 and note.key > 60]
    assert bar_three == [76, 74, 76, 72, 74, 76, 78]
