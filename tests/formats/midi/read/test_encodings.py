"""The encoding of a MIDI file's text: named, declared, UTF-8 or guessed."""

import codecs
import json
from pathlib import Path

import pytest

import smafc
from foreign_files import imported, smf
from smafc.cli import main
from smafc.pipeline import readers
from smafc.source.diagnostics import Report
from smafc.source.position import Context
from support import build, midi

TEXT, COPYRIGHT, NAME, LYRIC, CUE = 1, 2, 3, 5, 7
RUSSIAN = "Тихий ветер гонит лодку к дому"
KOREAN = "작은 새가 하늘 높이 날아요"
CHINESE = "我们一起去看大海"
PHRASES = [
    (RUSSIAN, "cp1251"),
    (RUSSIAN, "koi8-r"),
    (RUSSIAN, "cp866"),
    (RUSSIAN.upper(), "cp1251"),
    ("Їде човен тихою річкою", "cp1251"),
    ("Żółty księżyc świeci nad łąką", "cp1250"),
    ("Loďka pluje přes řeku domů", "cp1250"),
    ("Küçük bir kuş ağaçta şarkı söylüyor", "cp1254"),
    ("Μια μικρή βάρκα στο ποτάμι", "cp1253"),
    ("סירה קטנה שטה על הנהר", "cp1255"),
    ("L’été s’en va déjà", "cp1252"),
    ("La notte è lunga", "cp1252"),
    ("Über die große Brücke", "cp1252"),
    ("小さな舟が川をゆく", "cp932"),
    (CHINESE, "gbk"),
    ("我們一起去看大海", "big5"),
    (KOREAN, "euc-kr"),
    (RUSSIAN, "utf-8"),
    (CHINESE, "utf-8"),
]


def file_of(*events):
    """Each event comes a quarter note after the last, over one long note."""
    metas = b"".join(bytes([96, 0xFF, kind, len(data)]) + data for kind, data in events)
    return smf(f"00 90 3C 40 {metas.hex(' ')} 60 80 3C 00 00 FF 2F 00", layout=0)


def read(data, encoding=""):
    report = Report()
    score = readers.read(Path("in.mid"), data, report, Context(encoding=encoding)).score
    return score, report.diagnostics


def words(score):
    return " / ".join(line.shown for line in score.lines)


def title(score):
    return score.credits["title"][0].text


def sung(text, codec, size=3):
    """Events of a few bytes, cut with no regard for the characters."""
    data = text.encode(codec)
    return [(LYRIC, data[start : start + size]) for start in range(0, len(data), size)]


@pytest.mark.parametrize(("text", "codec"), PHRASES)
def test_undeclared_titles_and_words(text, codec):
    score, said = read(file_of((NAME, text.encode(codec))))
    assert title(score) == text
    assert any("guess" in each.message for each in said) == (codec != "utf-8")
    score, _ = read(file_of(*sung(text, codec), (LYRIC, b"\r")))
    assert words(score) == text


@pytest.mark.parametrize(
    "text", ["Générique", "Für Jörg", "Canción", "© 1997 Ann", "È tardi", "Søvn", "© 1999", "Così"]
)
def test_short_western_titles_stay_western(text):
    assert title(read(file_of((NAME, text.encode("cp1252"))))[0]) == text


def test_a_split_character_is_sung_when_it_starts():
    score, _ = read(file_of(*sung("大海", "utf-8", size=1)))
    first, second = score.lines[0].syllables
    assert (first.shown, second.shown) == ("大", "海")
    assert second.time == 4 * first.time  # the first event, and the fourth


@pytest.mark.parametrize(
    ("declaration", "text", "codec"),
    [
        ((CUE, b"$Lyrc:1:0:L1"), "Générique", "latin-1"),
        ((CUE, b"$Lyrc:1:0:L1"), "l’île", "cp1252"),
        ((CUE, b"$Lyrc:1:0:CY"), "да", "koi8-r"),
        ((CUE, b"$Lyrc:1:0:KR"), "배", "iso2022_kr"),
        ((CUE, b"$Lyrc:1:0:KR"), "배", "euc-kr"),
        ((CUE, b"$Lyrc:1:0:HZ"), "海", "hz"),
        ((CUE, b"$Lyrc:1:0:HZ"), "海", "gbk"),
        ((LYRIC, b"{@JP}"), "舟", "cp932"),
        ((TEXT, b"@LKOREAN"), "배", "euc-kr"),
    ],
)
def test_a_declaration_settles_a_short_text(declaration, text, codec):
    score, said = read(
        file_of(declaration, (NAME, text.encode(codec)), (LYRIC, text.encode(codec)))
    )
    assert (title(score), words(score)) == (text, text)
    assert not said


@pytest.mark.parametrize(
    ("tag", "codec"),
    [(b"ENGL", "cp1251"), (b"RUSS", "cp1251"), (b"RUSS", "utf-8"), (b"FRAN", "koi8-r")],
)
def test_a_language_tag_does_not_garble(tag, codec):
    score, _ = read(file_of((TEXT, b"@L" + tag), (TEXT, b"@T" + RUSSIAN.encode(codec))))
    assert title(score) == RUSSIAN


