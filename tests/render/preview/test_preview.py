"""The page, in a real browser."""

import base64
import io
import json
import shutil
import subprocess
import sys
import urllib.error
import urllib.request
from pathlib import Path

import numpy as np
import pytest
import soundfile
from PIL import Image

from recordings import tone
from smafc.cli import main
from sound_measures import amplitudes, between, rendered
from support import EXAMPLES, build
from video_frames import EVERY_EFFECT, frame_at, gif_frames, write_pictures

playwright = pytest.importorskip("playwright.sync_api", reason="Playwright is not installed")
CHROMIUM = (
    shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
)
pytestmark = pytest.mark.skipif(not CHROMIUM, reason="there is no Chromium on PATH")
BLACK, RED, GREEN, BLUE, WHITE = (0, 0, 0), (255, 0, 0), (0, 255, 0), (0, 0, 255), (255, 255, 255)


@pytest.fixture(scope="module")
def browser():
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(
            executable_path=CHROMIUM,
            args=["--disable-background-networking", "--disable-component-update"],
        )


@pytest.fixture
def page(browser):
    page, problems = browser.new_page(), []
    page.on("console", lambda message: problems.append(message.text))
    page.on("pageerror", lambda error: problems.append(str(error)))
    page.on(
        "request",
        lambda request: (
            request.url.startswith(("file:", "data:", "http://127.0.0.1:"))
            or problems.append(request.url)
        ),
    )
    yield page
    page.close()
    assert problems == []


def show(page, song, *options):
    if isinstance(song, str):
        Path("a.song").write_text(song, "utf-8")
    assert (
        main(
            ["preview", "a.song" if isinstance(song, str) else str(song), "-o", "a.html", *options]
        )
        == 0
    )
    page.goto(Path("a.html").resolve().as_uri())


def sound(page, seconds=1):
    """As one text, since Playwright is slow to pass many numbers."""
    channels = "[0, 1].map(c => [...b.getChannelData(c)])"
    text = page.evaluate(f"player.render({seconds}).then(b => JSON.stringify({channels}))")
    return np.array(json.loads(text), float)


def peak(wave):
    return np.argmax(abs(np.fft.rfft(wave * np.hanning(len(wave)), 32000)))


def pixel(page, ms, x, y):
    return tuple(
        page.evaluate(f"""() => {{
        seek({ms / 1000});
        const copy = new OffscreenCanvas(1, 1).getContext('2d');
        copy.drawImage(byId('screen'), {-x}, {-y});
        return [...copy.getImageData(0, 0, 1, 1).data];
    }}""")[:3]
    )


@pytest.mark.parametrize("target", ["ma3", "xf"])
@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_the_examples_play_without_errors(page, path, target):
    show(page, path, "-t", target)
    assert (
        0.005
        < page.evaluate(
            "player.render(2).then(b => b.getChannelData(0).reduce((m, x) => Math.max(m, Math.abs(x)), 0))"
        )
        < 1
    )
    page.evaluate("for (let i = 0; i < 20; i++) seek(song.end * i / 19)")
    assert "approximates the chip" in page.inner_text("footer")


@pytest.mark.parametrize("target", ["ma2", "ma3", "ma5", "smf"])
def test_a4_is_440_hz(page, target):
    show(page, "part p { instrument flute a1 }", "-t", target)
    assert peak(sound(page)[0]) == 440


def test_the_file_s_own_voice_bend_and_sample(page):
    soundfile.write("a.wav", np.sin(2 * np.pi * 1000 * np.arange(8000) / 8000) / 2, 8000)
    show(
        page,
        """voice v { operator { level 63 } operator { multiple 3 release 15 } } sample s "a.wav"
        part p { instrument v a2 bend_range 12 bend -12st a2 } part d { drums r1 s2 }""",
    )
    assert [peak(second[4000:12000]) for second in sound(page, 3)[0].reshape(3, -1)] == [
        1320,
        660,
        1000,
    ]


