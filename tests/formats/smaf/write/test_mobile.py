"""Targets ma3 and ma5."""

import pytest

from support import build, chunks, error, hexa, mobile, sequence, top, track, warning, warnings

TUNE = " part p { c1 } "
VOICE = """voice v { like 5 algorithm 1 lfo 2 octave -1 pan 20
  operator { multiple 7 level 28 attack 14 decay 5 sustain_level 3 sustain_rate 2 release 9 feedback 6 wave 17 detune 5
             key_scale_level 2 key_scale_rate pedal ignore_release tremolo 4 vibrato 2 }
  operator { multiple 0.5 } }"""
BODY = "00 A2 A1  2B 95 E3 72 73 75 8E  00 80 F0 00 00 00 00"
PURE = "voice v { operator { level 63 } operator { } }"


def events(song, target="ma3"):
    return [(ms, data.hex(" ")) for ms, data in mobile(build(song, target))[1][1:]]


def test_the_smallest_file_that_a_phone_plays():
    assert build("part p { a }", optimize=False) == hexa(
        "4D4D4D44 00000056 434E5449 00000005 003201F800 4D545205 0000003F 02000202"
        + "00" * 16
        + "4D747375 00000008 F0064379067F7FF7 4D747371 00000013 00F0074379067F0064F7 009045647D 7DFF2F00 081F"
    )


def test_ma5_has_its_own_numbers_no_reset_and_no_huffman_coding():
    data = build("smaf { master_volume 127 } part p { repeat 200 { c } }", "ma5")
    assert (
        top(data)[b"CNTI"][1] == 0x34
        and top(data)[b"MTR\6"][0] == 2
        and b"Mtsu" not in track(data)[1]
    )
    assert [e.hex() for _, e in mobile(data)[1]] == ["f04379077f007ff7", "b0007c", "b02000", "c000"]


def test_a_velocity_is_written_only_when_it_changes():
    data = build("smaf { time_base 4ms } part p { c c velocity 9 c control 121 0 c }")
    assert sequence(data)[10:] == hexa(
        "00903C647D 7D803C7D 7D903C097D 7DB07900 00903C097D 7DFF2F00"
    )


def test_huffman_coding_is_used_when_it_is_smaller():
    long = "part p { repeat 100 { c8 d e } }"
    assert [track(build(song))[0][0] for song in (TUNE, long)] == [2, 1]
    assert [n.key for n in mobile(build(long))[0]] == [60, 62, 64] * 100


def test_controllers_that_a_phone_obeys():
    song = "part p { instrument 3 volume 9 c bend 1 nrpn 1 8 5 bend_range 12 sustain on aftertouch 1 c }"
    assert events(song) == [
        (0, "c0 02"),
        (0, "b0 07 09"),
        (500, "e0 01 40"),
        (500, "b0 65 00"),
        (500, "b0 64 00"),
        (500, "b0 06 0c"),
        (500, "b0 40 7f"),
    ]
    assert [w.message.split("carry ")[1] for w in warnings(song)] == [
        "this RPN or NRPN",
        "aftertouch",
    ]


def test_banks_make_any_channel_drums_or_not():
    assert events("part d { drums channel 2 kick }") == [(0, "b1 00 7d"), (0, "c1 00")]
    assert events("part p { channel 10 c }") == [(0, "b9 00 7c"), (0, "c9 00")]


def test_metadata():
    song = """title "T" artist "A" lyricist "W" composer "S" "Z" arranger "R" copyright "C"
        smaf { vendor "v" carrier "n" category "k" rights_group "g" management "m" created "1" updated "2" vcard "x"
               forbid transfer edit  copy_count 3  forbid_after_edit save  tag A0 hex "00FF" }"""
    found = top(build(song + TUNE))
    assert list(found)[:2] == [b"CNTI", b"OPDA"] and found[b"CNTI"] == hexa("00 32 01 FD 03")
    assert chunks(found[b"OPDA"]) == {
        b"Dch\1": b"ST\0\1TAN\0\1AWW\0\1WSW\0\4S, ZAW\0\1RCR\0\1CVN\0\1vCN\0\1nCA\0\1kGR\0\1gMI\0\1mCD\0\x011UD\0\x012VC\0\1x",
        b"Dch\xff": b"A0\0\2\0\xffES\0\1\xfa",
    }


