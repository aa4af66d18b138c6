import io
import random

import pytest
from PIL import Image

from support import build, chunks, error, graphics, hexa, top, warning

TUNE = " part p { c1 } "
PICTURES = 'image i "i.png" bitmap b "b.png" '


@pytest.fixture(autouse=True)
def pictures(in_own_folder):
    Image.new("RGB", (8, 4), "red").save("i.png")
    Image.frombytes("1", (3, 3), hexa("40 A0 40")).save("b.png")  # an X, in black


def shown(markup):
    return graphics(build(PICTURES + markup + TUNE))[2]


def stored(markup):
    return chunks(graphics(build(markup + TUNE))[1][b"Gimd"])


def test_a_whole_track():
    data = build(
        'screen 240x128 { backdrop navy } show text "Hi" at 1, 2 after 1 beat for 1s' + TUNE
    )
    assert top(data)[b"CNTI"][1] == 0x42 and list(top(data))[-1] == b"GTR\0"
    assert top(data)[b"GTR\0"] == hexa(
        "00 00 23 00 10 07 525304 00F0 0080  47747375 00000026 47647064 0000001E"
        "1D 00 0100 020C 0300 0400 10FF 11FC 1200 1300 14E3 15E3 20F0 3002 31E3 3201"
        "47737120 0000000F 32 40 07 64 0102 01024869  64 00000000"
    )


@pytest.mark.parametrize(
    ("what", "kind", "body"),
    [
        ('text "é"', 1, "C3A9"),
        ("bitmap b", 2, "00"),
        ("image i", 3, "00"),
        ("rectangle 130x2 { color #00ff00 }", 4, "8002 02 1C"),
        (
            'block "a" "\\t\\tb" { width -10 spacing 3 fill blue align center }',
            5,
            "EFF6 03 03 0961 0A 090962",
        ),
        ("tile i { area 16x8 offset 1, bottom-2 }", 6, "00 10 08 F1 0102"),
        ("tile b", 7, "00 00 00 F0 0000"),
    ],
)
def test_objects(what, kind, body):
    assert [item.blocks for item in shown(f"show {what}")] == [{kind: hexa(body)}]


@pytest.mark.parametrize(
    ("effect", "kind", "body"),
    [
        ("color red size 16 background none", 0x80, "10E0 0210 14E3"),
        ("wipe 3 beats", 0x81, "8016"),
        ("wipe_letters 1s 0ms 100ms", 0x82, "03 64 00 0A"),
        ("wipe_letters after 100ms over 1 beat", 0x82, "02 0A 19"),
        (
            "banner down { window 50 period 60 start -50 distance 200 time 1s wrap after fill red }",
            0x83,
            "0D E0 32 3C EFCE 8048 64",
        ),
        (
            "move to 5,6 in 1s move to center, bottom-0 in 1 beat move_step 20ms",
            0x84,
            "02 02 F0 0506 64 F9 4000 32",
        ),
        ("blink 200ms 100ms changes 3", 0x85, "14 0A 03"),
        ("color_blink 1 beat", 0x86, "32 32 00"),
        ("reveal left 400ms hide center 100ms", 0x87, "1B 28 8016 0A"),
    ],
)
def test_effects(effect, kind, body):
    assert shown(f'show text "ab" {{ {effect} }}')[0].blocks == {1: b"ab", kind: hexa(body)}


@pytest.mark.parametrize(
    ("place", "coded"),
    [
        ("3,4", "0304"),
        ("-1 , 100", "EFFF 64"),
        ("right-3, bottom+1", "F5 03 EFFF"),
        ("left, bottom", "FA 007F"),
        ("center, 25%", "FA 4020"),
    ],
)
def test_coordinates(place, coded):
    assert shown(f"show rectangle 9x9 at {place}")[0].place == hexa(coded)


def test_times_follow_the_music():
    song = """part beat { } section a { beat { c1 } }
        section b { tempo 60 show text "a" show text "b" after 1 beat for 400ms beat { c2 show text "c" for 1 bar c2 } }
        section c { beat { c1 } }"""
    assert [(item.start, item.life) for item in graphics(build(song))[2]] == [
        (2000, 4000),
        (3000, 400),
        (4000, 4000),
    ]


def test_planes_backdrop_origin_and_user_events():
    markup = "backdrop white event 5 after 1s origin 100x50 at 1, center plane 1 origin reset after 10ms plane 1"
    found = graphics(build(markup + TUNE))[1]
    assert found[b"Gsq\0"] == hexa("00 2001FF 64 220105 00000000")
    assert found[b"Gsq\x10"] == hexa("00 2105 F20140 6432  01 01 00000000")
    assert [
        item.plane for item in shown('show image i show text "a" show text "b" { plane 1 }')
    ] == [1, 1, 2]


def test_a_style_is_a_record():
    _, found, items = graphics(
        build('style s { size 20 color lime } show text "a" { style s } show text "b"' + TUNE)
    )
    assert chunks(found[b"Gtsu"])[b"Gdpd"][30:] == hexa("05 41 0214 101C") and [
        item.kind for item in items
    ] == [0x41, 0x40]


