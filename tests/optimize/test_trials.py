"""Which ticks are chosen, and that no optional step can fail a build."""

import random

import pytest

import smafc
from smafc.optimize import passes
from smafc.pipeline import readers
from smafc.source.diagnostics import Fault
from smafc.source.position import Position, Source
from support import TICK_MS, build, error, handy, mobile, track, warnings

AT = Position(Source("a.song", "c"), 0)
BELL = "part bell { c8 e g c' }"
SLOW = "part p { repeat 20 { c1 d1 } }"  # 2,000 ms is one byte at 50 ms, and two at 5.
SECTIONS = "part p { } section s { p { repeat 9 { c4 d } } } arrange { s s s }"


def tick(data):
    return TICK_MS[track(data)[0][2]]


@pytest.mark.parametrize("target", ["ma2", "ma3", "ma5", "smaf"])
def test_a_tick_is_4_or_5_ms_unless_the_song_or_the_tolerance_says_more(target):
    assert tick(build(BELL, target)) == 5
    assert tick(build("smaf { time_base 50ms }" + BELL, target)) == 50
    assert tick(build(BELL, target, tolerance=3)) == 50


def test_max_bytes_takes_long_ticks_only_if_it_must_and_says_so():
    size = len(build(SLOW, "ma5"))
    assert tick(build(SLOW, "ma5", max_bytes=size)) == 5
    result = smafc.compile_text(SLOW, "ma5", max_bytes=size - 1)
    (note,) = result.diagnostics
    assert tick(result.data) == 50 and "WildMIDI" in note.message and "move" not in note.message
    assert [note.start for note in mobile(result.data)[0]] == list(range(0, 80_000, 2000))


def test_the_size_limit_takes_long_ticks_before_it_refuses():
    limited = f"smaf {{ size_limit {len(build(SLOW, 'ma5')) - 1} }}" + SLOW
    assert tick(build(limited, "ma5")) == 50
    assert "WildMIDI" in warnings(limited, "ma5")[0].message


@pytest.mark.parametrize("optimize", [True, False])
@pytest.mark.parametrize(("seconds", "base"), [(70, 5), (100, 10), (400, 40)])
def test_a_long_note_gets_the_shortest_tick_of_which_16511_hold_it(seconds, base, optimize):
    data = build(f"part p {{ c1({seconds}s) }}", "ma2", optimize=optimize)
    assert tick(data) == base and handy(data)[0][0].length == 1000 * seconds


@pytest.mark.parametrize(
    ("options", "notes", "target", "advice"),
    [
        ("time_base 20ms", "c1(400s)", "ma2", "time_base 40ms }"),
        ("time_base 4ms", "c1(70s) c1(200s)", "ma2", "time_base 20ms }"),
        ("time_base 20ms", "c1(900s)", "ma2", "split the note"),
        ("format handy time_base 20ms gate_base 1ms", "c1(20s)", "smaf", "gate_base 2ms }"),
    ],
)
def test_the_hint_for_a_long_note_names_a_base_that_holds_it(options, notes, target, advice):
    assert error(f"smaf {{ {options} }} part p {{ {notes} }}", target).hint.endswith(advice)


def test_a_trial_at_2_ms_that_cannot_hold_a_note_is_passed_over():
    song = "smaf { format handy } part p { } section a { p { c1(40s) } }"
    assert warnings(song, "smaf") == []
    assert handy(build(song, "smaf"))[0][0].length == 40_000


@pytest.mark.parametrize("broken", passes.PASSES, ids=lambda each: each.name)
@pytest.mark.parametrize("max_bytes", [None, 10_000])
def test_a_pass_that_fails_does_not_fail_the_build(broken, max_bytes, monkeypatch):
    tried = []

    def fail(*arguments):
        tried.append(broken.name)
        raise Fault(AT, "it does not fit")

    monkeypatch.setattr(broken, "run", fail)
    target = "ma3" if broken.name in passes.FOR_CHIP else "smaf"
    result = smafc.compile_text(SECTIONS, target, optimize=2, max_bytes=max_bytes)
    assert tried and result.diagnostics == ()
    assert [note.start for note in mobile(result.data)[0]] == list(range(0, 27_000, 500))


def test_a_file_that_cannot_be_read_back_still_gets_the_error_about_its_size(monkeypatch):
    def refuse(path, data, report):
        raise Fault(AT, "too many events")

    monkeypatch.setattr(readers, "read", refuse)
    (found,) = smafc.compile_text(BELL, max_bytes=30).diagnostics
    assert "does not fit in 30 bytes" in found.message


def near_the_limits(seed):
    """Notes of about the longest gate of each time base, and chords that fill every channel."""
    pick = random.Random(seed).choice
    lengths = [1, 3, 21, 250, 16_510, 16_513, 33_021, 40_000, 66_043, 66_050, 82_556, 100_000]
    sounds = ["c", "e", "[c d e f g a b c' d' e' f' g' a' b' c'' d'']"]
    sections = ""
    for name in "st":
        notes = " ".join(f"{pick(sounds)}({pick(lengths)}ms)" for _ in range(pick([1, 2, 3])))
        sections += f"section {name} {{ p {{ {notes} }} }} "
    options = f"{pick(['', 'format handy'])} {pick(['', '', 'subsequences on'])}"
    return f"smaf {{ {options} }} part p {{ }} {sections} arrange {{ s t s }}"


@pytest.mark.parametrize("target", ["ma2", "ma3", "smaf"])
def test_what_builds_with_no_optimiser_builds_with_it(target):
    built = 0
    for song in map(near_the_limits, range(60)):
        plain = smafc.compile_text(song, target, optimize=False)
        if plain.ok:
            built += 1
            assert smafc.compile_text(song, target).ok, song
            assert smafc.compile_text(song, target, max_bytes=len(plain.data)).ok, song
    assert built >= 20
