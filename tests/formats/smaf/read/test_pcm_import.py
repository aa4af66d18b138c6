"""PCM voices through text and back, from files that are put together by hand."""

import json
from pathlib import Path

import pytest
import soundfile

import smafc
from pcm_files import pcm_voices, setup_messages
from smafc.cli import main
from support import SHARED, build, hexa, needs_shared, reference

FILTER = bytes(range(0xF0, 0xF0 - 27, -1)).hex()
PLAIN = "78 00 00 F0 F0 00 00"
MUSIC = """part p { bank 124 1 instrument 1 c d }
    part q { drums bank 125 0 instrument 2 kick instrument 3 kick snare }"""


def voice(place, wave, rate=8000, loop=4, end=8, middle=PLAIN, kind="01"):
    return f"01 {place} {kind} {rate:04X} {middle} 0000 {loop:04X} {end:04X} {wave}"


def file_of(*messages):
    setup = " ".join(f'setup "F0 43 79 07 7F {message} F7"' for message in messages)
    Path("in.mmf").write_bytes(build(f"smaf {{ {setup} }} {MUSIC}", "ma5"))
    return Path("in.mmf").read_bytes()


def odd_file():
    return file_of(
        "03 05 03 01 82 F7 44 95",  # before its voices, of odd length and of the wrong type
        voice("7C 01 00 00", "05", end=10),
        voice("7C 01 00 00", "81"),
        voice("7C 02 05 00", "05", rate=12345, loop=8),
        voice("7C 02 06 00", "09", end=5, middle="00 83 5A 21 43 FC 64"),
        voice("7C 02 07 00", "09", end=5, middle="7E 3E 05 00 00 03 88"),
        voice("7C 02 08 00", "0A", rate=0, loop=0, end=0, kind=f"03 {FILTER}"),
        voice("7C 02 09 00", "33"),
        voice("7C 02 0A 00", "89"),
        voice("7C 02 0B 00", "05", rate=50000),
        voice("7D 00 01 24", "80", loop=937, end=937),
        voice("7D 00 02 24", "05", loop=8),
        voice("7D 00 03 24", "86", rate=500),
        voice("7D 00 03 05", "82"),
        "03 09 00 80 FF 00 7F 01",
        "03 0A 00 77",
        "03 0B 00 11 22",
    )


def without_wave_numbers(data):
    return {
        at: found._replace(body=found.body[:15] + bytes([max(found.body[15], 0x7F)]))
        for at, found in pcm_voices(data).items()
    }


def rebuilt(source, target, *flags):
    assert main(["import", str(source), "-o", "out.song", "--force", *flags]) == 0
    return smafc.compile_file("out.song", target).data


@pytest.mark.parametrize("flags", [[], ["--tidy"]])
def test_every_voice_comes_back(flags, capsys):
    original = without_wave_numbers(odd_file())
    assert (
        without_wave_numbers(rebuilt("in.mmf", "ma5", *flags)) == original and len(original) == 12
    )
    assert "setup" not in Path("out.song").read_text()
    said = capsys.readouterr().err
    assert "second definition" in said and "waves that no voice uses" in said


def test_conversion_between_the_chips_loses_only_the_filter():
    original = without_wave_numbers(odd_file())
    result = smafc.compile_file("in.mmf", "ma3")
    assert any("filter" in each.message for each in result.diagnostics)
    Path("ma3.mmf").write_bytes(result.data)
    expected = {at: found._replace(filter=b"") for at, found in original.items()}
    assert without_wave_numbers(result.data) == expected
    assert without_wave_numbers(smafc.compile_file("ma3.mmf", "ma5").data) == expected


def test_a_wave_is_an_ordinary_file_that_can_be_edited():
    file_of(
        voice("7C 01 00 00", "00", end=4, middle="78 03 00 F0 F0 00 00"), "03 00 03 40 C0 00 20"
    )
    rebuilt("in.mmf", "ma5")
    levels, rate = soundfile.read("out.pcm1.wav")
    assert (list(levels), rate) == ([0.5, -0.5, 0, 0.25], 8000)
    soundfile.write("out.pcm1.wav", levels / 2, rate, "PCM_16")
    (edited,) = pcm_voices(smafc.compile_file("out.song", "ma5").data).values()
    assert edited.wave == hexa("20 E0 00 10")


