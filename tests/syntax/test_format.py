from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from smafc.source.diagnostics import Report
from smafc.source.position import Source
from smafc.syntax.formatter import format_source
from smafc.syntax.tables import lex
from support import EXAMPLES, ROOT, build, run


def formatted(text):
    return format_source(Source("a.song", text), Report())


def test_the_layout():
    messy = """TITLE   "a  b" tempo
 90 // brisk



part p{INSTRUMENT flute c4  d~d [ c e ]2 (+1t)|   // one
      // two
e1 |f|
  volume 9(+1t) g}
part d{drums grid 8{kick "x..."
hihat "xxxx"}}
xf{country JP genre "Rock" "Pops" vocal male}
"""
    assert (
        formatted(messy)
        == """title "a  b"
tempo 90  // brisk

part p {
  instrument flute  c4 d~ d [c e]2(+1t) |  // one
  // two
  e1 | f |
  volume 9 (+1t)  g
}
part d {
  drums  grid 8 {
    kick  "x..."
    hihat "xxxx"
  }
}
xf { country JP  genre "Rock" "Pops"  vocal male }
"""
    )


SONG = """title "T" tempo 100 pattern x { c8 d~ d e(v9) } part p { instrument flute } part d { drums }
section s { chords { C7(b9)/G . || Am (+5t) | } show text "a" at 1, center for 1 bar { color red move to 3, 4 in 1s }
p { play x [c e]2 | repeat 2 { g4 ending 2 { a2 } } | } d { grid 8 { kick "x..x" hihat "xx.x" } } lyrics p { male "a b c d" "e f g" } }"""
WORDS = [word.text for word in lex(Source("", SONG.replace("||", "|")))]


@given(
    st.lists(
        st.sampled_from([" ", " ", "   ", "\t", "\n", "\n\n\n  ", " // remark {\n"]),
        min_size=len(WORDS),
        max_size=len(WORDS),
    )
)
def test_formatting_keeps_the_bytes_and_the_comments_and_is_stable(gaps):
    text = "".join(word + gap for word, gap in zip(WORDS, gaps, strict=True))
    once = formatted(text)
    assert formatted(once) == once and once.count("// remark {") == text.count("// remark {")
    assert all(build(once, target) == build(text, target) for target in ("ma3", "xf"))


@pytest.mark.parametrize(
    "path",
    [*EXAMPLES, *ROOT.glob("stdlib/**/*.song"), *ROOT.glob("examples/project/*/*.song")],
    ids=lambda path: path.stem,
)
def test_our_own_sources_are_formatted(path):
    assert formatted(path.read_text("utf-8")) == path.read_text("utf-8")


def test_the_command():
    Path("a.song").write_text("part p{c}")
    Path("bad.song").write_text("part p{c")
    assert (
        run("fmt", "--check", "a.song").returncode == 1
        and Path("a.song").read_text() == "part p{c}"
    )
    assert run("fmt", ".").returncode == 1 and Path("bad.song").read_text() == "part p{c"
    assert (
        Path("a.song").read_text() == "part p { c }\n"
        and run("fmt", "--check", "a.song").returncode == 0
    )
    assert run("fmt", "-", input="tempo   9").stdout == "tempo 9\n"
