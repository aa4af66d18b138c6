"""What SMAF 3.05 allows beyond what phones play: written, read, and reported on phones."""

from pathlib import Path

import numpy as np
import pytest
import soundfile

import smafc
from foreign_files import chunk, converted, imported
from smaf_bytes import (
    A4,
    MOBILE_END,
    WAVE,
    audio_track,
    handy_track,
    mobile_track,
    points,
    rebuilt,
    smaf,
    streams,
)
from smafc.cli import main
from support import (
    build,
    chunks,
    error,
    handy,
    hexa,
    mobile,
    needs_shared,
    refcheck,
    sequence,
    timed,
    top,
    track,
    warning,
    warnings,
)

ADPCM = hexa("20 1F40")  # a stream at 8 kHz
FULL = "00 00377F"  # an audio channel's volume
HIT = FULL + "00 01 19  7D FF00"  # wave 1 for 100 ms, in a track of 500 ms
DING = 'sample ding "ding.wav" { %s } part d { drums volume 127 velocity 127 %s }'
BOTH_IMPORTS = pytest.mark.parametrize("options", [(), ("--tidy",)], ids=["plain", "tidy"])


@pytest.fixture(autouse=True)
def ding():
    soundfile.write("ding.wav", np.array([0.5, -0.25] * 400), 8000)


def stream_waves(data):
    return {name[3]: body for name, body in chunks(track(data)[1][b"Mtsp"]).items()}


def assert_same_audio(data, audio):
    """But for the last wait, since a tidy import fills the bar."""
    header, found = track(data, audio[:4])
    wanted = chunks(audio[14:])
    events = wanted.pop(b"Atsq").removesuffix(hexa("7D FF00 00000000"))
    rest = found.pop(b"Atsq").removeprefix(events)
    assert (header, found) == (audio[8:14], wanted)
    assert rest in (
        hexa("7D FF00 00000000"),
        hexa("8177 FF00 00000000"),
        hexa("8274 FF00 00000000"),
    )


