"""Sound files, their tags, and SoundFonts. What is heard is measured."""

import io
from pathlib import Path

import mutagen
import numpy as np
import pytest
import soundfile

import smafc
from recordings import tone
from soundfonts import needs_fluidsynth, sine_font
from support import build

RATE = 44100
FLUTE = "part p { instrument flute  r4 a4 r4 }"
PIANO = "part p { r4 a4 r4 }"
TITLE, ARTIST = 'さくら "[a]" 😀', "Zoë"
CREDITS = 'title "さくら \\"[a]\\" 😀" performer "Zoë" composer "Other" '


def heard(data):
    frames, rate = soundfile.read(io.BytesIO(data))
    assert rate == RATE and frames.shape[1] == 2
    return frames


def stretch(frames, start, end):
    return frames[int(start * RATE) : int(end * RATE)]


def pitch(frames, start=0.6, end=0.9):
    mono = stretch(frames, start, end).mean(axis=1)
    return np.abs(np.fft.rfft(mono * np.hanning(len(mono)), RATE)).argmax()


def with_font(song, **settings):
    return smafc.compile_text(song, "wav", soundfont=sine_font(), **settings)


@pytest.mark.parametrize("target", ["wav", "flac", "ogg", "mp3"])
def test_each_file_has_the_sound_and_the_tags(target):
    path = Path(f"a.{target}")
    smafc.compile_text(CREDITS + FLUTE, target).write(path)
    frames = heard(path.read_bytes())
    assert pitch(frames) == pytest.approx(440, abs=3)
    assert np.abs(stretch(frames, 0, 0.45)).max() < 0.01
    assert 0.2 < np.abs(frames).max() < 1
    assert len(frames) >= 1.5 * RATE
    file = mutagen.File(path)
    assert soundfile.info(path).format == target.upper()
    keys = ("TIT2", "TPE1") if target in ("wav", "mp3") else ("title", "artist")
    assert [file[key][0] for key in keys] == [TITLE, ARTIST]


def test_a_compiled_file_is_played_as_it_is():
    Path("a.mmf").write_bytes(build(FLUTE, "ma2"))
    as_it_is = smafc.compile_file("a.mmf", "wav").data
    assert as_it_is == build(FLUTE, "wav", via="ma2")
    assert as_it_is != build(FLUTE, "wav")


def test_a_file_of_target_smaf_sounds_as_a_ringtone():
    song = "part p { instrument woodblock velocity 127 a4 velocity 40 c' }"
    assert build(song, "wav", via="smaf") == build(song, "wav", via="ma3")


def test_a_phrase_is_played_as_it_is_or_by_way_of_its_target():
    song = "part p { instrument flute sweep { 1000Hz } a1 }"
    Path("a.spf").write_bytes(build(song, "phrase"))
    as_it_is = smafc.compile_file("a.spf", "wav").data
    assert as_it_is == build(song, "wav", via="phrase")
    assert pitch(heard(as_it_is)) == pytest.approx(1000, abs=3)


def test_a_phone_s_limits_stop_only_a_render_that_asks_for_the_phone():
    song = "tempo 240 part p { c64 }"  # A phone refuses 20 ms or less.
    assert not smafc.compile_text(song, "ma3").ok
    assert smafc.compile_text(song, "wav").ok
    refused = smafc.compile_text(song, "wav", via="ma3")
    assert not refused.ok and "--via" in refused.diagnostics[-1].message


@needs_fluidsynth
class TestSoundFont:
    def test_it_plays_the_notes_in_time(self):
        result = with_font(PIANO)
        frames = heard(result.data)
        assert pitch(frames) == pytest.approx(880, abs=3)
        assert np.flatnonzero(np.abs(frames[:, 0]) > 0.01)[0] / RATE == pytest.approx(
            0.5, abs=0.006
        )
        assert np.abs(stretch(frames, 1.2, 1.5)).max() < 0.01
        assert 0.2 < np.abs(frames).max() < 0.9
        assert not result.diagnostics and result.dependencies == (Path("sine.sf2"),)

    def test_it_plays_drums_from_the_kit(self):
        low_a = 440 * 2 ** ((45 + 24 - 69) / 12)  # Key 45 is General MIDI's low tom.
        assert pitch(heard(with_font("part d { drums r4 low_tom4 }").data)) == pytest.approx(
            low_a, abs=3
        )

    def test_it_follows_controllers(self):
        frames = heard(with_font("part p { pan 0  bend 8191 r4 a4 }").data)
        assert pitch(frames) == pytest.approx(880 * 2 ** (2 / 12), abs=3)
        left, right = np.abs(frames).max(axis=0)
        assert right < left / 10

    def test_it_keeps_to_start_and_stop(self):
        frames = heard(with_font("part p { c4 start a4 stop c1 }").data)
        assert pitch(frames, 0.1, 0.4) == pytest.approx(880, abs=3)
        assert len(frames) < RATE

    def test_what_it_lacks_is_played_by_our_bank(self):
        result = with_font("part p { a4 r r } part q { instrument flute  r4 a r }")
        frames = heard(result.data)
        assert [pitch(frames, 0.1, 0.4), pitch(frames)] == pytest.approx([880, 440], abs=3)
        assert ["no instrument 74" in d.message for d in result.diagnostics] == [True]

    def test_a_pcm_voice_is_still_heard(self):
        tone(hz=600, rate=6000)
        own = 'voice v { wave "ding.wav" } part q { instrument v r4 c r }'
        frames = heard(with_font(f"part p {{ a4 r r }} {own}").data)
        assert [pitch(frames, 0.1, 0.4), pitch(frames)] == pytest.approx([880, 600], abs=3)

    def test_it_is_reported_if_it_plays_nothing(self):
        assert "plays none" in with_font(PIANO, via="ma2").diagnostics[-1].message

    @pytest.mark.parametrize(
        ("damage", "complaint"),
        [
            (lambda data: b"MThd" + data, "not a SoundFont"),
            (lambda data: data[:-9], "cut short"),
            (lambda data: data.replace(b"phdr", b"oops"), "damaged"),
        ],
    )
    def test_a_bad_one_is_an_error(self, damage, complaint, capfd):
        path = Path(sine_font())
        path.write_bytes(damage(path.read_bytes()))
        (error,) = smafc.compile_text(PIANO, "wav", soundfont=path).diagnostics
        assert error.file == "sine.sf2" and complaint in error.message


def test_a_missing_soundfont_is_an_error():
    (error,) = smafc.compile_text(PIANO, "wav", soundfont="none.sf2").diagnostics
    assert error.file == "none.sf2" and "cannot read" in error.message
