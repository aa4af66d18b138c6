"""Vietnamese: the codec, and its use in XF and SMAF."""

import shutil
import subprocess
from pathlib import Path
from unicodedata import normalize

import pytest

import smafc
from foreign_files import converted, imported, smf
from support import build, chunks, error, graphics, hexa, texts, top

TONES = ["", *"\u0300\u0309\u0303\u0301\u0323"]
SMALL = " ".join(normalize("NFC", vowel + tone) for vowel in "aăâeêioôơuưy" for tone in TONES)
ALPHABET = f"{SMALL} đ {SMALL.upper()} Đ"
SONG = 'part v { c d e } lyrics v { "Việt đẹp Ừ" }'


def iconv(data):
    if not shutil.which("iconv"):
        pytest.skip("iconv is absent")
    done = subprocess.run(
        ["iconv", "-f", "TCVN5712-1", "-t", "UTF-8"], input=data, capture_output=True
    )
    if done.returncode:
        pytest.skip("this iconv lacks TCVN 5712")
    return done.stdout.decode()


@pytest.mark.parametrize("form", ["NFC", "NFD"])
def test_every_letter_is_written_without_control_codes(form):
    data = normalize(form, ALPHABET).encode("tcvn")
    assert min(data) == ord(" ")
    assert data.decode("tcvn") == ALPHABET == iconv(data)


def test_every_code_is_read_as_iconv_reads_it():
    data = b" ".join(bytes([code]) for code in range(256))
    assert data.decode("tcvn") == iconv(data)


@pytest.mark.parametrize("form", ["NFC", "NFD"])
def test_xf_chooses_vietnamese_where_no_other_set_will_do(form):
    text = normalize(form, 'title "Đất nước" ' + SONG)
    data = build(text, "xf")
    assert b"$Lyrc:1:0:VN" in data and b"XFln:VN:\xa7\xcat n\xad\xedc:" in data
    assert b"\xff\x03\x08Dat nuoc" in data
    assert all(word in data for word in (b"<Vi\xd6t ", b"\xae\xd1p ", b"\xa6\xb0"))
    assert "Việt đẹp Ừ" in imported(data)
    assert build(imported(data), "xf") == data == converted(data).data
    assert "Việt".encode() in converted(data, "kar").data


def test_a_title_alone_may_be_vietnamese():
    data = build('title "Đất" part v { c }', "xf")
    assert b"XFln:VN:\xa7\xcat:" in data
    assert build(imported(data), "xf") == data


def test_songs_that_had_another_set_keep_it():
    assert texts("charset UTF8 " + SONG, "cue_marker") == [(0, "$Lyrc:1:0:L1")]
    assert b"XFln:L1:Dat:" in build('title "Đất" ascii "Dat" part v { c }', "xf")
    assert b"Dch\x23" in build('title "Đất" part v { c }')
    assert "UTF8" in error(SONG, "smf").hint


def test_a_letter_that_vietnamese_lacks():
    found = error('charset VN part v { c } lyrics v { "đña" }', "xf")
    assert "Vietnamese" in found.message and "U+00F1" in found.message


@pytest.mark.parametrize("word", [b"\x01t n\xad\xedc", "Út nước".encode()])
def test_other_peoples_files(word):
    header = b"$Lyrc:1:0:VN"
    events = f"00 FF07 0C {header.hex()}  00 FF05 {len(word):02X} {word.hex()}"
    assert "Út\\ nước" in imported(smf(events + " 00 903C40 60 3C00 00 FF2F00"))


def test_a_file_that_does_not_say_so():
    data = smf("00 FF05 04 5669D674  00 903C40 60 3C00 00 FF2F00")
    assert "Việt" in imported(data, "--encoding", "tcvn")


@pytest.mark.parametrize("name", ["VN", "TCVN"])
def test_smaf_tags(name):
    text = f'smaf {{ encoding {name} }} title "Đất, Ý" part v {{ c }}'
    mobile, handy = build(text, "ma3"), build(text, "ma2")
    assert chunks(top(mobile)[b"OPDA"]) == {b"Dch\6": b"ST\0\7\xa7\xcat, Y\xb3"}
    assert top(handy)[b"CNTI"] == hexa("00 01 06 F8 00") + b"ST:\xa7\xcat\\, Y\xb3,"
    assert build(imported(mobile), "ma3") == mobile and build(imported(handy), "ma2") == handy


def test_text_on_a_phones_screen():
    data = build('screen 120x120 { encoding VN } part v { show text "Việt" for 1s c1 }')
    header, _, (shown,) = graphics(data)
    assert header[2] == 6 and any(b"Vi\xd6t" in block for block in shown.blocks.values())
    assert '"Việt"' in imported(data)
    assert build(imported(data)) == data


@pytest.mark.parametrize("words", ["Ước mơ Ở", "la la la"])
def test_dense_accents_are_not_taken_for_another_encoding(words):
    song = f'charset VN  part v {{ marker "Đường ơi" c d e }} lyrics v {{ "{words}" }}'
    Path("in.mid").write_bytes(build(song, "xf"))
    result = smafc.compile_file("in.mid", "xf", strict=True)
    assert result.data == build(song, "xf")