def test_volume_expression_pan_mute_and_solo(page):
    show(
        page,
        "part a { instrument organ pan left volume 127 a2 volume 64 a expression 64 a } part b { pan right c1 }",
    )
    levels = sound(page, 3)[0].reshape(3, -1)[:, 16000:].std(axis=1)
    assert levels[1:] / levels[:-1] == pytest.approx([(64 / 124) ** 2, (32 / 64) ** 2], rel=0.02)
    for key, heard in [("1", [False, True]), ("Shift+Digit1", [True, False])]:
        page.keyboard.press(key)
        assert list(sound(page).std(axis=1) > 1e-4) == heard


LOOPED = """voice v {
    wave "ding.wav" loop 1200 to 2400 samples attack 6 sustain_rate 3 release 5 vibrato 3 tremolo 3 }"""
PLAYED_ONCE = 'voice v { wave "ding.wav" pan 25 }'
FOUR_OPERATORS = """lfo 2 feedback 2 operator { level 30 decay 3 sustain_level 2 }
    operator { multiple 2 level 28 wave 1 tremolo 2 } operator { multiple 3 level 33 attack 5 }
    operator { level 26 wave 16 key_scale_level 1 vibrato 1 release 5 }"""


@pytest.mark.parametrize(
    ("target", "song"),
    [
        *(
            ("ma3", f"voice v {{ algorithm {n} {FOUR_OPERATORS} }} part p {{ instrument v a2 r2 }}")
            for n in (3, 5, 7)
        ),
        ("ma2", "part p { instrument flute a4 velocity 50 a4 r2 }"),
        (
            "smf",
            "part p { instrument organ pan 20 velocity 70 a4 expression 80 modulation 90 a2. }",
        ),
        ("ma5", "part p { bend_range 12 control 64 127 a4 bend -12st pan 99 volume 70 r2. }"),
        ("ma3", f"{LOOPED} part p {{ instrument v pan 30 c4 bend_range 12 bend 8191 c,4 r2 }}"),
        ("ma5", f"{PLAYED_ONCE} drum hit 40 {{ voice v }} part p {{ drums hit8 r4. hit8 r4. }}"),
        ("phrase", "part p { instrument piano slur { a4 a' } sweep { 220Hz for 260ms 660Hz } a2 }"),
    ],
    ids=range(9),
)
def test_the_page_and_a_sound_file_agree(page, target, song):
    """In the strength of each harmonic, on each side, in each quarter of a second."""

    def measured(sides, rate):
        stretches = [between(sides, t + 0.03, t + 0.22, rate) for t in np.arange(6) / 4]
        harmonics = 220 * np.arange(1, 17)
        return np.array([[amplitudes(side, harmonics, rate) for side in s] for s in stretches])

    tone(seconds=0.6, rate=12000)
    show(page, song, "-t", target)
    in_file = measured(rendered(song, target), 44100)
    assert in_file.max() > 0.1
    assert measured(sound(page, 1.5), 32000) == pytest.approx(in_file, abs=0.01)


def test_a_pcm_wave_is_in_the_page_once_for_all_its_keys(page):
    tone(seconds=0.6, rate=12000)
    show(page, f"{LOOPED} part p {{ instrument v c8 d e f g }}")
    assert page.evaluate("[song.sounds.length, song.pcmWaves.length]") == [5, 1]


def test_a_phrase_shows_its_slurred_notes_and_no_screen_for_its_events(page):
    show(page, "part p { slur { c4 e g } event 1 }", "-t", "phrase")
    assert page.evaluate("roll.notes") == [[[0, 0.5, 60], [0.5, 1, 64], [1, 1.5, 67]]]
    assert page.locator("#screen").count() == 0


