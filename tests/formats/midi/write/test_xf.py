from pathlib import Path

import pytest
from xfmido import XFMidiFile, extract_xf_karaoke_info

import smafc
from support import build, chunks, error, hexa, messages, midi_notes, texts, warning, warnings

TUNE = " part p { c1 } "
SONG = TUNE + 'lyrics p { "la" } '


def style(song):
    return [
        (now, bytes(m.data[2:]).hex(" ")) for now, m in messages(song, "sequencer_specific")[1:]
    ]


def headers(song, codec="cp932"):
    return [text for _, text in texts(song + TUNE, "text", codec=codec)]


def test_a_whole_small_file():
    assert build('title "After Hours Club" part p { a }', "xf") == hexa(
        "4D546864 00000006 0000 0001 01E0 4D54726B 00000053"
        "00 FF0310 416674657220486F75727320436C7562  00 FF5804 04021808  00 FF5103 07A120"
        "00 FF7F09 437B00 58463032 0001  00 FF0110"
    ) + b"XFhd:::::1::::::" + hexa("00 C000  00 904564  8360 4500  00 FF2F00")


@pytest.mark.parametrize(
    ("song", "status"),
    [
        (TUNE, 0x01),
        (TUNE + "chords { C }", 0x03),
        (SONG, 0x11),
        (SONG + "xf { dialect plain }", 0x09),
    ],
)
def test_status_bits(song, status):
    assert hexa("FF7F09437B005846303200") + bytes([status]) in build(song, "xf")


def test_the_specification_s_headers():
    song = """composer "Taro Yamaha" lyricist "Hanako Hamamatsu" performer "Machiko Nakazawa" programmer "Jiro Toyo'oka"
        xf { date 1994-09-28 country JP genre "Pops" beat "8Beat" melody_instrument 65 vocal f1 }
        language JP {
          title "楽しい日曜日" reading "たのしいにちようび"
          composer "山葉 太郎" reading "やまは たろう"  lyricist "浜松 花子" reading "はままつ はなこ"
          performer "中沢 町子" reading "なかざわ まちこ"  programmer "豊岡 次郎" reading "とよおか じろう"
        }"""
    assert headers(song) == [
        "XFhd:1994/09/28:JP:Pops:8Beat:65:f1:Taro Yamaha:Hanako Hamamatsu::Machiko Nakazawa:Jiro Toyo'oka",
        "XFln:JP:楽しい日曜日(たのしいにちようび):山葉 太郎(やまは たろう):浜松 花子(はままつ はなこ)::中沢 町子(なかざわ まちこ):豊岡 次郎(とよおか じろう)",
    ]


def test_a_title_of_two_lines_with_ruby():
    song = 'title "それいけ！Ｙ[わい]マン" "元[げん]気[き]いっぱい" reading "それいけわいまん げんきいっぱい"'
    assert (
        headers(song)[1]
        == "XFln:JP:それいけ！Ｙ[わい]マン/元[げん]気[き]いっぱい(それいけわいまん げんきいっぱい):::::"
    )


def test_lists_partial_dates_and_several_languages():
    song = """xf { date 1994 genre "rock" "Blues" keywords "Movie" "Love song" vocal mixed } composer "A" "B"
        language L1 { title "Ete" } language CY { title "Leto" }"""
    assert headers(song) == [
        "XFhd:1994//::Rock/Blues::1:fm:A/B:::::Movie/Love song",
        "XFln:L1:Ete:::::",
        "XFln:CY:Leto:::::",
    ]


def test_the_melody_instrument_is_the_singer_s():
    assert headers('part v { instrument oboe c } lyrics v { "la" }')[0].split(":")[5] == "69"


@pytest.mark.parametrize(
    ("credit", "name", "codec", "local"),
    [
        ('"Für Élise"', "Fur Elise", "latin-1", "L1:Für Élise"),
        (
            '"今日: きっと/また" reading "キョウ: きっと"',
            "Kyou: Kitto",
            "cp932",
            "JP:今日： きっと／また(きょう： きっと)",
        ),
        ('"Калинка"', "Kalinka", "koi8_r", "CY:Калинка"),
    ],
)
def test_ascii_fields_are_transliterated_and_xfln_keeps_the_text(credit, name, codec, local):
    assert [m.name for _, m in messages(f"title {credit}" + TUNE, "track_name")] == [name]
    assert headers(f"title {credit}", codec)[1] == f"XFln:{local}:::::"