@pytest.mark.parametrize(
    ("setting", "title", "code", "coded"),
    [
        ("", "あ", 0x00, "82A0"),
        ("", "é", 0x01, "E9"),
        ("", "한", 0x02, "C7D1"),
        ("encoding HZ", "中", 0x03, "7E7B56507E7D"),
        ("encoding B5", "中", 0x04, "A4A4"),
        ("", "д", 0x05, "C4"),
        ("encoding UCS2", "é", 0x20, "FEFF00E9"),
        ("encoding UCS4", "é", 0x21, "0000FEFF000000E9"),
        ("encoding UTF7", "é", 0x22, "2B414F6B2D"),
        ("", "ł", 0x23, "C582"),
        ("encoding utf-16", "🎵", 0x24, "FEFFD83CDFB5"),
        ("encoding UTF32", "é", 0x25, "0000FEFF000000E9"),
    ],
)
def test_code_types(setting, title, code, coded):
    found = top(build(f'title "{title}" smaf {{ {setting} }}' + TUNE))
    assert found[b"CNTI"][2] == code
    assert chunks(found[b"OPDA"]) == {
        b"Dch" + bytes([code]): b"ST\0" + bytes([len(coded) // 2]) + hexa(coded)
    }


def test_channel_status():
    song = "part a { vibrate key_control on role melody c } part b { led key_control off role rhythm c }"
    assert track(build(song))[0][4:7] == bytes([0b10100001, 0b01010011, 0])


def test_start_stop_and_phrases_point_at_durations():
    song = """smaf { time_base 4ms } part p { }
        section a { mark intro p { c } } section b { start mark chorus p { d2 } } section c { mark C p { r8 e4 } }
        section d { p { c(1s) stop r } }"""
    data = build(song, optimize=False)
    # 10 bytes of master volume; then a note is 5 or 6, and a NOP 3 or 4.
    assert sequence(data)[10:] == hexa(
        "00903C647D 7DFF00  00903E64817A 817AFF00  3F9040647D 7D903C647D 7DFF00  7DFF00 00FF2F00"
    )
    offsets = {name: offset.to_bytes(4) for name, offset in {"b": 18, "c": 28, "stop": 41}.items()}
    assert track(data)[1][b"MspI"] == b"st:%s,sp:%s,PI:\0\0\0\0%s,PS:%s%s," % tuple(
        offsets[n] for n in ("b", "stop", "b", "b", "c")
    )


def test_the_master_track():
    song = "time 3/4 key F minor part p { mark B c2. | tempo 20 c2. | } chords { Bbm7 | C/G }"
    assert top(build(song))[b"MSTR"] == hexa(
        "00000200 4D737371 00000024"
        "0071 00BA03 00F09EC220 00B81C 0044 00970A  817771 00F081B78D40 0099809D7F  00000000"
    )
    assert b"MSTR" not in top(build(TUNE)) and b"MSTR" in top(
        build("smaf { master_track on }" + TUNE)
    )


def test_a_voice_on_ma5():
    data = build(VOICE + "part p { instrument v c }", "ma5")
    assert track(data)[1][b"Mtsu"] == hexa(f"F01C 4379077F01 7C010400 00 {BODY} F7")
    assert [e.hex() for _, e in mobile(data)[1][1:]] == ["b0007c", "b02001", "c004"]


def test_a_voice_on_ma3_is_packed_to_seven_bits():
    packed = "36 002221 2B156372  16 73750E 000070 00  00 000000"
    assert track(build(VOICE + "part p { instrument v c }"))[1][b"Mtsu"][8:] == hexa(
        f"F01F 4379067F01 7C010400 00 {packed} F7"
    )


def test_only_voices_that_play_are_written():
    assert len(track(build(PURE + "part p { instrument v instrument flute c }"))[1][b"Mtsu"]) == 8


def test_a_built_in_instrument_after_a_voice_leaves_its_bank():
    assert events(PURE + "part p { instrument v c instrument flute c }")[3:] == [
        (500, "b0 20 00"),
        (500, "c0 49"),
    ]


def test_an_fm_drum():
    setup = track(build(PURE + "drum zap 30 { voice v pitch 72 } part d { drums zap }", "ma5"))[1][
        b"Mtsu"
    ]
    assert setup[6:13] == hexa("01 7D00001E 00 48")


def test_32_voice_mode():
    four = (
        "voice w { operator { } operator { } operator { } operator { } } part q { instrument w c }"
    )
    assert top(build("smaf { fm_voices 32 }" + TUNE))[b"CNTI"][1] == 0x33
    assert "4 operators" in error("smaf { fm_voices 32 }" + four).message
    assert "takes 4 operators" in error("voice w { algorithm 5 operator { } }" + TUNE).message


def test_voice_memory():
    def song(count):  # 272 voices of 30 bytes fit in 8,176
        voices = "\n".join(f"voice v{i} {{ {'operator { } ' * 4} }}" for i in range(count))
        return voices + f" part p {{ {' '.join(f'instrument v{i} c' for i in range(count))} }}"

    assert not warnings(song(272)) and error(song(273)).line == 273


def test_a_pickup_does_not_start_with_a_bar_line():
    data = build("smaf { master_track on } pickup 4 part p { c4 | c1 | }")
    # 4/4 and 500,000 microseconds at once, then a bar line after 125 ticks of 4 ms.
    assert top(data)[b"MSTR"][12:] == hexa("00BA04 00F09EC220 7D71 00000000")


@pytest.mark.parametrize(
    ("held", "coded", "lost"), [("64/4", "BA40", "65/4"), ("3/32", "BD03", "3/64")]
)
def test_the_time_signatures_that_the_master_track_holds(held, coded, lost):
    song = "smaf { master_track on }" + TUNE
    assert hexa(coded) in top(build(f"time {held} {song}"))[b"MSTR"]
    assert f"the time signature {lost}" in warning(f"time {lost} {song}").message


def test_a_tag_s_size_has_16_bits():
    def song(size):
        return f'title "{"x" * size}"' + TUNE

    assert b"ST\xff\xffx" in top(build(song(65_535)))[b"OPDA"]
    assert "65,535 bytes" in error(song(65_536)).message
