"""Bar lines, tempo changes and voices that keep a tidy text plain. mido says what it plays."""

import mido
import pytest

import smafc
from smafc.pipeline.importing import import_file
from smafc.source.diagnostics import Report
from smafc.source.files import write_files


def tidied(text, folder):
    smafc.compile_text(text, "smf").write(folder / "first.mid")
    write_files(import_file(folder / "first.mid", folder / "tidy.song", 0, Report(), tidy=True))
    smafc.compile_file(folder / "tidy.song", "smf").write(folder / "again.mid")
    return " ".join((folder / "tidy.song").read_text(encoding="utf-8").split())


def moments(path, key):
    """The seconds at which the key goes down and comes up."""
    found, seconds = [], 0.0
    for message in mido.MidiFile(path):
        seconds += message.time
        if message.type in ("note_on", "note_off") and message.note == key:
            found.append(seconds)
    return found


@pytest.mark.parametrize("held", ["c,1", "r8 c,2.."])
def test_one_held_note_rings_on_without_a_voice_of_its_own(tmp_path, held):
    run = "repeat 4 { c8 d e f g f e d | }"
    text = tidied(f"part a {{ gate 100 voices {{ {{ {run} }} {{ r1 | {held} | }} }} }}", tmp_path)
    assert "voices" not in text
    for key in (48, 60, 62):
        first = moments(tmp_path / "first.mid", key)
        assert first
        assert moments(tmp_path / "again.mid", key) == pytest.approx(first, abs=0.05)


def test_a_bass_under_every_bar_keeps_its_voice(tmp_path):
    tune, bass = "repeat 4 { c4 d e f | }", "repeat 4 { c,1 | }"
    assert "voices" in tidied(f"part a {{ voices {{ {{ {tune} }} {{ {bass} }} }} }}", tmp_path)


def test_a_slight_change_of_tempo_moves_to_the_bar_line(tmp_path):
    bars = "repeat 4 { c4 d e f | }"
    text = tidied(f"tempo 120 part a {{ {bars} tempo 118 (+50t) {bars} }}", tmp_path)
    assert "| tempo 118 r" in text
    first = moments(tmp_path / "first.mid", 65)[::2]
    assert moments(tmp_path / "again.mid", 65)[::2] == pytest.approx(first, abs=0.003)


def test_held_chords_show_the_bar_line_where_accents_do_not(tmp_path):
    chords = "repeat 8 { [c e g]1 [d f a]1 }"
    tune = "repeat 16 { c4(.) d(.) e(.) d(.) }"
    text = tidied(f"part a {{ r4. {chords} }} part b {{ velocity 75 {tune} }}", tmp_path)
    assert "pickup 4." in text
    assert "~" not in text


@pytest.mark.parametrize("is_doubled", [False, True])
def test_a_setting_a_bar_stands_among_the_notes_unless_parts_share_them(tmp_path, is_doubled):
    tune = "part a { repeat 4 { pan 10 c4 d e f | pan 110 g a g e | } }"
    double = "part b { octave 5 repeat 4 { c4 d e f | g a g e | } }" if is_doubled else ""
    text = tidied(f"{tune} {double}", tmp_path)
    assert ("voices" in text) == is_doubled
    assert "pan 110" in text
