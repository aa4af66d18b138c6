"""LRC, ASS, SRT and UltraStar, through other people's readers. A quarter note lasts 500 ms."""

import re
from pathlib import Path

import pylrc
import pysubs2
import pytest
import srt
from ultrastarparser.song import Song

import smafc
from support import build

SONG = """title "Star" performer "Ann"
part tune { gate 100%  r1 | c4 d e f | r2 g4 a | }
lyrics tune { "Twin-kle star _" "How now" }
"""
DUET = """part her { gate 100%  r1 e4 f g2 c'1 }
part him { gate 100%  r1 r2 c4 d c1 }
lyrics her { female "Are you there" mixed "Yes" }
lyrics him { male "I am" mixed "Yes" }
"""
RUBY = 'part p { gate 100% r1 c4 d e } lyrics p { "月[つ-き]が" }'
SHEET = """<score-partwise><part-list><score-part id="P"><part-name>Voice</part-name></score-part></part-list>
<part id="P"><measure number="1"><attributes><divisions>1</divisions></attributes><sound tempo="120"/>
<note><rest/><duration>2</duration></note>
<note><pitch><step>D</step><octave>4</octave></pitch><duration>1</duration><lyric><syllabic>begin</syllabic><text>Hel</text></lyric></note>
<note><pitch><step>G</step><octave>4</octave></pitch><duration>1</duration><lyric><syllabic>end</syllabic><text>lo</text></lyric></note>
</measure></part></score-partwise>"""
MARKUP = ["{\\an8}x", "a\\Nb", "[00:09.00]", "<00:09.00>", "<i>it</i>", "end\\", "x"]
WORD_TIME = r"<(\d+):(\d+\.\d+)>"


def lrc_lines(data):
    return [(line.time, re.sub(WORD_TIME, "", line.text)) for line in pylrc.parse(data.decode())]


def srt_lines(data):
    return [
        (cue.start.total_seconds(), cue.end.total_seconds(), cue.content)
        for cue in srt.parse(data.decode())
    ]


def subtitles(data):
    return pysubs2.SSAFile.from_string(data.decode())


def wipes(event):
    """Each syllable's start and end in ms, and its text."""
    now, found = event.start, []
    for kind, length, text in re.findall(r"\{\\(kf?)(\d+)\}([^{]*)", event.text):
        if kind == "kf":
            found.append((now, now + 10 * int(length), text))
        now += 10 * int(length)
    return found


def ultrastar(data):
    """The header, and each player's notes as kind, start in ms, length in ms, pitch and text."""
    Path("game.txt").write_bytes(data)
    song = Song("game.txt")
    header = song.get_attributes()
    beat = 60_000 / float(header["BPM"]) / 4
    players = {}
    player = "P1"
    for line in song.get_songtext():
        if line.startswith("P"):
            player = line
        elif line[:1] in (":", "F"):
            kind, start, length, pitch, text = line.split(" ", 4)
            times = round(int(header["GAP"]) + int(start) * beat), round(int(length) * beat)
            players.setdefault(player, []).append((kind, *times, int(pitch), text))
    return header, players


def test_lrc():
    data = build(SONG, "lrc")
    lyrics = pylrc.parse(data.decode())
    assert (lyrics.title, lyrics.artist) == ("Star", "Ann")
    assert lrc_lines(data) == [(2, "Twinkle star"), (5, "How now")]
    assert [float(s) for _, s in re.findall(WORD_TIME, lyrics[0].text)] == [2, 2.5, 3, 4]


def test_srt():
    assert srt_lines(build(SONG, "srt")) == [(2, 4, "Twinkle star"), (5, 6, "How now")]


def test_ass():
    file = subtitles(build(SONG, "ass"))
    assert file.info["Title"] == "Star"
    assert [(e.end, e.plaintext) for e in file] == [(4000, "Twinkle star"), (6000, "How now")]
    assert wipes(file[0]) == [(2000, 2500, "Twin"), (2500, 3000, "kle "), (3000, 4000, "star")]


def test_rounding_does_not_add_up_in_ass():
    song = 'tempo 133 part p { repeat 60 { c16 } } lyrics p { "%s" }' % ("la " * 60)
    (event,) = subtitles(build(song, "ass"))
    assert wipes(event)[-1][0] == pytest.approx(59 * 15_000 / 133, abs=5)


