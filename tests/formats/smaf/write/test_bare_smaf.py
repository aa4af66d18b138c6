"""Target smaf: what only the specification allows."""

import pytest

from support import build, handy, hexa, mobile, sequence, track, warning, warnings

VERSES = """tempo {} smaf {{ {} }} part p {{ instrument flute }}
    section a {{ p {{ c8 d e f g a b c' }} }} section b {{ p {{ e2 g }} }} arrange {{ a b a a b a }}"""


def test_a_sub_sequence_list():
    data = build(
        "smaf { subsequences on time_base 4ms } part p { } section x { p { c } } section y { p { d } } arrange { x y x }",
        "smaf",
        optimize=False,
    )
    header, found = track(data)
    assert header[:2] == b"\2\1"
    assert found[b"Mtsq"] == hexa(
        "00F0074379067F0064F7  00903C647D 7DFF00  00903E647D 7DFF00  00FF2F00"
    )
    assert (
        found[b"MspI"]
        == b"Pa:\0\0\0\0\0\0\0\x0a,Pb:\0\0\0\x0a\0\0\0\x12,Pc:\0\0\0\x12\0\0\0\x1a,SL:abcb,"
    )


def test_repeated_sections_stay_within_2_ms_at_any_tempo():
    for form, read in (("mobile", mobile), ("handy", handy)):
        data = build(VERSES.format(97, f"subsequences on format {form}"), "smaf")
        eighth, eighths = 618.556 / 2, [*range(8), 8, 12, *range(16, 32), 32, 36, *range(40, 48)]
        assert track(data)[0][1] == 1
        assert all(
            abs(note.start - eighth * n) <= 2
            for note, n in zip(read(data)[0], eighths, strict=True)
        )


def test_sub_sequences_are_used_when_they_are_smaller_and_never_for_a_phone():
    song = VERSES.format(120, "").replace("a b a a b a", "a b " * 30)
    assert track(build(song, "smaf"))[0][1] == 1 and len(build(song, "smaf")) < len(build(song))
    assert track(build(VERSES.format(120, "subsequences on")))[0][1] == 0


def test_start_and_stop_count_in_the_list():
    song = "smaf { subsequences on } part p { } section x { p { c } } section y { start stop p { d } } arrange { x y x }"
    assert track(build(song, "smaf"))[1][b"MspI"].startswith(b"st:\2,sp:\3,")


def test_fine_and_unequal_time_bases():
    data = build("smaf { time_base 1ms gate_base 10ms } part p { a }", "smaf", optimize=False)
    assert track(data)[0][2:4] == b"\x00\x10" and sequence(data)[10:] == hexa(
        "00 904564 32  8374 FF2F00"
    )
    assert track(build("smaf { time_base 2ms } part p { a }", "smaf"))[0][2:4] == b"\1\1"


def test_handy_phone_bend_in_both_forms_and_exclusive_messages():
    song = 'smaf { format handy } part p { velocity 127 c bend 1024 c bend 128 c sysex "7D 01" c }'
    assert [data.hex() for ms, data in handy(build(song, "smaf"))[1] if ms] == [
        "0019",
        "003441",
        "fff07d01f7",
    ]


def test_any_controller_or_exclusive_message():
    song = 'smaf { setup "7D 02" } part p { control 91 3 sysex "7D 01" c }'
    assert [data.hex() for _, data in mobile(build(song, "smaf"))[1][1:]] == ["b05b03", "f07d01f7"]
    assert track(build(song, "smaf"))[1][b"Mtsu"].endswith(hexa("F003 7D02 F7"))


def arranged(order):
    """Section n plays key 60 + n. The opening master volume is one more sub-sequence."""
    sections = " ".join(f"section s{n} {{ p {{ transpose {n} {{ c }} }} }}" for n in set(order))
    names = " ".join(f"s{n}" for n in order)
    return f"smaf {{ subsequences on }} part p {{ }} {sections} arrange {{ {names} }}"


@pytest.mark.parametrize(
    ("most", "one_more"),
    [([0] * 254, 0), (list(range(25)), 25)],
    ids=["255 in all", "26 different"],
)
def test_a_song_with_too_many_sub_sequences_is_one_stream(most, one_more):
    for order, sequence_type in ((most, 1), ([*most, one_more], 0)):
        data = build(arranged(order), "smaf", optimize=False)
        assert track(data)[0][1] == sequence_type
        assert [note.key - 60 for note in mobile(data)[0]] == order
    assert not warnings(arranged(most), "smaf")
    assert "as sub-sequences" in warning(arranged([*most, one_more]), "smaf").message
