"""Where the graphics track's fields and a player's rules could change what a song asked for."""

import io

import pytest
from PIL import Image

from smafc.formats.smaf.read.graphics_events import read_effect
from smafc.media.binary import Stream
from smafc.score.graphics import TOP_LEFT, color_byte, color_rgb, pixel_byte
from smafc.source.position import Position, Source
from support import build, chunks, graphics, hexa, warning, warnings

OVERRIDE, WIPE_LETTERS, TRAVEL, FILL = 0x80, 0x82, 0x84, 0x87
KEY_COLOR, TRANSPARENT = 0x31, 0x32
FINE = "screen 120x120 { time_base 1ms }\n"  # The longest lifetime is then 16,511 ms.


@pytest.fixture(autouse=True)
def pictures(in_own_folder):
    Image.new("RGB", (8, 8), "magenta").save("magenta.png")
    Image.frombytes("RGBA", (3, 1), hexa("00000000 FF0000FF 0000FFFF")).save("clear.png")
    every_color = bytes(level for byte in range(256) for level in color_rgb(byte))
    Image.frombytes("RGB", (16, 16), every_color).save("every.png")


def only(song):
    (item,) = graphics(build(song))[2]
    return item


def parameters(song):
    """Those in force for the one object: the defaults, its style, then its override."""
    _, found, (item,) = graphics(build(song))
    records, stream = {}, io.BytesIO(chunks(found[b"Gtsu"])[b"Gdpd"])
    while size := stream.read(1):
        body = stream.read(size[0])
        records[body[0]] = body[1:]
    pairs = records[0] + records.get(item.kind, b"") + item.blocks.get(OVERRIDE, b"")
    return dict(zip(pairs[::2], pairs[1::2], strict=True))


def holes(song):
    """Which pixels of the one image a phone leaves undrawn, whether it rounds or truncates."""
    (data,) = chunks(graphics(build(song))[1][b"Gimd"]).values()
    levels, given = Image.open(io.BytesIO(data)).convert("RGB").tobytes(), parameters(song)
    pixels = [levels[i : i + 3] for i in range(0, len(levels), 3)]
    return [
        i
        for i, pixel in enumerate(pixels)
        if given[TRANSPARENT] and given[KEY_COLOR] in (color_byte(*pixel), pixel_byte(*pixel))
    ]


@pytest.mark.parametrize(
    "song",
    [
        'show text "Hi" for 1s { key_color red }',
        'style s { key_color red } show text "Hi" for 1s { style s }',
        'style s { key_color blue } show text "Hi" for 1s { style s key_color red }',
    ],
)
def test_no_background_follows_the_key_colour(song):
    given = parameters(song)
    assert (given[KEY_COLOR], given[0x14], given[0x15]) == (0xE0, 0xE0, 0xE0)


def test_a_solid_background_does_not():
    given = parameters(
        'style s { background blue } show text "Hi" for 1s { style s key_color red }'
    )
    assert (given[0x14], given[0x15]) == (0x03, 0xE0)


@pytest.mark.parametrize(
    "picture", ['"magenta.png"', '"magenta.png" { format keep }', '"every.png"']
)
@pytest.mark.parametrize("effect", ["", "banner left", "banner up { wrap none fill red }"])
def test_an_opaque_image_has_no_holes(picture, effect):
    assert holes(f"image m {picture} show image m for 1s {{ {effect} }}") == []


@pytest.mark.parametrize("file", ["magenta.png", "every.png"])
@pytest.mark.parametrize("gap", ["wrap none", "period 50"])
def test_only_the_gap_in_a_banner_is_see_through(file, gap):
    song = f'image m "{file}" show image m for 1s {{ banner left {{ {gap} }} }}'
    given, fill = parameters(song), only(song).blocks[0x83][1]
    assert given[TRANSPARENT] and given[KEY_COLOR] == fill
    assert holes(song) == []


@pytest.mark.parametrize(
    ("fields", "expected"), [("", [0]), ("key_color red", [0, 1]), ("style s", [0, 2])]
)
def test_an_image_keeps_its_transparency_under_any_key_colour(fields, expected):
    song = f'style s {{ key_color blue }} image c "clear.png" show image c for 1s {{ {fields} }}'
    assert holes(song) == expected


def spans(song):
    """Each rectangle's colour, start and end, in the order of the file."""
    items = graphics(build(song))[2]
    return [(item.blocks[4][-1], item.start, item.start + item.life) for item in items]


RED, BLUE = 0xE0, 0x03
LONG_RED = FINE + "show rectangle 40x40 for 20s { color red }\n"


def test_what_is_in_front_is_shown_again_too():
    song = LONG_RED + "show rectangle 20x20 after 10s for 10s { color blue }"
    assert spans(song) == [
        (RED, 0, 16511),
        (BLUE, 10000, 16511),
        (RED, 16511, 20000),
        (BLUE, 16511, 20000),
    ]


def test_an_object_is_shown_again_before_one_with_effects_starts():
    song = LONG_RED + "show rectangle 20x20 after 10s for 10s { color blue blink 1s }"
    assert spans(song) == [(RED, 0, 10000), (RED, 10000, 20000), (BLUE, 10000, 20000)]
    assert warnings(song) == []