def test_ultrastar():
    header, players = ultrastar(build(SONG, "ultrastar", name="star.song"))
    assert (header["TITLE"], header["ARTIST"], header["MP3"]) == ("Star", "Ann", "star.mp3")
    assert players["P1"] == [
        (":", 2000, 500, 0, "Twin"),
        (":", 2500, 500, 2, "kle "),
        (":", 3000, 500, 4, "star"),
        (":", 3500, 500, 5, "~"),
        (":", 5000, 500, 7, "How "),
        (":", 5500, 500, 9, "now"),
    ]


def test_ultrastar_follows_a_change_of_tempo_and_of_key():
    song = 'part p { c4 tempo 90 d e } lyrics p { "a b" spoken "c" }'
    notes = ultrastar(build(song, "ultrastar", transpose=3))[1]["P1"]
    assert [note[1] for note in notes] == pytest.approx([0, 500, 1167], abs=15)
    assert [(note[0], note[3]) for note in notes] == [(":", 3), (":", 5), ("F", 0)]


@pytest.mark.parametrize("target", ["xf", "smf", "kar", "ma3", "ma2"])
def test_words_and_pitches_from_a_compiled_file(target):
    Path("a.bin").write_bytes(build(SONG + "part bass { octave 2 c1 c c }", target))
    assert lrc_lines(smafc.compile_file("a.bin", "lrc").data) == [
        (2, "Twinkle star"),
        (5, "How now"),
    ]
    notes = ultrastar(smafc.compile_file("a.bin", "ultrastar").data)[1]["P1"]
    assert [note[3] for note in notes] == [0, 2, 4, 5, 7, 9]


def test_words_from_a_sheet():
    Path("a.musicxml").write_text(SHEET)
    notes = ultrastar(smafc.compile_file("a.musicxml", "ultrastar").data)[1]["P1"]
    assert [(n[1], n[3], n[4]) for n in notes] == [(1000, 2, "Hel"), (1500, 7, "lo")]


def test_words_from_a_screen_that_follows_no_tune():
    song = 'part p { c1 c } show text "ab cd" after 1s for 2s { wipe_letters over 1s }'
    Path("a.mmf").write_bytes(build(song))
    assert srt_lines(smafc.compile_file("a.mmf", "srt").data)[0][2] == "ab cd"


def test_words_keep_to_the_start_and_stop_of_the_sound():
    song = 'part p { gate 100% c4 start d e2 stop f } lyrics p { "a b c d" }'
    assert srt_lines(build(song, "srt")) == [(0, 1.5, "b c")]


def test_a_duet():
    assert lrc_lines(build(DUET, "lrc")) == [(2, "F: Are you there"), (3, "M: I am"), (4, "D: Yes")]
    file = subtitles(build(DUET, "ass"))
    assert [event.style for event in file] == ["female", "male", "mixed"]
    assert file.styles["female"].secondarycolor != file.styles["male"].secondarycolor
    assert len({re.search("#(.{6})", text)[1] for *_, text in srt_lines(build(DUET, "srt"))}) == 3
    header, players = ultrastar(build(DUET, "ultrastar"))
    assert (header["P1"], header["P2"]) == ("female", "male")
    assert [note[3:] for note in players["P1"]] == [
        (4, "Are "),
        (5, "you "),
        (7, "there"),
        (12, "Yes"),
    ]
    assert [note[3:] for note in players["P2"]] == [(0, "I "), (2, "am"), (0, "Yes")]


def test_ruby():
    assert lrc_lines(build(RUBY, "lrc")) == [(2, "月(つき)が")]
    assert srt_lines(build(RUBY, "srt")) == [(2, 3.5, "月(つき)が")]
    assert subtitles(build(RUBY, "ass"))[0].plaintext == "月(つき)が"


@pytest.mark.parametrize("target", ["lrc", "ass", "srt"])
def test_text_stays_text(target):
    escaped = " ".join(re.sub(r"([\\\[\]])", r"\\\1", word) for word in MARKUP)
    song = f'title "a][00:01.00]b" part p {{ repeat 7 {{ c4 }} }} lyrics p {{ "{escaped}" }}'
    result = smafc.compile_text(song, target)
    if target == "lrc":
        ((_, text),) = lrc_lines(result.data)
    else:
        (event,) = subtitles(result.data)
        text = event.plaintext
    assert text.translate(str.maketrans("［］｛｝＜＞", "[]{}<>", "\u2060")).split() == MARKUP
    assert "markup" in result.diagnostics[0].message


@pytest.mark.parametrize("target", ["lrc", "ass", "srt", "ultrastar"])
def test_a_song_without_lyrics_is_an_error(target):
    result = smafc.compile_text("part p { c }", target)
    assert not result.ok and "no lyrics" in result.diagnostics[0].message