def test_separators_do_not_shift_fields():
    assert headers('artist "AC/DC: live"') == ["XFhd:::::1:::::AC-DC; live:"]
    assert "AC-DC; live" in warning('artist "AC/DC: live"' + TUNE, "xf").hint


def test_a_name_that_no_set_holds_needs_an_ascii_spelling():
    assert "ř" in error('composer "Dvořák"' + TUNE, "xf").message
    assert headers('composer "Dvořák" ascii "Dvorak"')[0] == "XFhd:::::1::Dvorak::::"
    assert "no reading" in warning('title "荒城の月"' + TUNE, "xf").message


@pytest.mark.parametrize(
    ("field", "advice"),
    [
        ('genre "Pop"', '"Pops"'),
        ("country GB", '"UK"'),
        ("country XX", "two-letter"),
        ('beat "8 beats"', '"8 Beat"'),
        ("vocal femal", '"female"'),
        ('keywords "Tear"', '"Tears"'),
        ("date 1994-02-30", "1994-09-28"),
        ("contry JP", '"country"'),
    ],
)
def test_header_values_are_checked(field, advice):
    assert advice in error(f"xf {{ {field} }}" + TUNE, "xf").hint


def test_copyright_song_number_resets_and_labels():
    song = 'copyright "© Me" reset xg xf { song_number "ABCD123401" } part p { c marker "M" cue "&m" text "T" start c stop c }'
    data = build(song, "xf")
    assert data[22:30] == b"\0\xff\x02\x04\xa9 Me" and b"\xff\x7f\x0d\x43\x7b\x7fABCD123401" in data
    assert [bytes(m.data) for _, m in messages(song, "sysex")] == [
        hexa("7E7F0901"),
        hexa("43104C00007E00"),
    ]
    assert texts(song, "marker") == [(500, "M")]
    assert texts(song, "cue_marker") == [(500, " &m"), (500, "START"), (1000, "STOP")]


def test_all_35_chord_types():
    names = """C C6 CM7 Cmaj7(#11) Cadd9 Cmaj9 C6/9 Caug Cm Cm6 Cm7 Cm7b5 Cmadd9 Cm9 Cm7(11) CmM7 CmM9 Cdim Cdim7 C7 C7sus4
        C7b5 C9 C7#11 C13 C7b9 C7b13 C7#9 Cmaj7#5 C7#5 C1+8 C5 Csus4 Csus2 N.C.""".split()
    found = style(f"part p {{ repeat 35 {{ c1 }} }} chords {{ {' | '.join(names)} }}")
    assert found == [(2000 * i, f"01 31 {i:02x} 7f 7f") for i in range(35)]


def test_a_chart_shares_each_bar_equally():
    song = "pickup 4 part p { c4 | repeat 3 { c1 } } chords { Bb | F#m Ebb7 | Am . . G7(b9)/B | Cmaj7 (+240t) }"
    assert style(song) == [
        (0, "01 27 00 7f 7f"),
        (500, "01 44 08 7f 7f"),
        (1500, "01 13 13 7f 7f"),
        (2500, "01 36 08 7f 7f"),
        (4000, "01 35 19 37 7f"),
        (4750, "01 31 02 7f 7f"),
    ]


def test_key_and_time_signatures():
    song = "pickup 8 time 6/8 key Eb major part p { c8 | key F# minor c2. }"
    assert [(now, m.key) for now, m in messages(song, "key_signature")] == [(0, "Eb"), (250, "F#m")]
    assert [(now, m.numerator, m.denominator) for now, m in messages(song, "time_signature")] == [
        (0, 1, 8),
        (250, 6, 8),
    ]


def test_rehearsal_and_phrase_marks():
    song = "part p { channel 3 time 1/4 mark intro phrase c mark B'' hand left phrase 1 c phrase 9 mark M c phrase }"
    assert style(song) == [
        (0, "04 02"),
        (0, "02 00"),
        (0, "03 20 08"),
        (500, "02 24"),
        (500, "03 42 01"),
        (1000, "02 0f"),
        (1000, "03 20 09"),
        (1500, "03 20 08"),
    ]


