"""A change of character set in mid-song."""

import pytest

from foreign_files import converted, imported, smf
from support import build, error, errors, messages, texts, warning

PLAIN = "xf { dialect plain } "
SONG = 'part v { c d e f } lyrics v { "été" charset JP "表" "ソ" charset L1 "où" }'


def events(text):
    """The time and the bytes of each lyric event."""
    return [(ms, message.text.encode("latin-1")) for ms, message in messages(text, "lyrics")]


def test_karaoke_messages_repeat_their_header():
    text = "xf { lyric_offset 8 } " + SONG
    headers = [(0, "$Lyrc:1:240:L1"), (500, "$Lyrc:1:240:JP"), (1500, "$Lyrc:1:240:L1")]
    assert texts(text, "cue_marker") == headers
    words = [b"<\xe9t\xe9/", b"\x95\x5c/", b"\x83\x5c/", b"o\xf9"]
    assert [data for _, data in events(text)] == words


def test_plain_lyrics_have_tags():
    assert [event for event in events(PLAIN + SONG) if event[1] != b"\r"] == [
        (0, b"{@LATIN}"),
        (0, b"\xe9t\xe9 "),
        (500, b"{@JP}"),
        (500, b"\x95\x5c"),
        (1000, b"\x83\x5c"),
        (1500, b"{@LATIN}"),
        (1500, b"o\xf9 "),
    ]


@pytest.mark.parametrize(
    "text",
    [
        SONG,
        PLAIN + SONG,
        PLAIN + 'title "Été" ' + SONG,
        "xf { placement chunks } " + SONG,
        'part v { c d } lyrics v { charset JP "あ" charset L1 "é" }',
        'part v { c marker "é" d } lyrics v { charset JP "あ" "い" }',
        PLAIN + 'part v { c d } lyrics v { "la" charset JP "あ" }',
        """part v { c d e f g a } lyrics v {
            charset KR "한" charset HZ "们" charset B5 "們" charset CY "да" charset VN "đẹp"
            charset KR "글" }""",
    ],
)
def test_it_comes_back(text):
    data = build(text, "xf")
    assert build(imported(data), "xf") == data
    assert texts(imported(data, "--tidy"), "cue_marker") == texts(text, "cue_marker")
    assert "XFKM" in str(data) or converted(data).data == data


def test_it_lasts_into_later_sections():
    text = """part v { } arrange { a b b }
        section a { v { c1 } lyrics v { "é" charset JP } }
        section b { v { c1 } lyrics v { "あ" } }"""
    assert texts(text, "cue_marker") == [(0, "$Lyrc:1:0:L1"), (2000, "$Lyrc:1:0:JP")]


@pytest.mark.parametrize("target", ["smf", "kar"])
def test_other_midi_files_have_one_set(target):
    assert "UTF8" in warning(SONG, target).hint
    assert all(word.encode() in build(SONG, target) for word in ("été", "表", "où"))


def sung(*words):
    lyrics = (f"00 FF05 {len(word):02X} {word.hex()} 00 903C40 60 3C00 " for word in words)
    return smf("".join(lyrics) + "00 FF2F00")


def test_a_tag_may_open_a_syllable_and_latin_needs_none():
    text = imported(sung(b"\xe9t\xe9\r", b"{@Jp}\x82\xa0\r", b"{@latin}o\xf9"))
    assert 'charset L1 "été" charset JP "あ" charset L1 "où"' in " ".join(text.split())


def test_a_tag_that_comes_late_still_speaks_for_japanese_words():
    text = imported(sung("さくらさくら\r".encode("cp932"), b"{@JP}\x82\xa0"))
    assert "さ" in text and "charset L1" not in text


def test_a_tag_may_open_a_title():
    assert 'title "あ"' in imported(sung(b"{@JP}{#Title=\x82\xa0}", b"\x82\xa2"))


def test_words_beyond_their_declared_set_still_build():
    assert build(imported(sung(b"{@JP}\x82\xa0\r", b"{@LATIN}c\x9cur")), "xf").count(b"coeur") == 1


def test_a_change_within_a_line_breaks_it():
    result = converted(sung(b"{@LATIN}\xe9 ", b"{@JP}\x82\xa0\r", b"{@LATIN}a\r"))
    assert "broken in two" in result.diagnostics[0].message
    assert b"\xe9/" in result.data and b"\x82\xa0/" in result.data


@pytest.mark.parametrize(
    ("options", "words", "said"),
    [
        ("", '"a" charset "b"', "needs the name"),
        ("", '"a" charset SJIS "b"', "unknown character set"),
        ("", '"a" charset UTF8 "b"', "whole song"),
        ("", '"a" charset CY "é"', "U+00E9"),
        ("", '"a" charset JP continue "あ"', "middle of a line"),
        (PLAIN, '"a" charset CY "да"', "no tag"),
    ],
)
def test_slips(options, words, said):
    assert said in error(f"{options} part v {{ c d }} lyrics v {{ {words} }}", "xf").message


def test_words_that_no_set_holds_get_one_error():
    assert len(errors('part v { c d e } lyrics v { "łódź żół-ć" }', "xf")) == 1
    assert "charset JP" in error('part v { c d e } lyrics v { "한 글" "é" }', "xf").hint


def test_two_languages_are_told_to_change_the_set():
    song = 'part v { c d e f } lyrics v { "Frè-re" "ねむ" }'
    assert "change the set between lines" in error(song, "xf").hint