def test_an_unknown_mode_stays_a_message_with_its_wave():
    unknown = voice("7C 01 00 00", "00", middle="78 01 00 F0 F0 00 00")
    data = file_of(
        unknown, "03 00 01 11 22 33 44", voice("7C 01 01 00", "01"), "03 01 00 55 66 77 00"
    )
    assert without_wave_numbers(rebuilt("in.mmf", "ma5")) == without_wave_numbers(data)
    assert Path("out.song").read_text().count("setup") == 2


def test_an_fm_voice_keeps_its_filter():
    message = f"01 7C 01 00 00 02 {FILTER} 00 79 00" + " 00 80 F0 00 00 10 00" * 2
    file_of(message)
    assert list(setup_messages(rebuilt("in.mmf", "ma5"))) == [hexa(f"43 79 07 7F {message}")]
    assert "setup" not in Path("out.song").read_text()


def test_a_conversion_gives_up_what_does_not_fit():
    file_of(voice("7C 01 01 00", "00"), voice("7C 01 00 00", "00"), "03 00 00" + " 11" * 5000)
    result = smafc.compile_file("in.mmf", "ma3")
    assert list(pcm_voices(result.data)) == ["7c 01 00 00"]
    assert any("stand in for" in each.message for each in result.diagnostics)


def test_a_wave_that_is_read_in_three_codings_takes_its_room_once():
    modes = [
        voice(f"7C 01 0{mode} 00", "00", middle=f"78 0{mode} 00 F0 F0 00 00") for mode in "023"
    ]
    data = file_of(*modes, "03 00 00" + " 91" * (8192 - 3 * 14))
    assert pcm_voices(rebuilt("in.mmf", "ma5")) == pcm_voices(data)


def test_a_voice_shares_its_wave_with_one_that_stays_a_message():
    data = file_of(voice("7C 01 00 00", "07"), voice("7C 20 00 00", "07"), "03 07 00" + "91" * 8000)
    assert pcm_voices(rebuilt("in.mmf", "ma5")) == pcm_voices(data)


def test_a_second_wave_of_one_number_is_named(capsys):
    file_of(voice("7C 01 00 00", "00"), "03 00 00 11 22 33 44", "03 00 00 55 66 77 00")
    (found,) = pcm_voices(rebuilt("in.mmf", "ma5")).values()
    assert found.wave == hexa("11 22 33 44")
    assert "second definition of a PCM wave" in capsys.readouterr().err


def test_inspect_lists_them(capsys):
    file_of(voice("7C 01 00 00", "00"), voice("7D 00 01 24", "81"), "03 00 00 11 22 33 44")
    assert main(["inspect", "in.mmf", "--json"]) == 0
    found = json.loads(capsys.readouterr().out)["pcm_voices"]
    assert [(each["wave"], each["rate"], each["loop"], each["end"]) for each in found] == [
        ("8 samples of adpcm", 8000, 4, 8),
        ("ROM snare", 8000, 4, 8),
    ]
    assert main(["inspect", "in.mmf"]) == 0
    assert "ROM snare, 8000 Hz, loop 4, end 8" in capsys.readouterr().out


@needs_shared
@pytest.mark.parametrize("target", ["ma3", "ma5"])
def test_real_files(target):
    paths = sorted((SHARED / "corpus" / target).glob("*.mmf"), key=lambda path: path.stat().st_size)
    with_voices = [path for path in paths if pcm_voices(path.read_bytes())]
    for path in with_voices[:4]:
        voices = reference(path.read_bytes())["info"]["pcm_voices"]
        assert reference(rebuilt(path, target))["info"]["pcm_voices"] == voices
