"""Graphics tracks that are assembled by hand from chapter 6 of SMAF 3.05, imported and rebuilt."""

import io

import pytest
from PIL import Image

from foreign_files import chunk, converted, imported
from support import build, hexa, top

pytestmark = pytest.mark.usefixtures("in_own_folder")

SIZE = "525304 0078 0078"
DEFAULTS = "0100 020C 0300 0400 10FF 11FC 1200 1300 14E3 15E3 20F0 3000 31E3 3201"
LETTER = "01 01 41"
X = hexa("00 003003 5500")  # a bitmap of 3x3


def sized(kind, body):
    return f"{kind} {len(hexa(body)):02X} {body}"


def shown(blocks=LETTER, place="01 02", kind="40"):
    """An object that lasts for 100 ticks."""
    return sized(kind, f"64 {place} {blocks}")


def plane(number, *events, end="64 00000000"):
    """Its events are all at the start."""
    return chunk(b"Gsq" + bytes([number]), hexa("".join(f"00 {event}" for event in events) + end))


def track(*planes, head="00 00 23 00 10", options=SIZE, defaults=DEFAULTS, styles="", setup=b""):
    records = hexa(sized("", "00" + defaults) + styles)
    gtsu = chunk(b"Gtsu", chunk(b"Gdpd", records) + setup)
    return hexa(head + sized("", options)) + gtsu + b"".join(planes or [plane(0x20, shown())])


def of(*events, **header):
    return track(plane(0x20, *events), **header)


def file_of(body, name=b"GTR\0"):
    return chunk(b"MMMD", build("part p { c1 }")[8:-2] + chunk(name, body))


def picture(kind):
    file = io.BytesIO()
    Image.new("RGB", (2, 2), "red").save(file, kind)
    return file.getvalue()


def pictures(*named):
    return chunk(b"Gimd", b"".join(chunk(name, data) for name, data in named))


def font(name, entry):
    return chunk(b"Gftd", chunk(name, hexa(f"01 {entry} 06") + X))