def heard(data, start_ms, end_ms):
    """The peak of a stretch of the file's sound."""
    Path("in.mmf").write_bytes(data)
    assert main(["build", "in.mmf", "-o", "out.wav"]) == 0
    levels, rate = soundfile.read("out.wav")
    return np.abs(levels[rate * start_ms // 1000 : rate * end_ms // 1000]).max()


# Streams


@BOTH_IMPORTS
def test_stream_waves_33_to_62(options):
    waves = {number: ADPCM + bytes([number]) + WAVE[1:] for number in (33, 49, 50, 62)}
    events = "00 996F7F19  00 B97711 00 996F7F19  7D 997F7F19  7D B97711 00 997B7F19  7D"
    data = smaf("0032", mobile_track(events + MOBILE_END, after=streams(waves)))
    again = rebuilt(data, *options)
    assert stream_waves(again) == waves
    assert [note[:3] for note in mobile(again)[0]] == [
        (0, 100, 111),
        (0, 100, 111),
        (500, 100, 127),
        (1000, 100, 123),
    ]
    assert [ms for ms, message in mobile(again)[1] if message == hexa("B97711")] == [0, 1000]
    assert sorted(stream_waves(converted(data, "ma3").data)) == [1, 2, 3, 4]
    assert heard(data, 1010, 1090) > 0.01 > heard(data, 1200, 1400)


def test_62_samples_fit_in_a_score_track_and_more_in_an_audio_track():
    def song(count, last=""):
        names = [f"s{n}_" for n in range(count)]
        samples = " ".join(f'sample {name} "ding.wav"' for name in names)
        return f"{samples} {last} part d {{ drums {' '.join(names)} }}"

    data = build(song(62), "smaf")
    assert sorted(stream_waves(data)) == list(range(1, 63))
    assert stream_waves(rebuilt(data)) == stream_waves(data)
    assert "track 1" in error(song(63), "smaf").hint
    assert b"ATR\1" in top(build(song(63, "{ track 1 }"), "smaf"))
    assert "holds 32" in error(song(33)).message


def test_a_phone_gives_a_high_wave_a_lower_number():
    song = DING % ("number 40", "ding")
    assert "above 32" in warning(song).message
    assert list(stream_waves(build(song))) == [1]


@pytest.mark.parametrize(("coding", "start"), [("pcm4", "00 1F40 E4"), ("offset4", "10 1F40 6C")])
def test_4_bit_pcm_has_its_first_value_in_the_low_half(coding, start):
    song = DING % (f"coding {coding}", "ding")
    assert stream_waves(build(song, "smaf"))[1] == hexa(start) + hexa(start)[-1:] * 399
    assert f"coding {coding}" in warning(song).message


@pytest.mark.parametrize("mono_or_stereo", [0x00, 0x80])
@pytest.mark.parametrize("kind", [0x00, 0x01, 0x02, 0x03, 0x10, 0x11, 0x12, 0x13, 0x20])
def test_every_stream_type_comes_back(kind, mono_or_stereo):
    waves = {1: bytes([kind | mono_or_stereo]) + hexa("0BB8") + WAVE * 3}
    data = smaf("0032", mobile_track("00 99007F 817A  817A" + MOBILE_END, after=streams(waves)))
    assert stream_waves(rebuilt(data)) == waves


# Audio tracks


@pytest.mark.parametrize("wave_type", ["0000", "0110", "0220", "8130", "1400", "9100"])
def test_every_audio_wave_type_comes_back_beside_a_mobile_score(wave_type):
    audio = audio_track(0, FULL + "00 01 807A  807A FF00", wave_type, waves={1: WAVE * 3})
    again = rebuilt(smaf("0032", mobile_track(), audio))
    header, found = track(again, b"ATR\0")
    assert header[2:4] == hexa(wave_type) and found[b"Awa\1"] == WAVE * 3
    assert [note[:3] for note in mobile(again)[0]] == [(0, 500, 69)]


def test_4_bit_pcm_is_heard():
    audio = audio_track(0, HIT, "0100", waves={1: hexa("77 77 99 99") * 100})
    assert heard(smaf("0001", audio), 10, 90) > 0.1


@BOTH_IMPORTS
def test_setup_exclusives_and_controls_of_an_audio_track(options):
    events = "00 FFF0 03 7D02F7" + FULL + "00 003A20  00 0019  00 003B40  00 01 19"
    events += "7D FFF0 03 7D03F7  00 0002  00 01 19  7D FF00"
    audio = audio_track(0, events, setup="FFF0 03 7D01F7  FFF0 04 7D0405F7")
    again = rebuilt(smaf("0001", audio), *options)
    assert list(top(again)) == [b"CNTI", b"ATR\0"]
    assert_same_audio(again, audio)


@BOTH_IMPORTS
def test_several_audio_tracks_number_their_waves_apart(options):
    tracks = [
        audio_track(0, HIT),
        audio_track(1, HIT, waves={1: WAVE[::-1]}),
        audio_track(255, FULL + "00 3E 32  7D FF00", "1000", waves={62: WAVE}),
    ]
    score = mobile_track("00 99007F19" + A4, after=streams({1: ADPCM + WAVE[1:] + b"\0"}))
    data = smaf("0032", score, *tracks)
    again = rebuilt(data, *options)
    assert list(top(again))[2:] == [audio[:4] for audio in tracks]
    for audio in tracks:
        assert_same_audio(again, audio)
    assert stream_waves(again) == stream_waves(data)
    assert sorted(stream_waves(converted(data, "ma3").data)) == [1, 2, 3, 4]
    assert b"Awa\2" in track(converted(data, "ma2").data, b"ATR\0")[1]


def test_the_four_channels_of_an_audio_track():
    volumes = "00 003710  00 007720  00 00B730  00 00F740"
    audio = audio_track(1, volumes + "00 01 19  00 41 19  00 81 19  00 C1 19  7D FF00")
    assert top(rebuilt(smaf("0001", handy_track(1), audio)))[b"ATR\1"] == audio[8:]


def test_an_audio_track_takes_none_of_a_score_s_16_channels():
    notes = "".join(f"00 9{channel:X} 45 64 7D" for channel in range(16))
    audio = audio_track(0, "00 003720  00 01 19  7D FF00")
    again = rebuilt(smaf("0032", mobile_track(notes + "7D" + MOBILE_END), audio))
    assert top(again)[b"ATR\0"] == audio[8:] and len(mobile(again)[0]) == 16
    assert not [message for _, message in mobile(again)[1] if message[1:] == hexa("0720")]


def test_a_further_audio_track_is_heard():
    late = audio_track(3, FULL + "7D 01 19  7D FF00")
    data = smaf("0032", mobile_track("807A" + MOBILE_END), late)
    assert heard(data, 510, 590) > 0.01 > heard(data, 0, 490)


def test_what_a_phone_does_not_play_of_its_own_file_is_named_and_stays_unheard():
    for_ma2 = [handy_track(1), audio_track(0, HIT)]
    result = converted(smaf("0032", *for_ma2, mobile_track()), "ma3")
    assert [d.message[:24] for d in result.diagnostics] == [
        "left out: the chunk MTR1",
        "left out: the chunk ATR0",
    ]
    result = converted(smaf("0001", audio_track(0, HIT + "00 41 19  7D FF00")), "ma2")
    assert "not on channel 1" in result.diagnostics[0].message
    assert sequence(result.data).count(hexa("01 19")) == 1
    result = converted(smaf("0032", mobile_track(), chunk(b"ATR\1", b"\0\0")), "ma3")
    assert result.ok and "a track that MA-3 does not play" in result.diagnostics[0].message


def test_a_sample_chooses_its_track():
    song = DING % ('track 2  setup "7D 01"', 'sysex "7D 02" expression 64 ding')
    header, found = track(build(song, "smaf", optimize=False), b"ATR\2")
    assert header == hexa("0000 1100 0202") and found[b"Atsu"] == hexa("FFF0 03 7D01F7")
    assert found[b"Atsq"].startswith(hexa("00 FFF0 03 7D02F7" + FULL + "00 003B40  00 01 19"))
    for target in ("ma2", "ma3", "ma5"):
        lost = " ".join(found.message for found in warnings(song, target))
        assert "audio tracks" in lost and "setup" in lost
    assert not warnings(DING % ("track 0", "ding"), "ma2")


def test_a_track_has_one_wave_type_and_each_number_once():
    song = 'sample dong "ding.wav" { track 1 number 1 %s } ' + DING % ("track 1 %s", "ding dong")
    assert track(build(song % ("rate 4000", ""), "smaf"), b"ATR\1")[0][2] == 0x10
    assert "two kinds of wave" in warning(song % ("coding pcm8", ""), "smaf").message
    assert 'taken by sample "ding"' in error(song % ("", "number 1"), "smaf").message


# Phrases


@BOTH_IMPORTS
def test_user_phrases_may_overlap(options):
    events = "".join(f"00 90 {key:02X} 64 7D  7D FF00" for key in (60, 62, 64, 65))
    seek = chunk(b"MspI", points(Pa=(0, 24), Pz=(8, 32), PA=(8, 32)))
    again = rebuilt(smaf("0032", mobile_track(events + "00" + MOBILE_END, seek)), *options)
    body, listed = sequence(again), track(again)[1][b"MspI"][16:]
    found = {}
    for at in range(0, len(listed), 12):
        start, end = (int.from_bytes(listed[i : i + 4]) for i in (at + 3, at + 7))
        found[listed[at : at + 2]] = [k for k in (60, 62, 64, 65) if k in body[start:end]]
    assert found == {b"Pa": [60, 62, 64], b"Pz": [62, 64, 65], b"PA": [62, 64, 65]}


def test_a_user_phrase_with_no_end_runs_to_the_next_mark():
    song = "part p { c mark phrase_c d mark C e }"
    # The master volume has 10 bytes, and a note with the NOP that ends its piece has 8.
    assert track(build(song, "smaf", optimize=False))[1][b"MspI"].endswith(points(Pc=(18, 26)))
    assert "phrases a to z" in warning(song).message and b"MspI" not in track(build(song))[1]
    assert "ends nothing" in warning("part p { c mark phrase_c_end d }", "smaf").message
    assert "mark phrase_c" in imported(build(song, "xf"))


def test_a_cut_takes_the_end_of_a_user_phrase_with_its_start():
    song = "part p { mark phrase_a c d mark phrase_a_end e }"
    result = smafc.compile_text(song, "smaf", from_="500ms")
    assert not result.diagnostics and b"MspI" not in track(result.data)[1]


def test_sub_sequences_leave_a_user_phrase_its_letter():
    song = """smaf { subsequences on } part p { } section x { p { c } }
        section y { p { mark phrase_a d mark phrase_a_end e } } arrange { x y x }"""
    data = build(song, "smaf", optimize=False)
    expected = points(Pa=(18, 26)) + b"SL:bcdec,"
    assert track(data)[1][b"MspI"].endswith(expected)
    assert track(rebuilt(data))[1][b"MspI"].endswith(expected)


def test_sub_sequences_leave_a_user_phrase_its_time():
    """Only the audio track tells the two sections apart."""
    song = """smaf { subsequences on } sample ding "ding.wav" { track 1 }
        part p { } part d { drums } section x { p { c1 } }
        section y { p { mark phrase_a c1 } d { ding1 } } arrange { x y }"""
    marked = smafc.compile_text(imported(build(song, "smaf")), "xf").data
    assert [ms for ms, m in timed(marked) if getattr(m, "text", "") == "Phrase_a"] == [2000]


# Channels


@BOTH_IMPORTS
def test_handy_phone_tracks_beyond_the_fourth(options):
    last_channel = "00 E9 7D  7D FF00 00000000"
    data = smaf("0001", handy_track(1), handy_track(5), handy_track(255, last_channel))
    again = rebuilt(data, *options)
    assert [note[:3] for note in handy(again)[0]] == [(0, 500, 69)] * 3
    assert [note.channel for note in handy(again)[0]] == [0, 16, 1019]
    assert len(handy(converted(data, "ma2").data)[0]) == 3


def test_a_chord_of_more_than_16_notes_opens_further_tracks():
    chord = " ".join(name + octave for octave in (",", "", "'") for name in "cdefgab")
    song = f"smaf {{ format handy }} part p {{ [{chord}] }}"
    assert sorted(note.channel for note in handy(build(song, "smaf"))[0]) == list(range(21))
    assert "21 notes sound at once" in error(song, "ma2").message


def test_a_further_handy_track_is_heard():
    data = smaf("0001", handy_track(9, "7D 29 7D  7D FF00 00000000"))
    assert heard(data, 550, 900) > 0.01 > heard(data, 0, 490)


# Contents


@pytest.mark.parametrize(
    ("fields", "target", "contents"),
    [
        ("contents_type karaoke", "ma2", "0010"),
        ("contents_type karaoke", "ma3", "0042"),
        ("contents_type karaoke  contents_class 32", "ma5", "2044"),
        ("contents_type 0x45", "ma5", "0045"),
        ("contents_type advert", "smaf", "0052"),
        ("contents_type advert  format handy", "smaf", "0020"),
        ("contents_type 0x53  contents_class 0x7F", "smaf", "7F53"),
        ("contents_type 0x54", "smaf", "0054"),
    ],
)
def test_contents_class_and_type_are_written_and_kept(fields, target, contents):
    song = f'title "Tune" smaf {{ {fields} }} part p {{ a }}'
    data = build(song, target)
    assert top(data)[b"CNTI"][:2] == hexa(contents) and not warnings(song, target)
    again = rebuilt(data, target=target)
    assert top(again)[b"CNTI"] == top(data)[b"CNTI"] and list(top(again)) == list(top(data))


@pytest.mark.parametrize(
    "fields", ["contents_type advert", "contents_type 0x33", "contents_class 1"]
)
def test_a_phone_keeps_the_contents_that_it_plays(fields):
    song = f"smaf {{ {fields} }} part p {{ a }}"
    assert "contents" in warning(song).message and build(song) == build("part p { a }")


@pytest.mark.parametrize(
    ("asked", "target", "own"),
    [(0x00, "ma3", 0x32), (0x35, "ma3", 0x32), (0x45, "ma3", 0x42), (0x45, "ma2", 0x10)],
)
def test_another_chips_type_becomes_the_phones_own_of_that_kind(asked, target, own):
    song = f"smaf {{ contents_type {asked} }} part p {{ a }}"
    result = smafc.compile_text(song, target, strict=True)
    assert top(result.data)[b"CNTI"][1] == own
    assert [diagnostic.severity for diagnostic in result.diagnostics] == ["note"]


@needs_shared
@pytest.mark.parametrize("target", ["ma2", "ma3", "ma5"])
def test_phones_take_the_karaoke_type(target):
    song = "smaf { contents_type karaoke contents_class 0x20 } part p { a }"
    Path("a.mmf").write_bytes(build(song, target))
    assert refcheck("valid", "a.mmf").returncode == 0


def test_a_type_for_another_chip_is_corrected_and_named(capsys):
    again = rebuilt(smaf("0010", mobile_track()), target="ma3")
    assert top(again)[b"CNTI"][:2] == hexa("0042")
    assert "since 10 is for another chip" in capsys.readouterr().err


def test_an_audio_track_beside_an_ma5_score_keeps_the_score_s_track():
    again = rebuilt(smaf("0034", mobile_track(number=6), audio_track(0, HIT)))
    assert list(top(again)) == [b"CNTI", b"MTR\6", b"ATR\0"] and top(again)[b"CNTI"][1] == 0x34


def test_slips_in_the_new_fields():
    assert "karaoke" in error("smaf { contents_type karoke } part p { a }").hint
    assert "0x20" in error("smaf { contents_class 0x100 } part p { a }").hint
    assert "format handy" in warning("smaf { contents_type 1 } part p { a }", "smaf").hint
    assert "0 to 255" in error(DING % ("track 256", "ding")).message
    assert smafc.compile_text("part phrase_a { a } part track { a }").ok


def test_a_songs_own_controller_cannot_choose_another_wave():
    song = 'sample low "ding.wav" { number 40 }' + DING % ("number 57", "%s low ding")
    own = song % "control 119 17"
    assert "control 119 17" in warning(own, "smaf").message
    assert build(own, "smaf") == build(song % "", "smaf")
    harmless = DING % ("number 40", "control 119 17 ding")
    assert (0, hexa("B9 77 11")) in mobile(build(harmless, "smaf"))[1]


@pytest.mark.parametrize("target", ["ma2", "smaf"])
@pytest.mark.parametrize("arrival", ["start", "mark A"])
def test_an_audio_tracks_volume_is_sent_again_where_a_player_arrives(arrival, target):
    def volumes(last):
        data = build(DING % ("track 0", f"ding {arrival} ding {last} ding"), target)
        return track(data, b"ATR\0")[1][b"Atsq"].count(hexa("00377F"))

    assert (volumes(""), volumes("volume 40")) == (1, 2)


def test_inspect_names_a_waves_audio_track(capsys):
    Path("in.mmf").write_bytes(build(DING % ("track 3  number 2", "ding"), "smaf"))
    assert main(["inspect", "in.mmf"]) == 0
    assert "wave 2 of audio track 3: adpcm" in capsys.readouterr().out


@pytest.mark.parametrize("notes", ["ding kick ding", "kick ding"])
def test_a_sample_in_an_audio_track_selects_no_bank_in_the_score(notes):
    data = build(DING % ("track 1", notes), "smaf")
    assert not [event for _, event in mobile(data)[1] if event[:2] == hexa("B9 00")]
    assert rebuilt(data) == data


def test_one_sample_has_no_other_rate_to_differ_from():
    assert "9000 Hz" in warning(DING % ("rate 9000", "ding"), "ma2").message


@pytest.mark.parametrize(
    ("notes", "name"),
    [
        ("mark phrase_a c\nmark phrase_a d", "phrase_a"),
        ("mark phrase_a c mark phrase_a_end d\nmark phrase_a_end e", "phrase_a_end"),
        ("mark phrase_a_end c mark phrase_a d mark phrase_a_end e", "phrase_a_end"),
    ],
)
def test_a_user_phrase_is_one_stretch(notes, name):
    found = warning(f"part p {{ {notes} }}", "smaf")
    assert found.message.endswith(f"more than one mark {name}")
    assert found.line == len(notes.splitlines())


def test_a_user_phrase_may_be_played_again():
    assert not warnings("part p { repeat 2 { mark phrase_a c mark phrase_a_end d } }", "smaf")


def test_a_user_phrase_under_the_specifications_name():
    assert error("part p { mark Pq c }").hint == "write mark phrase_q"
