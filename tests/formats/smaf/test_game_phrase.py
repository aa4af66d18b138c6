"""SMAF/Phrase. The expected bytes are worked out from its layout, at 20 ms a tick."""

import random
from pathlib import Path

import pytest

import smafc
from random_phrases import chunk, crowded_phrase, devo, exvo, mmmg, phrase, random_phrase, raw, smaf
from smafc.cli import main
from smafc.pipeline.inspecting import summary
from smafc.source.diagnostics import Fault, Report
from support import (
    SHARED,
    build,
    chunks,
    error,
    hexa,
    midi_notes,
    needs_shared,
    refcheck,
    timed,
    top,
    warning,
)

A4 = "00 29 19  19 FF 00"  # for 500 ms
# Block 4 and number 580 (0x244) are 439.9 Hz, and number 600 (0x258) is 455 Hz.
A_440 = raw(0xC0, 0x32) + "00" + raw(0xB0, 0x44)
KEY_OFF = raw(0xC0, 0) + "00" + raw(0xB0, 0)
SINE = "voice v {{ operator {{ level 63  {} }} operator {{ }} }} part p {{ instrument v  a4 }}"


def inner(data, name):
    return chunks(top(data)[b"MMMG"][2:])[name]


def sequence(music):
    return inner(build(f"part p {{ velocity 127  {music} }}", "phrase"), b"SEQU")


def imported(data, *options):
    Path("in.spf").write_bytes(data)
    assert main(["import", "in.spf", "-o", "in.song", "--force", *options]) == 0
    return Path("in.song").read_text("utf-8")


def rebuilt(data, *options):
    return smafc.compile_text(imported(data, *options), "phrase").data


def inspected(data):
    Path("in.spf").write_bytes(data)
    return summary(Path("in.spf"), Report())


def test_a_piano_a_for_half_a_second():
    assert build("part p { velocity 127  a4 }", "phrase") == hexa(
        "4D4D4D44 00000038  434E5449 00000005 00 F0 01 F8 00"
        "4D4D4D47 00000021  01 14  564F4943 00000009  4445564F 00000001 00"
        "53455155 00000006  00 29 19  19 FF 00  F339"
    )


EVENTS = {
    "a4 r": "00 29 19  32 FF 00",
    "a4(v80)": "00 00 06" + A4,  # 100 * 80 / 127 is 63, which has a short form
    "volume 127  expression 64  a4": "00 00 3B 40" + A4,
    "volume 0  a4": "00 00 01" + A4,
    "pan 10  a4": "00 00 3A 0A" + A4,
    "modulation 1  a4": "00 00 22" + A4,
    "modulation 127  a4": "00 00 2E" + A4,
    "bend_range 12  bend +6st  a4": "00 FF F0 06 43 04 02 00 0C F7  00 00 34 60" + A4,
    "a4 instrument flute  a": "00 29 19  19 00 30 01" + A4,
    "octave 9  g4": "00 00 32 04  00 37 19  19 FF 00",
    "octave -1  c4": "00 00 32 84  00 0C 19  19 FF 00",
    "channel 4  a4": "00 E9 19  19 FF 00",
    "channel 12  a4": A4,
    "[a b]4": "00 29 19  00 6B 19  19 FF 00",
    "slur { a4 b }": "00 29 1A  19 2B 19  19 FF 00",
    "gate 50  slur { a4 a }": "00 29 19  19 29 0D  19 FF 00",
    "slur { a4(.) b }": "00 29 0D  19 2B 19  19 FF 00",
    "a4(slur) a": "00 29 1A  19 29 19  19 FF 00",
    "a4(slur) r": "00 29 19  32 FF 00",
    "slur { [e a]4 [b f] }": "00 24 1A  00 69 1A  19 25 19  00 6B 19  19 FF 00",
    "control 126 1  gate 200  a4 gate 100  b": "00 29 19  19 2B 19  19 FF 00",
    "a4 event 3": "00 29 19  19 FF 13",
    "c4 start a stop c": A4,
    "sweep { 4:580 for 100ms  4:600 } a4": f"00 29 19  00 {A_440} 05 {raw(0xB0, 0x58)} 14 FF 00",
    "sweep { 440Hz } a4": f"00 29 19  00 {A_440} 19 FF 00",
    "sweep { to 1760Hz over 40ms } a4": (
        f"00 29 19  01 {raw(0xC0, 0x36)} 00 {raw(0xB0, 0x44)} 01 {raw(0xC0, 0x3A)} 17 FF 00"
    ),
    "transpose 12 { sweep { 220Hz } a,4 }": f"00 29 19  00 {A_440} 19 FF 00",
    "sweep { release } a4(0ms)": f"00 29 01  00 {KEY_OFF} 19 FF 00",
    "sweep { release 440Hz } a4(0ms)": f"00 29 01  00 {A_440} 00 {raw(0xC0, 0x12)} 19 FF 00",
    "c4(0ms) a": "19 29 19  19 FF 00",
    "a4(1s) control 120 0 r4": "00 29 19  32 FF 00",
    "control 123 0  a4(1s) control 123 0 r4": "00 29 19  32 FF 00",
    "volume 9 event 1 c4 volume 100 start a stop c event 2": A4,
    "sweep { release 440Hz } a4 r": f"00 29 19  19 {A_440} 00 {raw(0xC0, 0x12)} 19 FF 00",
}