def test_the_transport_by_keyboard(page):
    show(page, "part p { c1 c2 }")
    page.keyboard.press("ArrowRight")
    assert page.inner_text("#clock") == "0:02.0 / 0:03.0"
    page.keyboard.press("l")
    page.keyboard.press("Space")
    page.wait_for_function("() => player.playing && player.time < 1")  # It has come round.
    page.keyboard.press("Space")
    assert (
        page.inner_text("#play") == "Play" and page.get_attribute("#loop", "aria-pressed") == "true"
    )


INK = 'text "  " at 0, 0 { background red wipe_background lime %s }'
BOX = "rectangle 20x20 at 0, 0 { color red %s }"


@pytest.mark.parametrize(
    ("markup", "expected"),
    [
        (INK % "size 20", [(0, 19, 19, RED), (0, 21, 5, BLACK)]),
        (INK % "wipe 1s", [(990, 2, 2, RED), (1000, 2, 2, GREEN), (1000, 8, 2, GREEN)]),
        (INK % "wipe_letters 1s 1s", [(1500, 2, 2, GREEN), (1500, 8, 2, RED), (2000, 8, 2, GREEN)]),
        (INK % "color_blink 1s 500ms", [(900, 2, 2, RED), (1100, 2, 2, GREEN), (1600, 2, 2, RED)]),
        (
            BOX % "blink 500ms 500ms changes 3",
            [(400, 2, 2, RED), (600, 2, 2, BLACK), (1100, 2, 2, RED), (2100, 2, 2, BLACK)],
        ),
        (
            BOX % "move to 100, 0 in 2s move to right, bottom in 0ms",
            [(1000, 49, 2, BLACK), (1000, 50, 2, RED), (2500, 119, 119, RED)],
        ),
        (
            BOX % "reveal left 2s hide top 1s",
            [(1000, 9, 2, RED), (1000, 10, 2, BLACK), (3500, 2, 9, RED), (3500, 2, 10, BLACK)],
        ),
        (
            BOX % "banner left { window 50 start -50 time 2s wrap none fill blue }",
            [(0, 45, 2, BLUE), (200, 45, 2, RED), (200, 39, 2, BLUE), (200, 50, 2, BLACK)],
        ),
        ("image i at right-1, 0", [(0, 117, 0, BLUE), (0, 118, 0, BLACK)]),
        (
            "tile i backdrop white after 1s",
            [(0, 4, 9, BLUE), (0, 5, 9, BLACK), (1000, 5, 9, WHITE)],
        ),
        ("bitmap b at 0, 0 { color lime }", [(0, 0, 0, GREEN), (0, 1, 0, BLACK)]),
        (
            'block " " " " at 0, 0 { width 30 spacing 2 fill red background blue align right }',
            [(0, 2, 2, RED), (0, 27, 20, BLUE), (0, 27, 13, RED)],
        ),
        (
            BOX % "" + " origin 10x10 at 50, 50 show rectangle 1x1 at 1, 1",
            [(0, 0, 0, RED), (0, 51, 51, WHITE)],
        ),
    ],
)
def test_the_screen(page, markup, expected):
    Image.frombytes("RGBA", (2, 1), bytes([0, 0, 255, 255, 0, 0, 0, 0])).save("i.png")
    show(page, f'image i "i.png" bitmap b "i.png" show {markup} part p {{ c1 c }}')
    assert [(ms, x, y, pixel(page, ms, x, y)) for ms, x, y, _ in expected] == expected


def test_a_picture_s_levels_are_truncated_to_meet_the_key_colour(page):
    Image.frombytes("RGB", (2, 1), bytes([31, 31, 63, 255, 0, 0])).save("i.png")
    show(
        page,
        'screen 120x120 { backdrop lime } image i "i.png" { format keep } show image i at 0, 0 for 1s { key_color black }',
    )
    assert [pixel(page, 0, x, 0) for x in (0, 1)] == [GREEN, RED]