def test_the_key_colour_is_one_that_the_song_does_not_use():
    defaults = chunks(graphics(build('show text "a" { color magenta }' + TUNE))[1][b"Gtsu"])[
        b"Gdpd"
    ]
    assert defaults[26] == 0x31 and defaults[27] != 0xE3


@pytest.mark.parametrize(
    ("encoding", "text", "name", "entries"),
    [
        ("JP", "61 879F", b"Ge\0\3", "01 879F 06 00003003 AA80"),
        ("UTF8", "61 EE8080", b"Gu\0\3", "01 03 EE8080 06 00003003 AA80"),
        ("UTF16", "0061 E000", b"Gu\0\3", "01 04 FEFFE000 06 00003003 AA80"),
    ],
)
def test_glyphs(encoding, text, name, entries):
    _, found, items = graphics(
        build(
            f'screen 9x9 {{ encoding {encoding} }} glyph "♥" "b.png" show text "a♥" {{ size 3 }}'
            + TUNE
        )
    )
    assert items[0].blocks[1] == hexa(text) and chunks(found[b"Gftd"]) == {name: hexa(entries)}


def test_bitmaps_are_run_length_coded_when_that_is_smaller():
    Image.new("L", (16, 8), 0).save("black.gif")
    assert stored('bitmap b "b.png" bitmap k "black.gif" show bitmap b show bitmap k') == {
        b"Gbm\0": hexa("00 003003 AA80"),
        b"Gbm\1": hexa("01 010008 F1FF"),
    }


def test_a_picture_is_scaled_and_stored_once():
    (data,) = stored(
        'image a "i.png" { width 16 } image z "i.png" { size 16x8 } image unused "b.png" show image a show image z show tile a'
    ).values()
    picture = Image.open(io.BytesIO(data))
    assert (picture.format, picture.size, picture.convert("RGB").getcolors()) == (
        "PNG",
        (16, 8),
        [(128, (255, 0, 0))],
    )


def test_transparency_becomes_the_key_colour_and_nothing_else_does():
    Image.frombytes("RGBA", (2, 1), hexa("00000000 FF00FFFF")).save("t.png")
    picture = Image.open(io.BytesIO(stored('image t "t.png" show image t')[b"Gig\0"])).convert(
        "RGB"
    )
    assert [picture.getpixel((x, 0)) for x in (0, 1)] == [(255, 0, 255), (255, 36, 255)]


def test_a_photograph_becomes_a_jpeg():
    Image.frombytes("RGB", (12, 12), random.Random(1).randbytes(432)).resize(
        (120, 120), Image.Resampling.BICUBIC
    ).save("p.bmp")
    assert stored('image p "p.bmp" show image p')[b"Gig\0"][:2] == b"\xff\xd8"


@pytest.mark.parametrize(
    ("markup", "message"),
    [
        ("show image i { wipe 1s }", "an image cannot have wipe"),
        ("show bitmap b { wipe_letters over 1s }", "a bitmap cannot have wipe_letters"),
        ("show rectangle 1x1 { color_blink 1s }", "cannot have color_blink"),
        ('image x "gone.png" show image x', "cannot read"),
        ('image x "i.png" { height 2000 }', "at most 2047"),
        ("show image j", 'unknown picture "j"'),
        ('show text "a" { color gren }', 'unknown colour "gren"'),
        ('show text "a" for 2', "needs a unit"),
    ],
)
def test_faults(markup, message):
    found = error(f"{PICTURES}\n{markup}\n{TUNE}")
    assert found.line == 2 and message in found.message


@pytest.mark.parametrize(
    ("markup", "message"),
    [
        ("show image i at 120, 0", "wholly off"),
        ("show image i at -8, 0", "wholly off"),
        ("show image i at 0, bottom-120", "wholly off"),
        ("origin 9x9 at 115, 0 show image i at 5, 0", "wholly off"),
        ('image x "i.png" { width 121 } show image x', "larger than the screen"),
    ],
)
def test_what_cannot_be_seen(markup, message):
    found = warning(f"{PICTURES}\n{markup}\n{TUNE}")
    assert found.line == 2 and message in found.message


def test_long_waits_and_lifetimes():
    header, _, items = graphics(
        build('show text "a" after 330220ms for 1s' + TUNE)
    )  # twice 16,511 ticks
    assert header[4] == 0x10 and items[0].start == 330_220
    header, _, items = graphics(build('show text "a" for 200s' + TUNE))
    assert header[4] == 0x11 and items[0].life == 200_000
    items = graphics(build('show text "a" for 2000s' + TUNE))[2]
    assert [(item.start, item.life) for item in items] == [(0, 1_651_100), (1_651_100, 348_900)]


def test_a_card_needs_no_music():
    assert graphics(build('show text "a" for 3s'))[2][0].life == 3000
