"""--accompany: a band behind any song that has chords."""

from pathlib import Path

import pytest

import smafc
from smafc.source.library import table
from support import build, midi, midi_notes, run

BANDS = list(table("bands"))
DRUMS = 9
KICK = 36
TUNE = "part tune { octave 5  e1 | d1 | c1 | } chords { C | F/A G7 | C | }"


def struck(data):
    """The quarter note, channel, key and velocity of each note."""
    file, tick, found = midi(data), 0, []
    for message in file.merged_track:
        tick += message.time
        if message.type == "note_on" and message.velocity:
            quarter = tick / file.ticks_per_beat
            found.append((quarter, message.channel, message.note, message.velocity))
    return sorted(found)


def band_notes(song, style):
    return [note for note in struck(build(song, "xf", accompany=style)) if note[1] != 0]


def in_metre(beats, unit, chart="Dm | Bb9/D A7 |"):
    return f"time {beats}/{unit} part tune {{ a'{unit}*{2 * beats} }} chords {{ {chart} }}"


@pytest.mark.parametrize("style", BANDS)
@pytest.mark.parametrize(
    "metre", [(4, 4), (3, 4), (2, 4), (6, 8), (2, 2), (12, 8), (3, 8), (5, 4), (7, 8), (1, 4)]
)
def test_every_band_plays_the_chords_under_the_tune_in_every_metre(style, metre):
    bar = 4 * metre[0] / metre[1]
    chords = {0: {2, 5, 9}, bar: {10, 2, 5, 8, 0}, 1.5 * bar: {9, 1, 4, 7}}
    notes = band_notes(in_metre(*metre), style)
    for quarter, channel, key, velocity in notes:
        assert quarter < 2 * bar and velocity < 100
        if channel != DRUMS:
            assert key % 12 in chords[max(time for time in chords if time <= quarter)]
            assert 36 <= key <= 76
    for time, bass in ((0, 38), (bar, 38), (1.5 * bar, 45)):
        assert bass == min(k for q, channel, k, _ in notes if q == time and channel != DRUMS)
    assert {(0, DRUMS, KICK), (bar, DRUMS, KICK)} <= {note[:3] for note in notes}


@pytest.mark.parametrize("style", BANDS)
@pytest.mark.parametrize("target", ["ma2", "ma3", "ma5"])
def test_a_band_is_within_the_limits_of_the_phones(style, target):
    song = "tempo 220 part tune { c'8*16 } chords { C13 F9 | Dm11 G7b9 | }"
    assert smafc.compile_text(song, target, accompany=style).diagnostics == ()


@pytest.mark.parametrize(
    ("metre", "style"),
    [((4, 4), "pop"), ((2, 2), "pop"), ((3, 4), "waltz"), ((2, 4), "march"), ((12, 8), "folk")],
)
def test_auto_chooses_by_metre(metre, style):
    assert band_notes(in_metre(*metre), "auto") == band_notes(in_metre(*metre), style)


def test_a_pickup_and_a_change_of_metre():
    song = """pickup 4 part tune { g'4 | c'1 | time 3/4 c'2. | c'2. | }
        chords { G | C | . | N.C. | }"""
    assert band_notes(song, "auto") == band_notes(song, "waltz")
    notes = [note[:3] for note in band_notes(song, "pop")]
    snares = [quarter for quarter, channel, key in notes if (channel, key) == (DRUMS, 38)]
    assert snares == [0, 2, 4, 7]  # beat 4 of the pickup, 2 and 4, and 3 of three
    assert max(notes)[0] < 8


def test_a_chord_that_was_played_a_little_off_the_beat_counts_as_on_it():
    loose = TUNE.replace("C | F/A G7", "C(+9t) | F/A(-12t) G7(+20t)")
    assert band_notes(loose, "pop") == band_notes(TUNE, "pop")


def test_the_band_is_softer_than_a_soft_tune():
    soft = TUNE.replace("octave 5", "velocity 50")
    assert max(velocity for *_, velocity in band_notes(soft, "rock")) < 50


def test_names_and_channels_that_are_taken_and_drums_of_the_song_s_own():
    song = """part keys { channel 2 c1 } part Bass { c1 } part band_bass { silent c1 }
        part beat { drums clap1 } chords { C | }"""
    result = smafc.compile_text(song, "xf", accompany="pop")
    assert [d.message for d in result.diagnostics] == [
        "the song has drums of its own, so the band adds none"
    ]
    notes = struck(result.data)
    assert {channel for _, channel, _, _ in notes} == {0, 1, 2, 3, DRUMS}
    assert [note for note in notes if note[1] in (0, 1, DRUMS)] == struck(build(song, "xf"))


def test_a_chart_alone_is_enough():
    assert max(struck(build("chords { C | F | }", "xf", accompany="rock")))[0] == 7.5


@pytest.mark.parametrize(
    ("song", "message"),
    [
        ("part p { c }", "there are no chords for a band to follow"),
        ("part p { c } chords { N.C. }", "there are no chords for a band to follow"),
        ("part p { c2 | } chords { C }", "bar 1"),
        (
            "chords { C } " + " ".join(f"part p{n} {{ c }}" for n in range(14)),
            "the band needs 2 channels, and the song leaves 1",
        ),
    ],
)
def test_what_is_refused(song, message):
    (found,) = smafc.compile_text(song, "xf", accompany="pop").diagnostics
    assert found.severity == "error" and message in found.message


def test_an_unknown_style():
    with pytest.raises(ValueError, match="unknown band style 'polka'; choose from auto, pop"):
        smafc.compile_text(TUNE, accompany="polka")
    done = run("build", "tune.song", "--accompany", "polka")
    assert done.returncode == 2 and "choose from auto, pop" in done.stderr


@pytest.mark.parametrize(("target", "name"), [("xf", "in.mid"), ("ma3", "in.mmf")])
def test_imported_text_builds_what_the_option_builds(target, name):
    Path(name).write_bytes(build(TUNE.replace("c1 |", "c1 | c1 |"), target))
    assert run("import", name, "--accompany", "ballad").returncode == 0
    assert "follow slow_bass" in Path("in.song").read_text()
    direct = smafc.compile_file(name, "xf", accompany="ballad").data
    assert midi_notes(smafc.compile_file("in.song", "xf").data) == midi_notes(direct)
    assert max(struck(direct))[:2] == (15.5, DRUMS)  # The last chord lasts to the end.


def test_a_project_and_a_variant_without_the_band():
    Path("tune.song").write_text(TUNE)
    Path("smafc.yaml").write_text(
        "sources: tune.song\ntargets: xf\naccompany: rock\nvariants: {a: , b: {accompany: none}}"
    )
    assert run("build").returncode == 0
    assert Path("build/xf/tune-a.mid").read_bytes() == build(TUNE, "xf", accompany="rock")
    assert Path("build/xf/tune-b.mid").read_bytes() == build(TUNE, "xf")