BITMAP = pictures((b"Gbm\0", X))
INDEXED = "00 00 23 01 10"
# By code type: a letter that is not ASCII.
LETTERS = {
    "00": "82A0", "01": "E9", "02": "B0A1", "03": "7E7B 3021 7E7D", "04": "A440", "05": "C1",
    "06": "D6",
    "20": "3042", "21": "00003042", "22": "2B4D45492D", "23": "E38182", "24": "D83CDFB5",
    "25": "0001F3B5",
}  # fmt: skip
BASES = ["00", "01", "02", "03", "10", "11", "12", "13", "14", "15", "16", "17", "18"]
EFFECTS = {
    "80": "0102 0210 0301 0405 1001 1102 1203 1304 1405 1506 3107 3200",
    "81": "32",
    "82": "01 0A",
    "83": "0D E0 32 3C EFCE 8048 64",
    "84": "05 03 F9 7F 03 00  10 04 20  F0 E800 E7FF 10",
    "85": "0A 14 03",
    "86": "0A 14 00",
    "87": "B7 0A 14 1E",
}
KEPT = {
    **{f"text {code}": of(shown(sized("01", text)), head=f"00 00 {code} 00 10") for code, text in LETTERS.items()},
    **{f"time base {code}": track(head=f"00 00 23 00 {code}") for code in BASES},
    **{f"effect {kind}": of(shown(LETTER + sized(kind, body))) for kind, body in EFFECTS.items()},
    "option data": track(options=SIZE + "474C 02 0300"),
    "index colours": track(head=INDEXED),
    "a palette": track(head=INDEXED, setup=chunk(b"Gcpd", bytes(range(240)))),
    "a palette of unknown layout": track(head=INDEXED, setup=chunk(b"Gcpd", hexa("F800 07E0"))),
    "default coordinates": track(defaults=DEFAULTS.replace("20F0", "20F9")),
    "a style's coordinates": of(shown(), shown(kind="41"), styles="03 41 20F6"),
    "overridden coordinates": of(shown(LETTER + "80 02 20F7")),
    "control events": track(plane(0, "20 01 1C", "22 01 0F"), plane(0x20, "21 05 F9 40 02 00 10", shown(), "01")),
    "the end of a text's data": of(shown("01 03 41 00 42")),
    "a block": of(shown("05 08 EFF6 03 1C 09 41 0A 42")),
    "a rectangle": of(shown("04 04 8002 02 1C")),
    "zero times": of(shown(LETTER + "85 03 00 05 00  83 07 00 00 00 00 00 00 00  87 04 10 00 05 06")),
    "a bitmap": of(shown("02 01 00")) + BITMAP,
    "a bitmap tile": of(shown("07 06 00 00 10 F9 40 02")) + BITMAP,
    "runs": of(shown("02 01 00")) + pictures((b"Gbm\0", hexa("01 048001 FC00 FF05 010102"))),
    "an image": of(shown("03 01 00")) + pictures((b"Gig\0", picture("JPEG"))),
    "an image tile": of(shown("06 06 00 10 10 F0 01 02")) + pictures((b"Gig\0", picture("PNG"))),
    "a font": of(shown("01 02 879F"), head="00 00 00 00 10") + font(b"Ge\0\x0c", "879F"),
    "a Unicode font": of(shown("01 02 E000"), head="00 00 24 00 10") + font(b"Gu\0\x0c", "04 FEFFE000"),
}  # fmt: skip
NAMED = {
    "format type": track(head="01 00 23 00 10"),
    "player type": track(head="00 01 23 00 10"),
    "text encoding": track(head="00 00 07 00 10"),
    "colour type": track(head="00 00 23 02 10"),
    "no room for its size": track(options="")[:5] + b"\xff" * 256 + track(options="")[6:],
    "direct colours do not use": track(setup=chunk(b"Gcpd", bytes(3))),
    "parameters that SMAF 3.05 reserves": track(defaults=DEFAULTS + "0501"),
    "has no events": of(),
    "the chunk Gsq48": track(plane(0x20, shown()), plane(0x30, shown())),
    "last sequence of plane 2": track(plane(0x20, shown()), plane(0x20, shown())),
    "past the graphics track's end": track(plane(0x20, shown(), end="32 00000000")),
    "follow the end of their field": of(shown("04 04 02 02 1C 55")),
    "events that a phone ignores": track(plane(0, "22 01 10"), plane(0x20, shown())),
    "effects that are unknown": of(shown(LETTER + "83 07 10 00 10 00 00 00 10")),
    "sub-blocks of one type": of(shown(LETTER + "81 01 05  81 01 06")),
    "not custom ones": of(shown()) + font(b"Gu\0\x0c", "01 41"),
    "picture with the number 0": of(shown("02 01 00")) + pictures((b"Gbm\0", X), (b"Gbm\0", X)),
    "F040 to F0FC": of(shown("01 02 F040"), head="00 00 00 00 10"),
    "never shown": track() + BITMAP,
    "links to pictures": track() + pictures((b"Gln\0", b"a")),
}


def left_out(data):
    return [found.message for found in converted(data).diagnostics if "left out" in found.message]


@pytest.mark.parametrize("body", KEPT.values(), ids=KEPT)
def test_it_comes_back_byte_for_byte(body):
    data = file_of(body)
    assert not left_out(data)
    assert top(build(imported(data), "smaf"))[b"GTR\0"].hex(" ") == body.hex(" ")


@pytest.mark.parametrize(("what", "body"), NAMED.items(), ids=NAMED)
def test_what_is_left_out_is_named(what, body):
    (message,) = left_out(file_of(body))
    assert what in message


def test_another_graphics_track_is_named():
    assert "GTR1" in left_out(file_of(track(), b"GTR\1"))[0]


def test_the_track_s_end_ends_an_object():
    assert "for 0.5s" in imported(file_of(NAMED["past the graphics track's end"]))


def test_the_coordinates_parameter_says_what_a_place_means():
    assert "at 0.8%, bottom-2" in imported(file_of(KEPT["default coordinates"]))
    assert "at right-1, 2" in imported(file_of(KEPT["overridden coordinates"]))


def test_index_colours_call_for_target_smaf():
    assert "-t smaf" in imported(file_of(KEPT["index colours"]))
