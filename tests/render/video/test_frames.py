"""What the frames show, read from GIFs."""

from pathlib import Path

import numpy as np
import pytest
from PIL import ImageFont

import smafc
from smafc.render.video import fonts
from support import build
from video_frames import frame_at, frames_of, gif_frames

RED, BLUE, WHITE, YELLOW = (255, 0, 0), (0, 0, 255), (255, 255, 255), (255, 255, 0)
SQUARE = """screen 40x20 { backdrop blue }  part p { c1 }
    show rectangle 10x10 at 0, 5 { color red  move to 30, 5 in 1200ms }"""


def sung(words, heading=""):
    """Four syllables, from 1 s on and half a second apart."""
    return f'{heading}\npart p {{ }}  section a {{ p {{ r2 c4 d | e f r2 | }} lyrics p {{ "{words}" }} }}'


def where(pixels, color):
    """The left, top, right and bottom of a colour."""
    rows, columns = np.nonzero((abs(pixels.astype(int) - color) < 24).all(axis=2))
    return (columns.min(), rows.min(), columns.max() + 1, rows.max() + 1) if len(rows) else None


def messages(song, **settings):
    found = smafc.compile_text(song, "gif", size="160x90", **settings).diagnostics
    return [f"{d.severity}: {d.message}; {d.hint}" for d in found]


@pytest.fixture
def latin_font(monkeypatch):
    """The only font in the folders is Pillow's own, which has little beyond ASCII."""
    path = Path("fonts/Latin.ttf").absolute()
    path.parent.mkdir()
    path.write_bytes(ImageFont.load_default(12).font_bytes)
    monkeypatch.setattr(fonts, "FOLDERS", (str(path.parent),))
    return path


def test_a_gif_lasts_as_long_as_the_song_and_needs_no_ffmpeg(monkeypatch):
    monkeypatch.setenv("PATH", "")
    frames = gif_frames(SQUARE, size="40x20")
    assert sum(duration for _, duration in frames) == 2000
    for ms, left in [(0, 0), (400, 10), (800, 20), (1960, 30)]:
        assert where(frame_at(frames, ms), RED) == (left, 5, left + 10, 15)
    assert frames[-1][1] == 800  # A still is stored once.


def test_a_phone_s_screen_is_enlarged_or_centred_in_the_size():
    pixels = frame_at(gif_frames(SQUARE), 0)
    assert pixels.shape == (240, 480, 3)
    assert where(pixels, RED) == (0, 60, 120, 180)
    pixels = frame_at(gif_frames(SQUARE, size="200x40"), 0)
    assert where(pixels, RED) == (60, 10, 80, 30)
    assert where(pixels, BLUE) == (0, 0, 200, 40)


@pytest.mark.parametrize("via", ["ma3", "xf", "kar"])
def test_words_are_wiped_as_they_are_sung(via):
    frames = gif_frames(sung("H H H H"), size="320x180", via=via)
    assert where(frame_at(frames, 960), YELLOW) is None
    ends = [where(frame_at(frames, ms), YELLOW)[2] for ms in (1000, 1520, 2000, 2520)]
    steps = np.diff(ends)
    assert steps.min() > 5 and steps.max() - steps.min() <= 2
    pixels = frame_at(frames, 2520)
    left, _, right, _ = where(pixels, YELLOW)
    assert left + right == pytest.approx(320, abs=4)
    assert where(pixels, WHITE) is None  # Nor are the phone's own rows under them.


def test_a_midi_file_s_words_are_shown_without_a_size():
    Path("a.mid").write_bytes(build(sung("H H H H"), "xf"))
    pixels = frame_at(frames_of(smafc.compile_file("a.mid", "gif").data), 1600)
    assert pixels.shape == (360, 640, 3)
    assert where(pixels, YELLOW)[2] <= where(pixels, WHITE)[0]


def test_larger_words_are_drawn_afresh_and_not_enlarged():
    pixels = frame_at(gif_frames(sung("H H H H"), size="1280x720"), 2600)
    left, top, right, bottom = where(pixels, YELLOW)
    assert bottom - top > 720 / 25
    reds = pixels[top + 3, left - 5 : right + 5, 0]
    blurred = np.count_nonzero((reds > 24) & (reds < 231))
    assert blurred <= 16  # At most a pixel on each side of eight stems.


def test_a_song_with_nothing_to_show_has_a_bar_that_fills():
    frames = gif_frames('title "a"  part p { c1 }', size="320x180")
    row = where(frame_at(frames, 1960), YELLOW)[3] - 1
    widths = [where(frame_at(frames, ms)[row : row + 1], YELLOW) for ms in (400, 800, 1600)]
    first, second, third = (right - left for left, _, right, _ in widths)
    assert (second, third) == pytest.approx((2 * first, 4 * first), abs=3)


def test_letters_that_no_font_has_are_named(latin_font):
    (found,) = messages(sung("la さ la く"))
    assert found.startswith("warning: no font on this computer has さ く")
    assert "fonts-noto-cjk" in found
    assert messages(sung("la la la la"), font=latin_font) == []


def test_a_font_that_has_the_missing_letters_is_named_and_stands_in():
    other = fonts.Faces("Ж", None, fonts.FOR_SINGING).face_for("Ж")
    if not other.has("Ж"):
        pytest.skip("no installed font has Cyrillic letters")
    Path("latin.ttf").write_bytes(ImageFont.load_default(12).font_bytes)
    song = sung("Ж Ж Ж Ж")
    (found,) = messages(song, font="latin.ttf")
    assert 'warning: the font "Aileron" lacks Ж (U+0416)' in found
    assert f'--font "{other.path}"' in found
    assert messages(song, font=other.path) == []

    def first_letter(font):
        pixels = frame_at(gif_frames(song, size="640x360", font=font), 1000)
        left, top, right, bottom = where(pixels, YELLOW)
        return right - left, bottom - top

    assert first_letter("latin.ttf") == pytest.approx(first_letter(other.path), abs=1)


@pytest.mark.parametrize("name", ["Aileron", "latin", "aileron regular", "fonts/Latin.ttf"])
def test_a_font_is_found_by_its_family_or_its_file(latin_font, name):
    assert messages(sung("a b c d"), font=name) == []


def test_a_font_that_cannot_be_used_is_an_error(latin_font):
    (found,) = messages(sung("a b c d"), font="Aileran")
    assert found == 'error: there is no font "Aileran"; did you mean "Aileron"?'
    Path("bad.ttf").write_text("not a font")
    (found,) = messages(sung("a b c d"), font="bad.ttf")
    assert found.startswith('error: "bad.ttf" is not a font')


def test_with_no_font_installed_pillow_s_own_is_used(monkeypatch):
    monkeypatch.setattr(fonts, "FOLDERS", ())
    assert messages(sung("H H H H")) == []
    assert where(frame_at(gif_frames(sung("H H H H"), size="640x360"), 2600), YELLOW)