def test_guides_and_fingering():
    song = "part r { guide right finger 1 5 [c g] } part l { guide left r finger 2 c finger pick downstroke c }"
    assert style(song) == [
        (0, "0c 01 02"),
        (0, "05 00 3c 01"),
        (0, "05 00 43 05"),
        (500, "05 01 3c 0a"),
        (1000, "05 01 3c 3e"),
    ]
    assert "2 fingers for 1 note" in error("part p { finger 1 2 c }", "xf").message


def test_guitar():
    song = 'part g { channel 11 fretboard guitar capo 2 r voicing "x32010" fingers "-43-2-" c }'
    assert style(song) == [
        (0, "10 0a 00 02 40 3b 37 32 2d 28"),
        (500, "12 0a 00 00 01 02 00 00 02 03 03 04 7f 00"),
    ]
    assert style('fretboard bass tuning "D1 A1 D2 G2"' + TUNE) == [(0, "10 20 01 00 2b 26 21 1a")]


def test_placement_in_chunks():
    Path("a.mid").write_bytes(data := build(SONG + "xf { placement chunks }", "xf"))
    assert list(chunks(data)) == [b"MThd", b"MTrk", b"XFIH", b"XFKM"] and data[10:12] == b"\0\1"
    assert b"XFhd" not in chunks(data)[b"MTrk"] and chunks(data)[b"XFIH"].endswith(b"\xff\x2f\0")
    assert [m.text for m in XFMidiFile("a.mid").xfkm if m.type == "lyrics"] == ["<la", "/"]
    assert extract_xf_karaoke_info("a.mid") == {
        "song_id": "$Lyrc",
        "melody_channel": 1,
        "time_offset": 0,
        "language": "L1",
    }


def test_placement_in_files():
    smafc.compile_text(SONG + "xf { placement files }", "xf").write("a.mid")
    assert list(chunks(Path("a.mid").read_bytes())) == [b"MThd", b"MTrk"]
    assert build(SONG + "xf { placement chunks }", "xf").endswith(
        Path("a.XIH").read_bytes() + Path("a.XKM").read_bytes()
    )


def test_drums_play_on_channel_ten_and_nothing_else_does():
    song = "part a { drums kick } part b { drums snare } part c { drums bank 127 clap }"
    assert [note.channel for note in midi_notes(build(song, "xf"))] == [9, 9, 1]
    assert midi_notes(build("part p { channel 10 c }", "xf"))[0].channel == 0
    assert "channel 10" in warning("part p { channel 10 c }", "xf").message


@pytest.mark.parametrize(
    ("time", "clocks"),
    [("3/8", 12), ("6/8", 36), ("7/8", 12), ("9/8", 36), ("12/16", 18), ("6/4", 24), ("2/2", 48)],
)
def test_the_metronome_clicks_dotted_beats_only_in_a_compound_metre(time, clocks):
    """A quarter note is 24 MIDI clocks."""
    ((_, signature),) = messages(f"time {time}" + TUNE, "time_signature")
    assert signature.clocks_per_click == clocks


@pytest.mark.parametrize(
    ("statement", "event"), [('marker "m"', "FF0601 6D"), ('sysex "7D"', "F002 7DF7")]
)
def test_a_meta_or_exclusive_event_cancels_running_status(statement, event):
    data = build(f"part p {{ c {statement} d }}", "xf")
    assert hexa(f"00 903C64  8360 3C00  00 {event}  00 903E64  8360 3E00") in data


def test_an_exclusive_message_with_a_status_byte_in_it_is_left_out():
    song = 'part p { sysex "7D 80" c }'
    assert messages(song, "sysex") == [] and "above 7F" in warning(song, "xf").message


@pytest.mark.parametrize("singer", "mfcspwx")
def test_a_cue_is_never_taken_for_a_singer(singer):
    assert texts(f'cue "&{singer}"' + TUNE, "cue_marker") == [(0, f" &{singer}")]


@pytest.mark.parametrize("key", ["C#", "Cb"])
def test_a_key_may_have_seven_sharps_or_flats(key):
    assert [m.key for _, m in messages(f"key {key} major" + TUNE, "key_signature")] == [key]


