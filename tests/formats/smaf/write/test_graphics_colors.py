"""Index colours, the coordinates parameter and option data."""

import io

import pytest
from PIL import Image

from support import build, chunks, error, graphics, hexa, warning, warnings
from video_frames import frame_at, gif_frames

TUNE = " part p { c1 } "
SCREEN = "screen 16x16 { backdrop 1  palette black #102030 #ff8800 white } "
COLOR_TYPE = 3  # its place in the header


def setup(data):
    return chunks(graphics(data)[1][b"Gtsu"])


def defaults(data):
    pairs = setup(data)[b"Gdpd"][2:30]
    return dict(zip(pairs[::2], pairs[1::2], strict=True))


def test_index_colours_with_the_phone_s_own_palette():
    data = build("screen 16x16 { colors indexed } show rectangle 2x3 { color 17 }" + TUNE, "smaf")
    header, _, (rectangle,) = graphics(data)
    assert header[COLOR_TYPE] == 1 and list(setup(data)) == [b"Gdpd"]
    assert rectangle.blocks == {4: bytes([2, 3, 17])}


def test_a_palette_numbers_every_colour():
    data = build(SCREEN + "show rectangle 2x3 { color orange }" + TUNE, "smaf")
    assert setup(data)[b"Gcpd"] == hexa("000000 102030 FF8800 FFFFFF")
    assert graphics(data)[2][0].blocks == {4: bytes([2, 3, 2])}
    given = defaults(data)
    assert (given[0x10], given[0x11], given[0x30]) == (3, 2, 1)  # white, yellow and the backdrop


@pytest.mark.parametrize("via", ["smaf", "ma3"])
def test_the_karaoke_screen_takes_the_palette_s_colours(via):
    song = 'screen 120x120 { palette white, #ffb600, black  backdrop 2 } part p { c2 d } lyrics p { "a b" }'
    frames = gif_frames(song, via=via)
    colors = {tuple(pixel) for pixel in frame_at(frames, 500).reshape(-1, 3)}
    assert {(255, 255, 255), (255, 182, 0), (0, 0, 0)} <= colors


@pytest.mark.parametrize("target", ["ma2", "ma3", "ma5"])
def test_a_phone_gets_the_nearest_direct_colours(target):
    shown = """show rectangle 2x3 {{ color {0} }}  backdrop {0} after 1s
        show block "" {{ fill {0}  edge {0}  banner up {{ fill {0} }} }}"""
    indexed = SCREEN + shown.format(2) + TUNE
    direct = "screen 16x16 { backdrop #102030 } style default { wipe_color #ff8800 } "
    assert "cannot carry index colours" in warning(indexed, target).message
    assert build(indexed, target) == build(direct + shown.format("#ff8800") + TUNE, target)


def test_a_colour_near_the_key_does_not_become_a_hole_on_a_phone():
    song = "screen 16x16 { palette #ff0000 #fe0000 } style default { key_color 0 } "
    data = build(song + "show rectangle 2x3 { color 1 }" + TUNE)
    assert defaults(data)[0x31] == 0xE0 != graphics(data)[2][0].blocks[4][-1]


@pytest.mark.usefixtures("in_own_folder")
def test_frames_show_the_palette():
    picture = Image.new("RGBA", (2, 1), (0, 0, 0, 0))
    picture.putpixel((0, 0), (250, 135, 5, 255))
    picture.save("i.png")
    song = SCREEN + 'image i "i.png" show image i at 0, 0  show rectangle 1x1 at 2, 0 { color 2 }'
    top_row = frame_at(gif_frames(song + TUNE, size="16x16", via="smaf"), 0)[0]
    assert top_row[:3].tolist() == [[255, 136, 0], [16, 32, 48], [255, 136, 0]]


@pytest.mark.usefixtures("in_own_folder")
def test_clear_pixels_have_the_key_s_colour_in_a_full_palette():
    Image.new("RGBA", (1, 1)).save("i.png")
    grays = " ".join(f"#{level:02x}{level:02x}{level:02x}" for level in range(256))
    data = build(f'screen 8x8 {{ palette {grays} }} image i "i.png" show image i' + TUNE, "smaf")
    stored = Image.open(io.BytesIO(chunks(graphics(data)[1][b"Gimd"])[b"Gig\0"]))
    assert stored.convert("RGBA").getpixel((0, 0))[:3] == (defaults(data)[0x31],) * 3


@pytest.mark.parametrize(
    ("song", "on_smaf", "on_a_phone"),
    [
        ('style default { coordinates layout, layout } show text "a"', "4040", "FA4040"),
        ('style default { coordinates layout, layout } show text "a" at 1, 2', "F00102", "F00102"),
        ('show text "a" at right-1, 2 { coordinates symmetric, same }', "0102", "F40102"),
        (
            'style s { coordinates layout, symmetric } show text "a" at 1, bottom-2'
            " { style s  coordinates standard,same }",
            "0102",
            "F10102",
        ),
    ],
)
def test_a_place_leaves_out_the_systems_that_the_parameter_gives(song, on_smaf, on_a_phone):
    assert graphics(build(song + TUNE, "smaf"))[2][0].place == hexa(on_smaf)
    assert graphics(build(song + TUNE))[2][0].place == hexa(on_a_phone)
    assert not warnings(song + TUNE)


def test_the_bytes_of_the_coordinates_parameter():
    song = (
        'style default { coordinates layout, symmetric } show text "a" { coordinates same, layout }'
    )
    data = build(song + TUNE, "smaf")
    assert defaults(data)[0x20] == 0b1111_10_01
    assert graphics(data)[2][0].blocks[0x80] == bytes([0x20, 0b1111_11_10])


def test_option_data_follows_the_size():
    data = build('screen 16x8 { option_data "AB CD" } show text "a"' + TUNE)
    assert graphics(data)[0][5:] == hexa("09 525304 0010 0008 ABCD")


@pytest.mark.parametrize(
    ("song", "message"),
    [
        ('show text "a" { color 3 }', "only with index colours"),
        (SCREEN + 'show text "a" { color 256 }', "255"),
        ("screen 8x8 { palette time_base 10ms }", "1 to 256 colours, not 0"),
        ("screen 8x8 { palette red  colors direct }", "direct colours have no palette"),
        ('screen 8x8 { palette rde } show text "a" { color 0 }', "rde"),
        ('screen 8x8 { colors index } show text "a" { color 0 }', "index"),
        ('screen 8x8 { colors direct } show text "a" { color 0 }', "only with index colours"),
        ("style s { coordinates layout }", "needs two systems"),
        ("style s { coordinates left, layout }", "left"),
        (f'screen 8x8 {{ option_data "{"00" * 249}" }} show text "a"', "at most 248"),
    ],
)
def test_slips(song, message):
    assert message in error(song + TUNE, "smaf").message