@pytest.mark.parametrize("music", EVENTS)
def test_events(music):
    assert sequence(music) == hexa(EVENTS[music])


@pytest.mark.parametrize("music", EVENTS)
def test_import_gives_the_same_bytes_back(music):
    data = build(f"part p {{ velocity 127  {music} }}", "phrase")
    assert rebuilt(data) == data


@pytest.mark.parametrize("options", [["--tidy"], ["--quantize"]])
def test_slurs_sweeps_and_events_survive_a_tidier_import(options):
    music = "slur { a4 b } sweep { 440Hz to 500Hz over 100ms } a2 event 3 a1"
    data = build(f"part p {{ velocity 127  {music} }}", "phrase")
    assert inner(rebuilt(data, *options), b"SEQU") == inner(data, b"SEQU")


def test_quick_notes_that_are_quantised_into_chords_still_build():
    run = "".join(f"01 {0x21 + step:02X} 01" for step in range(12))
    assert inner(rebuilt(phrase(run + "19 FF 00"), "--quantize", "--grid", "8"), b"SEQU")


def test_notes_never_overlap_by_rounding():
    result = smafc.compile_text(
        "tempo 777 part p { velocity 127 repeat 9 { a32 b c64 } }", "phrase"
    )
    data = inner(result.data, b"SEQU")[:-3]
    waits, pitches, gates = data[::3], data[1::3], data[2::3]
    assert max(pitches) < 0x40  # on the first channel
    assert all(gate <= wait for gate, wait in zip(gates, waits[1:], strict=False))
    assert "within 20 ms" in result.diagnostics[0].message


def test_a_long_rest_is_split():
    assert sequence("r1*170 a4").startswith(hexa("FF 7F FF 00  82 69 29 19"))  # 16,511 and 489


@pytest.mark.parametrize(
    ("field", "message"),
    [
        ("", "43 03 00 00 00  00 01  14 80 F0 FC 00  14 80 F0 00 00"),
        ("detune 1", "43 04 01  79 00  00 80 F0 FC 00 11 00  00 80 F0 00 00 10 00"),
    ],
)
def test_an_fm_voice_takes_the_shorter_form_that_holds_it(field, message):
    data = build(SINE.format(field), "phrase")
    assert inner(data, b"VOIC") == exvo(hexa(message))
    assert rebuilt(data) == data


def test_a_voice_s_bank_is_its_number():
    data = build(SINE.format("").replace("v {", "v { bank 1"), "phrase")
    assert list(chunks(inner(data, b"VOIC"))) == [b"DEVO", b"EXVO"]
    assert hexa("00 30 01") in inner(data, b"SEQU")


def test_a_pcm_voice_is_reported_and_its_stand_in_plays():
    song = "voice v { rom tom  like 12 } part p { instrument v  a4 }"
    assert "PCM voices" in str(warning(song, "phrase"))
    assert inner(build(song, "phrase"), b"VOIC") == devo(11)


def test_credits_are_options():
    data = build('title "Hop" part p { a4 }', "phrase")
    assert top(data)[b"CNTI"] == hexa("00 F0 01 F8 00") + b"ST:Hop,"


FIVE_VOICES = " ".join(f"instrument {number} c" for number in (1, 2, 3, 4, 5))


