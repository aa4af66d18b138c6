"""The optimiser, and fitting a size."""

from pathlib import Path

import numpy as np
import pytest
import soundfile

import smafc
from smafc.lower.build import Build
from smafc.optimize.passes import FOR_CHIP, NAMES
from smafc.pipeline.compile import load_file
from smafc.pipeline.targets import TARGETS, write
from smafc.source.diagnostics import Report
from support import EXAMPLES, build, chunks, handy, mobile, run, track

BUSY = "tempo 131 part p { repeat 40 { c8 d e f g a b c' } }"
# For each pass: a target, a song that it can improve, and the pass that it needs beside it.
CASES = {
    "time_base": ("ma3", "part p { repeat 9 { c(600ms) d(600ms) } }", ""),
    "overridden_controllers": (
        "ma3",
        "part p { volume 1 volume 2 c pan 3 pan 4 sustain on d sustain off sustain on e }",
        "",
    ),
    "redundant_controllers": (
        "ma3",
        "part p { pan 64 volume 5 c volume 5 d expression 9 control 121 0 expression 9 e }",
        "",
    ),
    "remembered_velocity": ("ma5", "part p { c d velocity 9 e f }", ""),
    "event_order": ("ma3", "part p { repeat 5 { [c(v9) e g(v9) b] } }", "remembered_velocity"),
    "short_forms": ("ma2", "part p { velocity 95 c modulation 8 d }", ""),
    "octave_shifts": ("ma2", "part p { repeat 5 { c' c''' } }", ""),
    "subsequences": (
        "smaf",
        "part p { } section s { p { c8 d e f g a b c' } } arrange { s s s s s s }",
        "",
    ),
    "huffman": ("ma3", BUSY, ""),
    "gate_rounding": ("ma3", BUSY, "huffman"),
    "velocity_bytes": (
        "ma3",
        "part p { repeat 60 { c(v60) d(v62) } d(v62) }",
        "huffman remembered_velocity",
    ),
}


def with_passes(text, target, names):
    Path("a.song").write_text(text)
    return write(
        Build(load_file(Path("a.song"), {}).score, TARGETS[target], Report(), frozenset(names))
    )[""]


def heard(data, target):
    """Each note with the controllers that are in force at its start."""
    notes, others, length = (handy if target == "ma2" else mobile)(data)
    states = []
    for note in notes if target != "ma2" else []:
        state = {7: 100, 10: 64, 11: 127, 64: 0}
        for event in (
            event for ms, event in others if ms <= note.start and event[0] == 0xB0 | note.channel
        ):
            state |= {11: 127, 64: 0} if event[1] == 121 else {event[1]: event[2]}
        states.append(state)
    return notes, states, length


def test_every_pass_has_a_case():
    assert {*CASES, "thin_ramps", *FOR_CHIP} == set(NAMES)  # test_chip.py has the last.


@pytest.mark.parametrize("name", CASES)
def test_a_pass_saves_bytes_and_leaves_the_sound(name):
    target, song, needed = CASES[name]
    before, after = (with_passes(song, target, [*needed.split(), *more]) for more in ([], [name]))
    assert len(after) < len(before)
    (notes, *rest), (new_notes, *new_rest) = heard(before, target), heard(after, target)
    slack = 4 if name == "gate_rounding" else 0  # It may move the end of a note by a tick.
    assert rest == new_rest
    assert all(
        a._replace(length=0) == b._replace(length=0) and abs(a.length - b.length) <= slack
        for a, b in zip(notes, new_notes, strict=True)
    )


def test_a_new_pedal_and_a_default_that_a_loop_needs_are_kept():
    events = [
        event.hex()
        for _, event in mobile(
            build("part p { volume 100 sustain on c volume 9 sustain off sustain on d }")
        )[1][1:]
    ]
    assert events == ["b00764", "b0407f", "b00709", "b04000", "b0407f"]


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_the_optimiser_never_makes_a_file_larger(path):
    assert all(
        len(smafc.compile_file(path, t).data)
        <= len(smafc.compile_file(path, t, optimize=False).data)
        for t in ("ma2", "ma3", "ma5", "smaf")
    )


def test_a_tolerance_allows_a_longer_tick_and_thinner_ramps():
    song = "tempo 131 part p { expression 0 to 127 over 2 bars repeat 16 { c8 } r }"
    notes, others, _ = mobile(data := build(song, tolerance=10))
    assert track(data)[0][2] == 0x11 and all(
        abs(note.start - i * 458.015 / 2) <= 10 for i, note in enumerate(notes)
    )
    values = [event[2] for _, event in others[1:]]
    assert values == [*list(range(0, 122, 11)), 127]


def test_max_bytes_gives_up_no_more_than_it_must():
    size = len(build(BUSY))
    assert smafc.compile_text(BUSY, max_bytes=size).diagnostics == ()
    result = smafc.compile_text(BUSY, max_bytes=size - 1, strict=True)
    assert len(result.data) < size and "2.5 ms" in result.diagnostics[0].message
    assert "Mtsq (notes" in smafc.compile_text(BUSY, max_bytes=100).diagnostics[0].hint


def test_max_bytes_lowers_the_sample_rate():
    soundfile.write("a.wav", np.sin(np.arange(32000) / 9) / 2, 16000)
    result = smafc.compile_file("a.wav", max_bytes=11_000)
    assert chunks(track(result.data)[1][b"Mtsp"])[b"Mwa\1"][1:3] == (10_000).to_bytes(2)
    assert result.diagnostics[0].message.endswith("bytes, samples have at most 10,000 Hz")


def test_the_report_adds_up():
    Path("a.song").write_text(BUSY)
    lines = run("build", "a.song", "--report").stdout.split("saved by each pass\n")
    assert "Mtsq" in lines[0]
    assert sum(int(line.split()[1].replace(",", "")) for line in lines[1].splitlines()) == len(
        build(BUSY, optimize=False)
    ) - len(build(BUSY))
