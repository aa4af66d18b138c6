"""Echoes, loose playing and odd tempos are written plainly, and still sound where they did."""

import io
import re

import mido
import pytest

import smafc
from smafc.pipeline.importing import import_file
from smafc.source.diagnostics import Report

TUNE = "c4 e8 g c'4 b8 a | g4 f8 e d4 g | a8 b c' a g4 e | f8 e d b, c2 |"
BASS = "part bass { instrument tuba  octave 2  repeat 4 { c4 g c g | } }"
RUNS = "part runs { instrument harp  repeat 16 { c16 d e g } }"


def starts(data):
    found, ms = [], 0.0
    for message in mido.MidiFile(file=io.BytesIO(data)):
        ms += 1000 * message.time
        if message.type == "note_on" and message.velocity:
            found.append((message.channel, message.note, ms))
    return sorted(found)


def tidied(tmp_path, source, within_ms):
    data = smafc.compile_text(source, "smf").data
    (tmp_path / "in.mid").write_bytes(data)
    output = tmp_path / "out.song"
    text = import_file(tmp_path / "in.mid", output, 0, Report(), tidy=True)[output].decode()
    rebuilt = starts(smafc.compile_text(text, "smf").data)
    for old, new in zip(starts(data), rebuilt, strict=True):
        assert new == pytest.approx(old, abs=within_ms)
        assert new[:2] == old[:2]
    return text


@pytest.mark.parametrize("lag", ["+1/24", "+1/12", "+3/16"])
def test_an_echo_is_its_tune_with_one_shift(tmp_path, lag):
    source = f"tempo 100 part tune {{ {TUNE} }} part echo {{ shift {lag} {TUNE} }} {BASS}"
    text = tidied(tmp_path, source, 1)
    assert re.findall(r"shift (\S+)", text) == [lag]
    assert "~" not in text


def test_a_note_that_fits_no_grid_keeps_its_place_in_an_echo(tmp_path):
    echo = f"shift +180t {TUNE} c4 d(+180t 4t) e(-290t) f |"
    source = f"tempo 100 part tune {{ {TUNE} }} part echo {{ {echo} }} {BASS}"
    text = tidied(tmp_path, source, 44)
    assert "shift +3/32" in text
    assert "+190t" in text


def test_a_part_may_be_ahead_of_the_beat(tmp_path):
    source = f"tempo 100 {BASS} {RUNS} part tune {{ shift -1/32 r1 | {TUNE} }}"
    assert re.findall(r"shift (\S+)", tidied(tmp_path, source, 1)) == ["-1/32"]


def test_off_beats_are_no_lag(tmp_path):
    source = f"tempo 100 {BASS} part skank {{ repeat 8 {{ r8 e r a }} }}"
    assert "shift" not in tidied(tmp_path, source, 1)


def test_a_rolled_chord_is_a_chord(tmp_path):
    source = f"tempo 120 {BASS} part tune {{ r1 | [c(-30ms) e g(+30ms)]1 | }}"
    assert "[c e g]" in tidied(tmp_path, source, 31)


@pytest.mark.parametrize(("beats", "stays"), [("c6 d12 e4", False), ("c6 d e", True)])
def test_only_a_lone_triplet_is_straightened(tmp_path, beats, stays):
    source = f"tempo 140 {BASS} {RUNS} part tune {{ {beats} g2 | }}"
    assert ("c6" in tidied(tmp_path, source, 40)) == stays


@pytest.mark.parametrize(("given", "written"), [("142.0004", "142"), ("142.37", "142.37")])
def test_a_tempo_is_rounded_only_if_no_note_drifts(tmp_path, given, written):
    source = f"tempo {given} part bass {{ repeat 16 {{ c4 g c g | }} }}"
    assert f"tempo {written}\n" in tidied(tmp_path, source, 2)


@pytest.mark.parametrize("bars", [2, 8], ids=["few", "many"])
def test_an_echo_s_bends_keep_their_moments(tmp_path, bars):
    bends = f"repeat {bars} {{ c4 bend 4000 d bend 0 e bend -4000 f bend 0 | }}"
    source = f"tempo 100 part tune {{ {TUNE} {bends} }} part echo {{ shift +1/16 {TUNE} {bends} }}"
    text = tidied(tmp_path, source, 1)
    assert "shift +1/16" in text

    def bent(song):
        data, ms, found = smafc.compile_text(song, "smf").data, 0.0, set()
        for message in mido.MidiFile(file=io.BytesIO(data)):
            ms += 1000 * message.time
            if message.type == "pitchwheel" and message.pitch:
                found.add((message.channel, round(ms), message.pitch > 0))
        return found

    assert bent(text) == bent(source)
