"""Pillow's defaults must not decide what becomes of a user's picture."""

import io
import struct
import zlib
from pathlib import Path

import pytest
from PIL import Image, ImageCms

from support import build, chunks, error, graphics, hexa, warning, warnings

pytestmark = pytest.mark.usefixtures("in_own_folder")
SRGB = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
RED = Image.new("RGB", (16, 8), "red")


def song(file, fields=""):
    return f'part p {{ c }}\nimage i "{file}" {{ {fields} }}\nshow image i'


def stored(file, fields=""):
    return chunks(graphics(build(song(file, fields)))[1][b"Gimd"])[b"Gig\0"]


def pixels(file, mode):
    return Image.open(io.BytesIO(stored(file))).convert(mode).tobytes()


def exif(tag, value):
    tags = Image.Exif()
    tags[tag] = value
    return tags


@pytest.mark.parametrize("fields", ["", "format png", "format jpeg", "width 5"])
@pytest.mark.parametrize(
    ("suffix", "metadata"),
    [
        ("png", {"icc_profile": SRGB}),
        ("png", {"icc_profile": b"not a profile" * 99}),
        ("png", {"dpi": (300, 300)}),
        ("jpg", {"comment": "Private note."}),
        ("jpg", {"exif": exif(0x013B, "An artist")}),
        ("gif", {"comment": "Private note."}),
    ],
)
def test_only_pixels_are_stored(suffix, metadata, fields):
    RED.save(f"plain.{suffix}")
    RED.save(f"noted.{suffix}", **metadata)
    assert stored(f"noted.{suffix}", fields) == stored(f"plain.{suffix}", fields)


def test_a_colour_profile_is_applied():
    swapped = SRGB.replace(b"rXYZ", b"....").replace(b"bXYZ", b"rXYZ").replace(b"....", b"bXYZ")
    Image.frombytes("RGBA", (2, 1), hexa("FF0000FF 00000000")).save("a.png", icc_profile=swapped)
    shown = pixels("a.png", "RGBA")
    assert list(shown[:4]) == pytest.approx([0, 0, 255, 255], abs=2) and shown[7] == 0


@pytest.mark.parametrize(
    ("file", "data"),
    [
        ("a.pfm", b"Pf 3 1 -1.0\n" + struct.pack("<3f", 0, 0.2, 1)),
        ("a.pgm", b"P5 3 1 65535\n" + struct.pack(">3H", 0, 13107, 65535)),
        ("a.pgm", b"P5 3 1 1000\n" + struct.pack(">3H", 0, 200, 1000)),
    ],
)
def test_deep_levels_run_from_black_to_white(file, data):
    Path(file).write_bytes(data)
    assert list(pixels(file, "L")) == [0, 51, 255] and warnings(song(file)) == []


@pytest.mark.parametrize(
    ("mode", "code", "levels", "squeezed"),
    [
        ("F", "f", (0, 0.2, 1), False),
        ("F", "f", (float("nan"), 0.2, float("inf")), False),
        ("F", "f", (-1, 0, 4), True),
        ("I;16", "H", (0, 13107, 65535), False),
        ("I", "i", (0, 51, 255), False),
        ("I", "i", (0, 200_000, 1_000_000), True),
    ],
)
def test_deep_tiffs(mode, code, levels, squeezed):
    Image.frombytes(mode, (3, 1), struct.pack(f"<3{code}", *levels)).save("a.tif")
    assert list(pixels("a.tif", "L")) == [0, 51, 255]
    assert len(warnings(song("a.tif"))) == squeezed


@pytest.mark.parametrize(
    ("depth", "color_type", "row", "clear"),
    [
        (2, 0, "60", "0001"),
        (4, 0, "5A", "0005"),
        (8, 0, "05 0A", "0005"),
        (16, 0, "1234 1235", "1234"),
        (16, 2, "123456789ABC 000000000000", "123456789ABC"),
    ],
)
def test_the_transparent_colour_of_a_png_of_any_depth(depth, color_type, row, clear):
    parts = [
        b"IHDR" + struct.pack(">2I5B", 2, 1, depth, color_type, 0, 0, 0),
        b"tRNS" + hexa(clear),
        b"IDAT" + zlib.compress(hexa("00" + row)),
        b"IEND",
    ]
    body = [(len(part) - 4).to_bytes(4) + part + zlib.crc32(part).to_bytes(4) for part in parts]
    Path("a.png").write_bytes(b"\x89PNG\r\n\x1a\n" + b"".join(body))
    assert list(pixels("a.png", "RGBA")[3::4]) == [0, 255]


def test_a_palette_with_alpha():
    picture = Image.frombytes("P", (3, 1), bytes([0, 1, 2]))
    picture.putpalette(hexa("FF0000 00FF00 0000FF"))
    picture.save("a.png", transparency=bytes([0, 127, 128]))
    assert list(pixels("a.png", "RGBA")[3::4]) == [0, 0, 255]


def test_cmyk_becomes_rgb():
    Image.new("CMYK", (1, 1), (0, 255, 255, 0)).save("a.tif")
    assert pixels("a.tif", "RGB") == hexa("FF0000")


@pytest.mark.parametrize("suffix", ["gif", "png", "tif", "webp"])
def test_further_frames_are_reported(suffix):
    RED.save(f"a.{suffix}", save_all=True, append_images=[Image.new("RGB", RED.size, "blue")])
    found = warning(song(f"a.{suffix}"))
    assert found.line == 2 and "only the first" in found.message
    assert list(pixels(f"a.{suffix}", "RGB")[:3]) == pytest.approx([255, 0, 0], abs=4)


@pytest.mark.parametrize(
    ("file", "mode", "options", "message"),
    [
        ("a.jpg", "RGB", {"exif": exif(0x0112, 6)}, "stored turned"),
        ("a.jpg", "RGB", {"exif": exif(0x0112, 3)}, "stored turned"),
        ("a.jpg", "RGB", {"progressive": True}, "progressive"),
        ("a.jpg", "CMYK", {}, "CMYK"),
        ("a.png", "RGB", {"transparency": (255, 0, 0)}, "only the key colour"),
    ],
)
def test_what_a_phone_may_get_wrong_in_a_kept_file(file, mode, options, message):
    RED.convert(mode).save(file, **options)
    found = warning(song(file, "format keep"))
    assert found.line == 2 and message in found.message
    assert stored(file, "format keep") == Path(file).read_bytes()
    assert warnings(song(file)) == []


@pytest.mark.parametrize("suffix", ["png", "jpg", "bmp", "gif"])
def test_a_file_that_is_cut_short_is_refused(suffix):
    file = Path(f"a.{suffix}")
    Image.radial_gradient("L").save(file)
    file.write_bytes(file.read_bytes()[:-500])
    assert "cut short" in error(song(file)).message