def test_the_karaoke_wipe(page):
    Image.new("L", (4, 4)).save("g.png")
    show(
        page,
        'glyph "あ" "g.png" karaoke { rows 1 wipe_color red } part v { r2 c c } lyrics v { "ああ" }',
    )
    assert [[pixel(page, ms, x, 110) for x in (54, 66)] for ms in (900, 1100, 2100)] == [
        [WHITE, WHITE],
        [RED, WHITE],
        [RED, RED],
    ]


def test_a_midi_file_s_words_are_wiped_and_stay_text(page):
    song = r'title "</script><i>x" part v { c2 c c } chords { Am | } lyrics v { "月[つき] <b>a</b> &amp;" }'
    Path("a.mid").write_bytes(build(song, "xf"))
    show(page, Path("a.mid"))
    page.evaluate("seek(0.5)")
    assert page.inner_text("h1") == "</script><i>x" and page.locator("i, b").count() == 0
    assert (
        page.inner_text("rt") == "つき"
        and page.inner_text(".chord") == "Am"
        and "<b>a</b>" in page.inner_text("#words")
    )
    assert (
        page.evaluate("document.querySelector('.wiped').style.getPropertyValue('--done')") == "50%"
    )


DUET = """part v { r1 r c c c c } lyrics v { male "one" female "two" male "three" female "four" }"""


def test_a_midi_duet_has_a_band_for_each_singer_and_a_count_in(page):
    show(page, DUET, "-t", "xf")
    assert [band.split() for band in page.locator(".band").all_inner_texts()] == [
        ["one", "three"],
        ["two", "four"],
    ]
    for time, squares in [(1.9, 0), (2.1, 4), (2.6, 3), (3.9, 1), (4.1, 0)]:
        page.evaluate(f"seek({time})")
        assert page.locator(".count-in span").count() == squares


def test_a_line_stays_in_its_place_until_it_is_sung(page):
    show(page, 'part v { c1 c c c } lyrics v { "one" "two" "three" "four" }', "-t", "xf")
    before = page.get_by_text("two", exact=True).bounding_box()
    page.evaluate("seek(2.5)")
    assert page.get_by_text("two", exact=True).bounding_box() == before
    assert page.inner_text("#words").split() == ["four", "two", "three"]


@pytest.mark.parametrize(("target", "stage"), [("ma3", "#screen"), ("xf", "#lyrics")])
def test_full_screen(page, target, stage):
    show(page, DUET, "-t", target)
    page.click("#full")
    page.wait_for_function("() => document.fullscreenElement")
    box, window = page.locator(stage).bounding_box(), page.viewport_size
    assert box["width"] == window["width"] and box["height"] > 0.85 * window["height"]
    assert page.is_visible("#play") and not page.is_visible("#roll")
    page.evaluate("document.exitFullscreen()")
    page.wait_for_selector("#roll")


def test_the_window_is_filled_where_a_browser_has_no_full_screen(page):
    show(page, DUET)
    page.evaluate("delete Element.prototype.requestFullscreen")
    for key, has_roll in [("f", False), ("Escape", True)]:
        page.keyboard.press(key)
        assert page.is_visible("#roll") == has_roll


@pytest.mark.parametrize(("target", "name"), [("ma3", "a.mmf"), ("xf", "a.mid")])
def test_the_download_is_the_built_file(page, target, name):
    show(page, DUET, "-t", target)
    with page.expect_download() as download:
        page.click("#download")
    assert download.value.suggested_filename == name
    assert Path(download.value.path()).read_bytes() == build(DUET, target)


def test_the_title_is_in_its_own_script(page):
    song = 'title "Moon" language JP { title "つき" composer "山田" } part p { c }'
    Path("a.mid").write_bytes(build(song, "xf"))
    show(page, Path("a.mid"))
    assert page.inner_text("h1") == "つき" and page.get_attribute("h1", "lang") == "ja"