def test_a_doubtful_declaration_is_obeyed_with_a_warning_and_can_be_overruled():
    data = file_of((CUE, b"$Lyrc:1:0:L1"), (LYRIC, RUSSIAN.encode("cp1251")))
    score, (warning,) = read(data)
    assert words(score) == RUSSIAN.encode("cp1251").decode("latin-1")
    assert "--encoding cp1251" in warning.hint
    score, said = read(data, "cp1251")
    assert words(score) == RUSSIAN and not said


def test_english_words_under_a_japanese_title():
    name = "小さな舟".encode("cp932")
    score, _ = read(file_of((CUE, b"$Lyrc:1:0:L1"), (NAME, name), (LYRIC, b"boat")))
    assert title(score) == "小さな舟"


def test_utf8_words_added_to_an_older_file():
    score, _ = read(file_of((COPYRIGHT, b"\xa9 1997 Ann"), (LYRIC, RUSSIAN.encode())))
    assert (words(score), score.credits["copyright"][0].text) == (RUSSIAN, "© 1997 Ann")


@pytest.mark.parametrize("codec", ["utf-8", "utf-16-le", "utf-16-be"])
def test_byte_order_marks_hide_no_tag_or_line_start(codec):
    texts = ["@TÎle", "\\Pa", "per", "/море"]
    score, said = read(file_of(*[(TEXT, f"\ufeff{text}".encode(codec)) for text in texts]))
    assert (title(score), words(score)) == ("Île", "Paper / море")
    assert not said


def test_one_mark_declares_the_file():
    events = [(CUE, b"$Lyrc:1:0:L1"), (NAME, codecs.BOM_UTF8 + b"Boat"), (LYRIC, "île".encode())]
    score, _ = read(file_of(*events))
    assert (title(score), words(score)) == ("Boat", "île")


@pytest.mark.parametrize(
    ("text", "codec"), [("луна над нами", "cp866"), ("pa\u00adper", "latin-1")]
)
def test_byte_ad_is_kept(text, codec):
    assert 0xAD in text.encode(codec)
    source = imported(file_of((LYRIC, text.encode(codec))), "--encoding", codec)
    written = midi(build(source, "smf"))
    lyrics = "".join(m.text for track in written.tracks for m in track if m.type == "lyrics")
    assert text.encode("koi8-r" if codec == "cp866" else codec) in lyrics.encode("latin-1")


@pytest.mark.parametrize("target", ["kar", "smf", "xf"])
@pytest.mark.parametrize(
    "text", [RUSSIAN, KOREAN, CHINESE, "我們一起去看大海", "小さな舟が川をゆく", "Déjà l'été"]
)
def test_our_own_files_read_back(text, target):
    notes = "c " * (len(text.split()) if text[0] < "\u3000" else len(text.replace(" ", "")))
    song = f'title "{text}" part p {{ {notes}}} lyrics p {{ "{text}" }}'
    score, _ = read(build(song, target))
    assert words(score) == text


def test_every_command_takes_the_encoding(capsys):
    """These two bytes are a word in many encodings."""
    text = "ไป"
    data = file_of((NAME, text.encode("cp874")))
    assert f'title "{text}"' in imported(data, "--encoding", "cp874", name="in.mid")
    assert main(["inspect", "in.mid", "--json", "--encoding", "cp874"]) == 0
    assert json.loads(capsys.readouterr().out)["metadata"]["title"] == text
    for target in ([], ["-t", "ma3"], ["-t", "kar"]):
        assert main(["preview", "in.mid", "-o", "p.html", "--encoding", "cp874", *target]) == 0
        assert text in Path("p.html").read_text("utf-8")
    assert main(["build", "in.mid", "-o", "out.mmf", "--encoding", "cp874"]) == 0
    assert text.encode() in Path("out.mmf").read_bytes()
    assert text.encode() in smafc.compile_file("in.mid", encoding="cp874").data
    Path("smafc.yaml").write_text("sources: [in.mid]\ntargets: [ma3]\nencoding: cp874\n")
    assert main(["build"]) == 0
    assert text.encode() in next(Path("build").rglob("*.mmf")).read_bytes()


def test_inspect_and_preview_say_what_was_guessed(capsys):
    Path("in.mid").write_bytes(file_of((NAME, RUSSIAN.encode("cp1251"))))
    assert main(["inspect", "in.mid", "--events"]) == 0
    shown = capsys.readouterr().out
    assert "Windows-1251" in shown and f'name "{RUSSIAN}"' in shown
    assert main(["preview", "in.mid", "-o", "p.html"]) == 0
    assert "Windows-1251" in capsys.readouterr().err


@pytest.mark.parametrize("encoding", ["utf-16", "utf-32", "ascii"])
def test_a_wrong_encoding_gets_a_warning(encoding):
    _, said = read(file_of((NAME, "Île".encode()), (LYRIC, b"a")), encoding)
    assert any(f"not valid {encoding}" in each.message for each in said)


def test_an_unknown_encoding_is_an_error():
    Path("in.mid").write_bytes(file_of((NAME, b"\xe9")))
    (error,) = smafc.compile_file("in.mid", encoding="russian").diagnostics
    assert error.message == 'unknown encoding "russian"'


def test_xf_spells_the_letters_of_a_converted_file_that_it_lacks():
    Path("in.mid").write_bytes(file_of((LYRIC, "łódka".encode())))
    result = smafc.compile_file("in.mid", "xf")
    assert "lódka".encode("latin-1") in result.data
    assert any("letters" in each.message for each in result.diagnostics)