def test_a_warning_where_effects_leave_no_moment_for_that():
    song = LONG_RED + (
        "show rectangle 9x9 for 12s { blink 1s }\nshow rectangle 9x9 after 8s for 12s { blink 1s }"
    )
    found = warning(song)
    assert found.line == 4 and "may then hide it" in found.message


def test_an_object_is_shown_again_under_its_own_origin():
    song = FINE + (
        "show rectangle 8x8 at 0, 0 for 20s { color red } origin 40x40 at 50, 50 after 1s"
        " show rectangle 8x8 at 0, 0 after 17s for 1ms { color red }"
    )
    origin, square = "21 05 F0 3232 2828", "0000 04 03 0808E0"
    assert graphics(build(song))[1][b"Gsq\x10"] == hexa(
        f"00 40 09 FF7F {square}  8668 {origin}"  # for 16,511 ticks; after 1,000
        f" F817 01  00 40 09 9A21 {square}"  # after 15,511: reset, and for 3,489
        f" 8269 {origin}  00 40 08 01 {square}  9638 00000000"  # after 489; then 3,000
    )


@pytest.mark.parametrize(
    ("moves", "legs"),
    [
        ("move to 50, 0 in 0 move to 50, 50 in 0", "01 3232 00"),
        ("move to 1, 1 in 100ms move to right, 2 in 0 move to 3, 3 in 0", "02 0101 0A 0303 00"),
        ("move to 1, 1 in 0 move to 2, 2 in 100ms move to 3, 3 in 0", "03 010100 02020A 030300"),
    ],
)
def test_jumps_in_a_row_become_one(moves, legs):
    song = f"show rectangle 8x8 at 0, 0 for 1s {{ {moves} }}"
    assert only(song).blocks[TRAVEL] == hexa("00" + legs)


def test_a_long_step_gets_a_time_base_that_holds_it():
    song = "show rectangle 8x8 at 0, 0 for 8s { move to 100, 0 in 8s move_step 4s }"
    header, _, (item,) = graphics(build(song))
    assert (header[4], item.blocks[TRAVEL][0], warnings(song)) == (0x11, 200, [])


@pytest.mark.parametrize(
    ("effect", "kind", "body", "message"),
    [
        ("reveal left 4ms", FILL, "10 01 63 00", "reveal is 4 ms"),
        ("hide left 4ms", FILL, "01 00 63 01", "hide is 4 ms"),
        ("blink 1ms 20ms", 0x85, "01 02 00", "on is 1 ms"),
        ("banner left { time 2ms fill red }", 0x83, "03 E0 78 00 00 00 01", "time is 2 ms"),
        ("move to 1, 1 in 3ms move to 2, 2 in 97ms", TRAVEL, "00 02 010101 020209", "is 3 ms"),
        ("move to 1, 1 in 1s move_step 4s", TRAVEL, "FF 01 010164", "stores 2,550 ms"),
    ],
)
def test_a_time_that_does_not_fit_is_reported(effect, kind, body, message):
    song = f"screen 120x120 {{ time_base 10ms }} show rectangle 8x8 at 0, 0 for 1s {{ {effect} }}"
    assert only(song).blocks[kind] == hexa(body)
    assert message in warning(song).message


def test_a_lifetime_is_at_least_a_tick():
    song = 'part p { c } show text "a" for 2ms'
    assert only(song).life == 10 and "is 2 ms" in warning(song).message


@pytest.mark.parametrize(("goal", "leg"), [("right, bottom", "FA 7F7F"), ("1, 2", "F0 0102")])
def test_a_tile_names_the_systems_of_its_first_move(goal, leg):
    song = f'image m "magenta.png" show tile m for 1s {{ area 16x16 move to {goal} in 1s }}'
    assert only(song).blocks[TRAVEL] == hexa(f"00 01 {leg} 64")


@pytest.mark.parametrize(
    ("what", "gaps"),
    [
        ('text "Oh… no" for 2s { wipe_letters over 600ms }', "08 00 0A 0A 00 00 0A 0A 0A"),
        ('block "…" "ab" for 2s { wipe_letters 100ms 200ms }', "04 0A 00 00 14"),
    ],
)
def test_each_letter_of_a_stand_in_is_wiped(what, gaps):
    item = only(f"screen 120x120 {{ encoding L1 }} show {what}")
    assert item.blocks[WIPE_LETTERS] == hexa(gaps)


def test_a_glyph_at_size_zero_is_not_stored():
    song = 'glyph "x" "magenta.png" show text "x" for 1s { size 0 }'
    assert b"Gftd" not in graphics(build(song))[1]
    assert "its size is 0" in warning(song).message


def test_a_jump_after_a_jump_is_not_read():
    at = Position.whole(Source("a.mmf", ""))
    travel = read_effect(
        TRAVEL, Stream(hexa("00 03 010100 020200 030305"), "Gsq", at), TOP_LEFT, 10
    )
    assert [(place[0].value, ms) for place, ms in travel.legs] == [(1, 0), (3, 50)]