@pytest.mark.parametrize(
    ("music", "message"),
    [
        ("[c d e f g]", "5 notes sound at once"),
        (FIVE_VOICES, "one more than the 4 voices"),
        ("c(331s)", "a phrase holds 330 s"),
        ("drums kick", "nothing is left to play"),
        ("drums sweep { 440Hz } kick", "a drum has no pitch"),
        ("sweep { 440Hz } r c", "no note follows"),
        ("sweep { 440Hz } sweep { 440Hz } c", "already has a sweep"),
        ("sweep { } c", "has no pitch"),
        ("sweep { 440 } c", "is not the pitch"),
        ("sweep { 9000Hz } c", "from 0 to 6206"),
        ("sweep { 8:100 } c", "a block"),
        ("sweep { to 440Hz } c", 'needs "over"'),
        ("sweep { to 440Hz over 4 } c", "not a time in seconds"),
        ("sweep { 440Hz for } c", "lacks its value"),
    ],
)
def test_errors(music, message):
    assert message in str(error(f"part p {{ {music} }}", "phrase"))


def test_a_sweep_that_outlasts_its_note_is_reported():
    song = "part p { sweep { to 880Hz over 1s } a4 }"
    assert "lasts 1,000 ms, but its note ends after 500" in str(warning(song, "phrase"))


def test_a_sweep_that_is_transposed_too_high_is_reported():
    song = "part p { transpose 12 { sweep { 4000Hz } a4 } }"
    assert "a sweep above 6206 Hz" in str(warning(song, "phrase"))


def test_a_bent_sweep_may_go_above_the_chip_s_range():
    song = "part p { octave 7  transpose 12 { sweep { 7:580 for 100ms 7:773 } a4 } }"
    bends = [m.pitch for _, m in timed(build(song, "xf")) if m.type == "pitchwheel"]
    assert bends == pytest.approx([0, 8192 * 5 / 24], abs=16)  # 773 is a fourth above 580


def test_two_sweeps_on_one_key_take_a_channel_each():
    part = "{ channel 1  velocity 127  sweep { 440Hz } a4 }"
    events = inner(build(f"part p {part} part q {part}", "phrase"), b"SEQU")
    assert hexa(raw(0xC0, 0x32)) in events and hexa(raw(0xC1, 0x32)) in events


def test_an_event_after_the_end_is_reported():
    assert "after the end" in str(warning("part p { a4 event 1 after 5s }", "phrase"))


def test_midi_names_the_events_that_it_loses():
    assert "cannot carry events" in str(warning("part p { event 1 a4 }", "xf"))


def test_sweep_is_still_a_name():
    song = "drum sweep 40 part sweep { drums } section s { sweep { sweep { sweep } } }"
    assert len(midi_notes(build(song, "xf"))) == 2


def test_a_converted_file_is_adapted():
    song = f"part p {{ {FIVE_VOICES} [c d e f g] }} part q {{ drums kick }}"
    Path("a.mid").write_bytes(build(song, "xf"))
    result = smafc.compile_file("a.mid", "phrase")
    assert inner(result.data, b"VOIC").count(b"DEVO") == 4
    said = " ".join(found.message for found in result.diagnostics)
    assert "drums" in said and "no more than 4 notes" in said and "needs 5 voices" in said


def test_raw_pitch_alone_converts_to_a_bent_note():
    data = phrase(f"00 {A_440} 05 {raw(0xC0, 0x36)} 05 {raw(0xC0, 0x16)} 05 FF 00")
    Path("a.spf").write_bytes(data)
    converted = smafc.compile_file("a.spf", "xf").data
    assert [note.key for note in midi_notes(converted)] == [69]
    bends = [message.pitch for _, message in timed(converted) if message.type == "pitchwheel"]
    assert bends == pytest.approx([0, 4096], abs=8)  # an octave is half of 24 semitones


def test_a_cut_starts_a_sweep_where_it_has_got_to():
    song = "part p { velocity 127  sweep { 220Hz for 200ms  440Hz } a2 }"
    data = smafc.compile_text(song, "phrase", from_="0.5s").data
    assert inner(data, b"SEQU") == hexa(f"00 29 19  00 {A_440} 19 FF 00")


