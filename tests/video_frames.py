"""Reading the frames of a GIF, and songs that between them use every object and effect."""

import io

import numpy as np
from PIL import Image, ImageSequence

from smafc.score.graphics import SIDES
from support import build

# Letters are drawn as their boxes, since a browser and Pillow shade a font's edges differently.
BOXES = "color none  wipe_color none  background red  wipe_background lime"
EVERY_EFFECT = {
    "wipes": f"""show text "abc" at 2, 2 {{ {BOXES}  wipe 1s }}
        show text "aあb" at right-1, 50% {{ {BOXES}  wipe_letters 200ms 400ms 600ms }}
        show text "abc" at 2, bottom {{ {BOXES}  size 8  direction vertical  color_blink 300ms }}""",
    "blocks": f"""show block "ab cde fg" "\\t\\th" at 0, 0 {{ {BOXES}  width 33  spacing 2  fill white  wipe_letters over 2s }}
        show block "abcde" at right, 0 {{ {BOXES}  width 30  direction vertical  wipe_letters over 1s }}""",
    "banners": f"""show image dots at 0, 0 {{ banner left {{ window 30  period 11  fill white }} }}
        show image dots at 0, 10 {{ banner right {{ window 30  wrap after  time 3s }} }}
        show bitmap mask at 40, 0 {{ background red  banner up {{ window 20  distance 13  time 1s }} }}
        show image dots at 52, 0 {{ banner down {{ window 20  start 3  wrap before }} }}
        show text "a b" at 0, 30 {{ {BOXES}  wipe_letters over 1s  banner left {{ window 40 }} }}
        image dots "dots.png"  bitmap mask "mask.png" """,
    "moves": """show rectangle 7x5 at -3, 2 { color red  move to right, 75% in 700ms  move to 9, bottom-3 in 1s }
        show rectangle 4x4 at 0, 0 { color lime  plane 2  move to 70, 41 in 2s  move_step 300ms }
        show rectangle 9x9 at 20, 9 after 300ms for 1500ms { color white  blink 200ms 100ms changes 5 }""",
    "fills": "\n".join(
        f"show rectangle 13x11 at {i % 4 * 15}, {i // 4 * 13} {{ color red  reveal {side} 700ms  hide {side} 900ms }}"
        for i, side in enumerate(SIDES[1:])
    ),
    "pictures": """image dots "dots.png"  bitmap mask "mask.png"  glyph "*" "mask.png"
        show tile dots { area 40x30  offset 3, center }
        show tile mask at 0, 0 { area 15x15  color yellow }
        show text "**" at right, bottom { size 6  color lime  wipe_color red  wipe_letters over 1s }
        backdrop maroon after 1s
        origin 20x20 at right, top
        show image dots at right-1, 2""",
    "fonts": """glyph "*" "mask.png" { font 1 }  glyph "*" "dots.png"
        show text "*" at 0, 0 { font 1  wipe 1s }  show text "*" at 20, 0""",
}


def write_pictures():
    chance = np.random.default_rng(1)
    Image.fromarray(chance.integers(0, 2, (6, 7, 4), np.uint8) * 255).save("dots.png")
    Image.fromarray(chance.integers(0, 2, (6, 5), np.uint8) * 255).save("mask.png")


def frames_of(data):
    """Each frame's pixels, and for how many milliseconds it shows."""
    with Image.open(io.BytesIO(data)) as gif:
        frames = ImageSequence.Iterator(gif)
        return [(np.asarray(frame.convert("RGB")), frame.info["duration"]) for frame in frames]


def gif_frames(song, **settings):
    return frames_of(build(song, "gif", **settings))


def frame_at(frames, ms):
    for pixels, duration in frames:
        ms -= duration
        if ms < 0:
            return pixels
    raise AssertionError("the GIF has ended")
