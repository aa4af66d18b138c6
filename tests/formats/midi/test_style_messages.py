"""Lower chords, paragraph marks of one part, and resets with no pause: there and back."""

import pytest

from foreign_files import converted, imported, smf
from support import build, error, hexa, notes, timed, top

BAR = "part a { c1 } "


@pytest.mark.parametrize(
    ("name", "xf_bytes", "smaf_bytes"),
    [
        ("C/Em7", "31 00 33 0A", "99 80 9B 0A"),
        ("C/E", "31 00 33 7F", "99 80 9B 7F"),
        ("C/Emaj", "31 00 33 00", "99 80 9B 00"),
        ("C6/9", "31 06 7F 7F", "99 06"),
        ("C6/9/Bb6/9", "31 06 27 06", "99 86 97 06"),
        ("D7(b9)/F#m7(11)", "32 19 44 0E", "9A 99 A4 0E"),
    ],
)
def test_a_lower_chord(name, xf_bytes, smaf_bytes):
    text = BAR + f"chords {{ {name} | }}"
    karaoke, ringtone = build(text, "xf"), build(text, "ma3")
    assert hexa("FF7F07 437B01" + xf_bytes) in karaoke
    assert top(ringtone)[b"MSTR"].endswith(hexa(smaf_bytes) + bytes(4))
    assert build(imported(karaoke), "xf") == karaoke
    assert build(imported(ringtone), "ma3") == ringtone
    assert hexa(xf_bytes) in build(imported(karaoke, "--tidy"), "xf")


def test_a_lower_chord_is_transposed_and_gives_the_bass_its_root():
    assert hexa("437B01 32 00 44 0A") in build("transpose 2 " + BAR + "chords { C/Em7 | }", "xf")
    text = "part b {{ follow root_bass }} part a {{ r1 }} chords {{ {} | }}"
    assert notes(text.format("C/Em7")) == notes(text.format("C/E")) != notes(text.format("C"))


def test_an_unknown_lower_chord_gets_the_nearest():
    assert "C/Em7" in error(BAR + "chords { C/Emm7 | }").hint


def test_a_paragraph_mark_of_one_part():
    data = build(
        "part a { channel 3 phrase 8 in_part c hand left phrase 9 in_part d phrase e }", "xf"
    )
    for message in ("05 437B03 02 08", "05 437B03 42 09", "05 437B03 20 08", "04 437B04 02"):
        assert hexa("FF7F" + message) in data
    assert build(imported(data), "xf") == data


@pytest.mark.parametrize("text", ["phrase 8 in_part", "part s { silent phrase 8 in_part c }"])
def test_in_part_needs_a_channel(text):
    assert "in_part" in error(BAR + text, "xf").message


GM, XG = "00 F005 7E7F0901 F7 ", "00 F008 43104C00007E00 F7 "


@pytest.mark.parametrize("reset", [GM, GM + XG])
@pytest.mark.parametrize("wait", ["00", "02"])
def test_a_file_with_no_pause_after_its_reset_keeps_its_timing(reset, wait):
    data = smf(reset + f"00 C005 {wait} B00750  60 903C40 60 3C00  00 FF2F00")

    def sent(data):
        return [(ms, message.bytes()) for ms, message in timed(data) if not message.is_meta]

    assert sent(converted(data, "smf").data) == sent(data)
    assert sent(build(imported(data), "smf")) == sent(data)


def test_in_part_alone_says_where_it_goes():
    assert "phrase 8 in_part" in error("part p { in_part c }").hint


@pytest.mark.parametrize("header", [b"XFhd" + b":" * 13, b"XFln:L1" + b":" * 7])
@pytest.mark.parametrize("more", [b"", b"later"])
def test_fields_of_a_later_version_are_named(header, more):
    text = header + more
    data = smf(f"00 FF01 {len(text):02X} {text.hex()}  00 903C64  60 803C00  00 FF2F00")
    said = [found.message for found in converted(data).diagnostics]
    assert any("beyond those of XF 2.03" in message for message in said) == bool(more)