def test_a_variation_has_three_bits():
    assert style("mark intro" + "'" * 7 + TUNE) == [(0, "02 70")]
    assert "7 primes" in error("mark intro" + "'" * 8 + TUNE, "xf").message


def test_a_phrase_below_level_8_belongs_to_its_channel():
    assert style("part p { channel 3 phrase 7 c }") == [(0, "03 02 07")]


def test_the_count_of_paragraphs_fits_a_data_byte():
    assert style("part p { repeat 128 { phrase c } }")[0] == (0, "04 7f")
    assert "at most 128" in error("part p { repeat 129 { phrase c } }", "xf").message


def test_a_ukulele_is_tuned_a4_e4_c4_g4():
    assert style("fretboard ukulele" + TUNE) == [(0, "10 20 02 00 45 40 3c 43")]


@pytest.mark.parametrize(
    ("song", "ms", "bar"),
    [
        ("part p { c4 mark A d e f | }", 0, "bar 1"),
        ("part p { c2. mark A d4 | c1 }", 2000, "bar 2"),
        ("part p { c2. mark A d4 | }", 0, "bar 1"),
        ("pickup 4 part p { c4 | c mark A d e f | }", 500, "bar 1"),
    ],
)
def test_a_rehearsal_mark_goes_to_the_nearest_bar_that_has_music(song, ms, bar):
    assert style(song) == [(ms, "02 03")]
    assert warning(song, "xf").message.endswith(f"moved to {bar}")
    assert warnings(song, "smf") == []


@pytest.mark.parametrize(
    ("song", "channels", "first_strings"),
    [
        ("part g { fretboard guitar c } part f { d }", [1, 7], [1]),
        (
            "part g { fretboard guitar c } part b { fretboard bass d } part f { e }",
            [1, 7, 12],
            [1, 7],
        ),
        ("part g { fretboard guitar c } part f { channel 3 d }", [4, 3], [4]),
        ("part f { c } part g { fretboard guitar d }", [1, 2], [2]),
    ],
)
def test_other_parts_keep_off_the_channels_of_the_strings(song, channels, first_strings):
    assert [note.channel + 1 for note in midi_notes(build(song, "xf"))] == channels
    assert [hexa(data)[1] + 1 for _, data in style(song)] == first_strings
    assert warnings(song, "xf") == []


def test_strings_above_the_last_channel_are_reported():
    song = "part g {{ channel {} fretboard guitar c }}"
    assert warnings(song.format(27), "xf") == []
    assert "strings above channel 32" in warning(song.format(28), "xf").message


def test_a_part_that_cannot_leave_a_string_s_channel_is_reported():
    song = "part g {{ channel 8 instrument 25 fretboard guitar c }} part f {{ {} d }}"
    assert "channels 8 to 14" in warning(song.format("channel 14"), "xf").message
    assert warnings(song.format("channel 15"), "xf") == []
    assert warnings(song.format("channel 14 instrument 25"), "xf") == []  # It is that string.
    crowd = "part g { fretboard guitar c }" + "".join(f" part p{n}_ {{ c }}" for n in range(10))
    assert "channels 1 to 6" in warning(crowd, "xf").message


@pytest.mark.parametrize("target", ["xf", "smf", "kar"])
@pytest.mark.parametrize(("reset", "times"), [("gm", [0]), ("gs", [0]), ("xg", [0, 50])])
def test_a_reset_gets_its_pause_from_a_rest_and_delays_no_note(reset, times, target):
    song = f"reset {reset} part p {{ instrument flute r16 c }}"
    assert [now for now, _ in messages(song, "sysex", target)] == times
    assert [now for now, _ in messages(song, "program_change", target)] == [times[-1] + 50]
    assert midi_notes(build(song, target))[0].start == 125 and warnings(song, target) == []
    hurried = song.replace("r16", "")
    assert midi_notes(build(hurried, target))[0].start == 0
    found = warning(hurried, target)
    assert f"{50 * len(times)} ms" in found.message and found.column == 1


def test_a_reset_that_is_sent_by_hand_needs_its_pause_too():
    assert "50 ms" in warning('part p { sysex "7E 7F 09 01" c }', "xf").message
    assert warnings('part p { sysex "7E 7F 09 01" r32 c }', "xf") == []