@pytest.mark.parametrize(
    ("written", "read_as"),
    [
        ("00 00 32 01  00 00 32 09" + A4, A4),  # A bad shift is none.
        ("00 2B 00" + A4, A4),
        ("00 00 33 40  00 00 37 40  00 00 15  00 FF F0 02 43 F7" + A4, A4),
        ("00 00 30 03" + A4, A4),  # A missing voice is a piano.
        ("00 29 7F  19 FF 00", A4),
        ("00 29 7F  05 2B 05  14 FF 00", "00 29 06  05 2B 05  14 FF 00"),
        (f"00 {raw(0xB0, 0x44)} 00" + A4[2:], A4),  # Half a pitch does nothing.
        (f"00 29 19  05 {raw(0xB0, 0)} 00 {raw(0xC0, 0)} 14 FF 00", "00 29 05  19 FF 00"),
        (f"00 {A_440} 19 FF 00", f"00 29 19  00 {A_440} 19 FF 00"),
        # Only a running gate slurs, and not into a note that is released at once.
        (f"00 {A_440} 05 2B 14  14 FF 00", f"00 29 05  00 {A_440} 05 2B 14  14 FF 00"),
        (
            f"00 29 7F  05 2B 05  00 {KEY_OFF} 14 FF 00",
            f"00 29 05  05 2B 01  00 {KEY_OFF} 14 FF 00",
        ),
        ("19 FF 12  19 FF 00", "19 FF 12  19 FF 00"),
    ],
)
def test_reading(written, read_as):
    assert inner(rebuilt(phrase(written)), b"SEQU") == hexa(read_as)


PIANO = mmmg(hexa(A4), devo(0))


@pytest.mark.parametrize(
    ("data", "heading", "text"),
    [
        (smaf(PIANO, hexa("01 F0 01 F8 00")), "objections", "class and type"),
        (smaf(PIANO, hexa("00 32 01 F8 00")), "objections", "class and type"),
        (smaf(mmmg(hexa(A4), head=b"\2\x14")), "objections", "version is 2"),
        (smaf(mmmg(hexa(A4), head=b"\1\x0a")), "objections", "time base is 10 ms"),
        (smaf(PIANO)[:-2] + b"??", "objections", "CRC is wrong"),
        (smaf(PIANO) + b"\0", "objections", "bytes follow the CRC"),
        (phrase(A4 + "00 00 00 00"), "objections", "end marker"),
        (phrase("00 29 01  01 FF 00"), "objections", "less than 40 ms"),
        (smaf(PIANO + PIANO), "not_understood", "every MMMG but the first"),
        (smaf(chunk(b"MORE", b"") + PIANO), "not_understood", "MORE"),
        (phrase(A4, devo(0) * 5), "not_understood", "after the first 4"),
        (phrase(A4, exvo(b"\x43\x09")), "not_understood", "form is unknown"),
    ],
)
def test_faults_are_named(data, heading, text):
    found = inspected(data)
    assert (found["format"], found["parts"][0]["notes"]) == ("SMAF/Phrase", 1)
    assert text in " ".join(found[heading])


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (smaf(b""), "no chunk MMMG"),
        (smaf(chunk(b"MMMG", b"\1\x14")), "has no SEQU"),
        (phrase("00 29"), "SEQU is cut short"),
    ],
)
def test_refusals(data, message):
    with pytest.raises(Fault) as refusal:
        inspected(data)
    assert message in refusal.value.message


def test_the_suffix_chooses_the_target_and_import_names_it():
    Path("a.song").write_text("part p { velocity 127  a4 }")
    assert main(["build", "a.song", "-o", "a.spf"]) == 0
    assert Path("a.spf").read_bytes() == phrase(A4)
    assert "-t phrase" in imported(phrase(A4))


def assert_sounds_the_same(data):
    Path("out.spf").write_bytes(rebuilt(data))
    assert refcheck("same", "in.spf", "out.spf", "--ms", 0).stdout.strip() == "0 differences"


@needs_shared
@pytest.mark.parametrize("seed", range(10))
def test_random_phrases_go_through_text(seed):
    assert_sounds_the_same(random_phrase(random.Random(seed)))


@needs_shared
@pytest.mark.parametrize("seed", range(5))
def test_sounds_that_start_and_end_in_one_tick_go_through_text(seed):
    assert_sounds_the_same(crowded_phrase(random.Random(seed)))


@needs_shared
def test_real_phrases_go_through_text_and_do_not_grow():
    for path in sorted((SHARED / "corpus/phrase").iterdir()):
        assert_sounds_the_same(path.read_bytes())
        assert Path("out.spf").stat().st_size <= path.stat().st_size, path