@pytest.mark.parametrize("target", ["ma3", "xf"])
def test_a_phone_has_a_seek_bar_for_a_thumb_and_nothing_off_its_edge(page, target):
    page.set_viewport_size({"width": 320, "height": 640})
    show(page, DUET, "-t", target)
    box = page.locator("#seek").bounding_box()
    assert box["width"] >= 270 and box["height"] >= 44
    page.mouse.click(box["x"] + box["width"] / 2, box["y"] + 4)
    assert page.evaluate("player.time") == pytest.approx(6, abs=0.2)
    assert page.evaluate("document.documentElement.scrollWidth") == 320


def test_warnings_and_sizes_are_shown(page):
    show(page, "part p { control 91 3 c }")
    assert "controller 91" in page.inner_text("#diagnostics") and "Mtsq" in page.inner_text("table")


@pytest.mark.timeout(120)
def test_watching_reloads_shows_failures_and_serves_nothing_else(page):
    Path("a.song").write_text('title "One" part p { c }')
    command = [sys.executable, "-m", "smafc", "preview", "a.song", "--watch", "-o", "a.html"]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True
    ) as process:
        try:
            page.goto(url := process.stdout.readline().strip())
            assert url.startswith("http://127.0.0.1:") and page.inner_text("h1") == "One"
            for text, awaited in [
                ("part p { x }", "is not a note"),
                ('title "Two" part p { c }', "Two"),
            ]:
                Path("a.song").write_text(text)
                page.get_by_text(awaited).wait_for()
            with pytest.raises(urllib.error.HTTPError, match="404"):
                urllib.request.build_opener(urllib.request.ProxyHandler({})).open(
                    url.rsplit("/", 1)[0] + "/a.song"
                )
            page.goto("about:blank")
        finally:
            process.kill()  # Leaving the block waits for it.


def screen_at(page, ms):
    text = page.evaluate(f"() => {{ seek({ms / 1000}); return byId('screen').toDataURL(); }}")
    return np.asarray(Image.open(io.BytesIO(base64.b64decode(text.split(",")[1]))).convert("RGB"))


@pytest.mark.parametrize("shown", EVERY_EFFECT.values(), ids=EVERY_EFFECT)
def test_video_frames_have_the_page_s_pixels(page, shown):
    write_pictures()
    song = f"screen 64x48 {{ backdrop navy }}  part p {{ c1 }}\n{shown}"
    show(page, song)
    frames = gif_frames(song, size="64x48")
    times = range(0, 2000, 120)
    for ms in times:
        assert np.array_equal(frame_at(frames, ms), screen_at(page, ms)), ms
    assert len({frame_at(frames, ms).tobytes() for ms in times}) > 1


def test_video_and_the_page_draw_from_the_same_palette(page):
    write_pictures()
    song = "screen 64x48 { palette #102030, #ff8800, #fe0101, #01fe01 }  part p { c1 }\n"
    song += EVERY_EFFECT["pictures"]
    show(page, song, "-t", "smaf")
    pixels = screen_at(page, 0)
    assert np.array_equal(frame_at(gif_frames(song, size="64x48", via="smaf"), 0), pixels)
    assert pixels[-1, 0].tolist() == [0x10, 0x20, 0x30]


def test_video_and_the_page_wipe_the_same_letters(page):
    """Their fonts differ, so what is compared is how far the wipe has reached."""
    song = """karaoke { size 24  wipe_color red  count_in off }  screen 320x120
        section a { p { c4 d e f } lyrics p { "MM MM MM MM" } }  part p { }"""
    show(page, song)
    frames = gif_frames(song)

    def reach(pixels):
        rows, columns = np.nonzero((pixels[..., 0] > 120) & (pixels[..., 1] < 40))
        return [columns.min(), columns.max(), rows.max()]

    for ms in (120, 400, 880, 1640):
        assert reach(frame_at(frames, ms)) == pytest.approx(reach(screen_at(page, ms)), abs=2)
