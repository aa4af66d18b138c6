"""Cutting: from, to, only, mute and the fades."""

import io

import numpy as np
import pytest
import soundfile

import smafc
from smafc.pipeline.compile import load_file
from support import build, graphics, midi_notes, run, timed

# A bar lasts 2 s.
SONG = """
part lead { instrument flute }
part low { instrument cello }
section verse { lead { c2 d | e2 r | }  low { c,1~ | c,1 | }  lyrics lead { "one two three" } }
section chorus { lead { upbeat { g4 } a2 b | }  low { f,1 | }  lyrics lead { "and four five" } }
arrange { verse chorus }
"""


def keys(text, **options):
    return sorted(m.note for _, m in timed(build(text, "xf", **options)) if is_strike(m))


def is_strike(message):
    return message.type == "note_on" and message.velocity


def controls(data, number):
    found = timed(data)
    return [(t, m.value) for t, m in found if m.type == "control_change" and m.control == number]


def cut(tmp_path, text, **options):
    (tmp_path / "a.song").write_text(text)
    loaded = load_file(tmp_path / "a.song", options)
    assert loaded.score, loaded.diagnostics
    return loaded.score


def sound_of(score):
    (sample,) = score.samples
    return soundfile.read(io.BytesIO(sample.recording.data))[0]


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"from_": "1s", "to": "2500ms"}, [48, 62, 64]),
        ({"from": "0:02", "to": 3}, [48, 64]),
        ({"from_": "bar:2", "to": "bar:3"}, [48, 64, 67]),
        ({"from_": "Chorus", "to": "chorus"}, [48, 53, 67, 69, 71]),
        ({"to": "chorus"}, [48, 60, 62, 64]),
        ({"only": "low"}, [48, 53]),
        ({"mute": [1]}, [48, 53]),
    ],
)
def test_keeps_what_sounds(options, expected):
    assert keys(SONG, **options) == expected


def test_a_cut_equals_the_same_music_written_alone():
    whole = "tempo 60  part a { c1 | tempo 90 e2 g~ | g2 a~ | a1 | }"
    alone = "tempo 90  part a { g2 a | }"
    data = build(whole, "xf", from_="bar:3", to="bar:4")
    assert midi_notes(data) == midi_notes(build(alone, "xf"))
    assert [m.tempo for _, m in timed(data) if m.type == "set_tempo"] == [60_000_000 // 90]


def test_only_the_settings_in_force_are_kept():
    text = """part a {
      control 101 0  control 100 0  control 6 5  control 6 12  control 100 1  control 6 70
      instrument oboe  volume 20 c1 | instrument flute  volume 90 d1 | e1 | volume 5 f1 |
    }"""
    data = build(text, "smf", from_="bar:3", to="bar:4", optimize=False)
    sent = [(m.control, m.value) for _, m in timed(data) if m.type == "control_change"]
    assert sent == [(101, 0), (100, 0), (6, 12), (100, 1), (6, 70), (7, 90)]
    assert [m.program for _, m in timed(data) if m.type == "program_change"] == [73]


def test_the_pedal_holds_notes_into_a_cut_and_lifts_at_its_end():
    text = "part a { c4 control 64 127 e g r | b1 | }"
    assert keys(text, from_="1500ms", to="3s") == [64, 67, 71]
    data = build(text, "xf", from_="1500ms", to="3s")
    assert [value for _, value in controls(data, 64)] == [127, 0]


def test_a_section_starts_on_its_upbeat_with_its_words(tmp_path):
    score = cut(tmp_path, SONG, from_="chorus")
    assert score.tempo_map.ms(score.pickup) == 500
    assert [line.shown for line in score.lines] == ["and four five"]


def test_a_fade_scales_the_songs_own_expression():
    data = build("part a { expression 100 c1 }", "xf", fade_in="500ms", fade_out="1s")
    values = [value for _, value in controls(data, 11)]
    top = values.index(100)
    assert values[0] == values[-1] == 0
    assert values[:top] == sorted(values[:top])
    assert values[top:] == sorted(values[top:], reverse=True)


def test_the_screen_keeps_only_what_shows():
    text = 'part a { show text "gone" for 1s c1 | show text "here" for 4s d1 | e1 | }'
    data = build(text, from_="3s")
    assert b"here" in data
    assert b"gone" not in data
    assert graphics(data) == graphics(build('part a { show text "here" for 3s d2 e1 }'))


def test_a_recording_is_cut_and_faded(tmp_path):
    ramp = np.linspace(0, 1, 32000, endpoint=False)
    soundfile.write(tmp_path / "a.wav", ramp, 8000, "FLOAT")
    score = load_file(tmp_path / "a.wav", {"from_": 1, "to": 3, "fade_out": 1}).score
    gains = np.minimum(np.arange(16000, 0, -1) / 8000, 1)
    assert sound_of(score) == pytest.approx(ramp[8000:24000] * gains, abs=1e-3)


def test_a_stretch_is_taken_from_a_recording_past_the_limit(tmp_path):
    ramp = np.linspace(0, 1, 3000 * 100, endpoint=False)  # 3,000 s
    soundfile.write(tmp_path / "a.wav", ramp, 100, "FLOAT")
    assert "--from" in str(load_file(tmp_path / "a.wav", {}).diagnostics[0])
    score = load_file(tmp_path / "a.wav", {"from_": "40:00.5", "to": "40:03"}).score
    assert sound_of(score) == pytest.approx(ramp[240_050:240_300], abs=1e-6)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"from_": "7s"}, "lasts 6s, in 3 bars"),
        ({"to": "1:00"}, "past the end"),
        ({"from_": 3, "to": 2}, "the cut is empty"),
        ({"from_": "bar:9"}, "no bar 9"),
        ({"from_": "chorsu"}, 'did you mean "chorus"'),
        ({"from_": "chorus:2"}, "comes 1 time"),
        ({"only": "drums"}, "lead (channel 1), low (channel 2)"),
        ({"mute": "1,2"}, "no part is left"),
        ({"fade_out": "9s"}, "longer than the 6s"),
        ({"fade_in": "slow"}, "not a length of time"),
    ],
)
def test_a_mistake_says_what_the_song_has(options, message):
    result = smafc.compile_text(SONG, **options)
    assert not result.ok
    assert message in str(result.diagnostics[0])


def test_import_and_a_project_cut_as_build_does(tmp_path):
    (tmp_path / "a.mid").write_bytes(build(SONG, "xf"))
    expected = midi_notes(build(SONG, "xf", from_=2, to=5, only=1))
    run("import", "a.mid", "--from", "0:02", "--to", "5", "--only", "1", cwd=tmp_path)
    assert midi_notes(smafc.compile_file(tmp_path / "a.song", "xf").data) == expected
    project = "sources: a.mid\ntargets: xf\nfrom: 0:02\nto: 5\nonly: [1]\n"
    (tmp_path / "smafc.yaml").write_text(project)
    run("build", cwd=tmp_path)
    assert midi_notes((tmp_path / "build/xf/a.mid").read_bytes()) == expected
