"""What a tidy import writes only once, or not at all. mido says what the files play."""

import wave

import pytest

import smafc
from foreign_files import imported
from recordings import tone
from support import build, mobile

from .test_text import starts, tidied, tidied_text


def folded(text, folder) -> str:
    """The tidy text, which must play the same notes."""
    found = tidied_text(text, folder)
    old, new = starts(folder / "first.mid"), starts(folder / "again.mid")
    assert [note[:2] for note in new] == [note[:2] for note in old]
    assert [note[2] for note in new] == pytest.approx([note[2] for note in old], abs=0.005)
    return found


def from_phone(text, folder) -> str:
    (folder / "first.song").write_text(text, encoding="utf-8")
    return " ".join(tidied(folder / "first.song", folder, "ma3").split())


def test_a_figure_in_part_of_a_bar_is_a_repeat(tmp_path):
    text = folded("key C major part p { d4 repeat 4 { c'16 e' g' } | c1 | }", tmp_path)
    assert "4 repeat 4 { c16 e g } |" in text


def test_a_grid_of_like_beats_is_one_beat_repeated(tmp_path):
    grid = 'grid 16 { hihat "x.xxx.xxx.xxx.xx" kick "x...x...x...x..." }'
    text = folded(f"part d {{ drums repeat 3 {{ {grid} }} }}", tmp_path)
    assert 'repeat 12 { grid 16 { hat "x.xx" kick "x..." } }' in text


def test_the_last_pass_has_its_own_ending(tmp_path):
    body = "c8 e g b c' b g e | d f a c' d' c' a f | e g b d' e' d' b g |"
    music = f"repeat 2 {{ {body} ending 1 {{ e1 | f | }} ending 2 {{ g1 | a | }} }}"
    text = folded(f"part p {{ {music} }}", tmp_path)
    assert text.count("c8 e g b") == 1
    assert "ending 2 { g1 | a | }" in text


def test_a_voice_leaves_out_its_defaults(tmp_path):
    voice = "voice v { like tubular_bells  lfo 1  operator { level 9 } operator { } }"
    text = from_phone(f"{voice} part p {{ instrument v  c4 d e f }}", tmp_path)
    assert "lfo 1" in text
    assert "bank" not in text
    assert "algorithm" not in text


def test_only_a_sample_that_is_cut_short_has_a_length(tmp_path):
    with wave.open(str(tmp_path / "ding.wav"), "wb") as file:
        file.setparams((1, 2, 8000, 0, "NONE", ""))
        file.writeframes(b"\x00\x20\x00\xe0" * 1600)  # 400 ms
    text = from_phone('sample ding "ding.wav" part d { drums ding2 ding(100ms) ding1 }', tmp_path)
    assert text.count("t)") == 1
    assert "coding" not in text


def test_drums_that_keep_time_have_their_own_voice(tmp_path):
    steady = 'hihat "x.xxx.xxx.xxxxx." shaker "xx.xxx.xxx.xxx.x"'
    kicks = (f"{37 * bar * bar + 32768:016b}".translate({48: ".", 49: "x"}) for bar in range(1, 13))
    grids = " ".join(f'grid 16 {{ {steady} kick "{kick}" }}' for kick in kicks)
    text = folded(f"part d {{ drums {grids} }}", tmp_path)
    assert "repeat 12 { grid 16 {" in text
    assert text.count("x.xxx.xxx.xxxxx.") == 1


def test_a_repeat_of_a_repeat_is_one(tmp_path):
    text = folded("key C major part p { repeat 20 { c16 e g e } }", tmp_path)
    assert "repeat 20 { c16 e g e }" in text


def test_a_run_of_one_mark_is_a_block(tmp_path):
    music = "velocity 80  g8 f e d c e g c | c d accent { e f g a } b g | e d c d e f g e |"
    text = folded(f"key C major part p {{ {music} }}", tmp_path)
    assert "c d accent { e f g a } b g |" in text


@pytest.mark.parametrize(
    "hits",
    [
        "ding8(255ms) dong8(+5ms)",  # Ringing out would take the first past the second.
        "ding8(280ms) dong8(+30ms)",  # The grid would take the second into the first.
    ],
)
def test_samples_that_took_turns_do_not_come_to_overlap(hits):
    tone(seconds=0.28, rate=8000)
    song = 'sample ding "ding.wav" sample dong "ding.wav" { to 200ms } smaf { master_track on }'
    data = build(f"{song} part p {{ c4 d e f | g1 | }} part d {{ drums r4 {hits} }}")
    imported(data, "--tidy")
    again = smafc.compile_file("out.song", "ma3")
    first, second = (note for note in mobile(again.data)[0] if note.channel == 9)
    assert first.start + first.length <= second.start
