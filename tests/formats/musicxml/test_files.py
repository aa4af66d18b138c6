"""Archives, encodings, and files that are refused."""

import io
import random
import re
import zipfile
from pathlib import Path

import pytest

from smafc.formats.musicxml import document
from small_scores import attributes, compiled, note, notes, score
from support import midi_notes

TUNE = score([notes("C4 D4 E4 F4")])
KEYS = [60, 62, 64, 65]


def keys(result):
    return [played.key for played in midi_notes(result.data)]


def refusal(content, **options):
    result = compiled(content, **options)
    assert not result.ok
    (error,) = [found for found in result.diagnostics if found.severity == "error"]
    return error


def packed(members):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in members.items():
            archive.writestr(name, text)
    return data.getvalue()


def titled(title):
    return score([notes("C4 D4 E4 F4")], head=f"<movement-title>{title}</movement-title>")


def test_the_container_names_the_score_even_with_a_bare_apostrophe():
    container = "<container><rootfiles><rootfile full-path='it's.xml'/></rootfiles></container>"
    members = {"a.xml": "<other/>", "META-INF/container.xml": container, "it's.xml": TUNE}
    assert keys(compiled(packed(members), name="song.mxl")) == KEYS


def test_an_archive_needs_no_container():
    assert keys(compiled(packed({"song.musicxml": TUNE}), name="song.mxl")) == KEYS


def test_a_score_is_known_under_any_name():
    assert keys(compiled(TUNE, name="download")) == KEYS


def test_a_timewise_score_is_read_part_by_part():
    bars = [
        (attributes() + note("C4", "whole"), attributes() + note("E4", "whole")),
        (note("D4", "whole"), note("F4", "whole")),
    ]
    text = "".join(
        f'<measure><part id="A">{a}</part><part id="B">{b}</part></measure>' for a, b in bars
    )
    played = midi_notes(compiled(f"<score-timewise>{text}</score-timewise>").data)
    assert [(n.start, n.key, n.channel) for n in played] == [
        (0, 60, 0),
        (0, 64, 1),
        (2000, 62, 0),
        (2000, 65, 1),
    ]


@pytest.mark.parametrize(
    ("encoding", "title"),
    [
        ("Shift_JIS", "さくら"),
        ("EUC-KR", "아리랑"),
        ("GB2312", "茉莉花"),
        ("ISO-8859-1", "Été"),
        ("UTF-16", "Été"),
        ("UTF-16BE", "Été"),
        ("UTF-32", "Été"),
    ],
)
def test_the_declared_encoding_is_used(encoding, title):
    text = f'<?xml version="1.0" encoding="{encoding}"?>{titled(title)}'
    assert compiled(text.encode(encoding), "ma3").data == compiled(titled(title), "ma3").data
    assert compiled(titled(title), "ma3").data != compiled(titled("Other"), "ma3").data


def test_malformed_xml_has_its_line_and_column():
    error = refusal("<score-partwise>\r\n<work>é & b</work></score-partwise>")
    assert (error.file, error.line, error.column) == ("score.musicxml", 2, 10)
    assert "not well-formed" in error.message


def test_an_entity_declaration_is_refused():
    error = refusal(f'<!DOCTYPE score-partwise [\n  <!ENTITY name "Air">]>{titled("&name;")}')
    assert "entity declarations are refused" in error.message
    assert (error.line, error.column) == (2, 3)


def test_a_dtd_is_not_read():
    Path("own.dtd").write_text('<!ENTITY name "Air">')
    doctype = '<!DOCTYPE score-partwise SYSTEM "own.dtd">'
    assert 'undefined entity "name"' in refusal(doctype + titled("&name;")).message
    assert "Été".encode("latin-1") in compiled(doctype + titled("&Eacute;t&eacute;")).data


def test_an_archive_may_not_unpack_past_the_limit(monkeypatch):
    monkeypatch.setattr(document, "MAX_XML", 2000)
    archive = packed({"song.xml": TUNE + " " * 2000})
    assert "unpacks to more than 2,000 bytes" in refusal(archive, name="song.mxl").message


@pytest.mark.parametrize(
    ("content", "reason"),
    [
        ("<html/>", "not a MusicXML score"),
        ("<score-partwise/>", "has no bars"),
        (packed({"song.mscx": "<museScore/>"}), "holds no MusicXML score"),
        (packed({"song.xml": TUNE})[:-30], "cannot be unpacked"),
        (f'<?xml version="1.0" encoding="morse"?>{TUNE}', 'unknown encoding, "morse"'),
        (titled("Été").encode("latin-1"), "not UTF-8 text"),
        (
            score([note("C4", "whole"), note("H4")]),
            'part "Line 1", bar 2: <step> should be a letter',
        ),
        (score([note("B9")]), 'part "Line 1", bar 1: the note B9 sounds outside'),
        (
            TUNE.replace(">12</divisions>", ">0</divisions>"),
            "bar 1: <divisions> must be more than 0",
        ),
        (
            TUNE.replace(">12</duration>", ">long</duration>"),
            "bar 1: <duration> should be a number",
        ),
    ],
    ids=range(10),
)
def test_a_refusal_says_why(content, reason):
    assert reason in refusal(content).message


def test_a_damaged_score_builds_or_is_refused():
    chance = random.Random(1)
    pieces = re.split(
        r"(?<=>)([^<>\n]+)(?=<)", score([notes("C4 D4 E4", triplet=True) + note("F#4", "half")] * 2)
    )
    outcomes = set()
    for _ in range(60):
        damaged = pieces.copy()
        damaged[chance.randrange(1, len(pieces), 2)] = chance.choice(
            ["", "0", "-1", "7", "0.3", "99999", "x"]
        )
        result = compiled("".join(damaged))
        outcomes.add(result.ok)
        assert all(found.line == 0 for found in result.diagnostics)
    assert outcomes == {True, False}
