"""The text of a tidy import. mido says what the files play."""

import re
from pathlib import Path

import mido
import pytest

import smafc
from smafc.pipeline.importing import import_file
from smafc.source.diagnostics import Report
from smafc.source.files import write_files

EXAMPLES = Path(__file__).parents[2] / "examples"
# The metre of each example, and the order of play that its marks and repeats show.
FORMS = {
    "amazing_grace": ("3/4", r"intro  repeat 3 \{ verse \}"),
    "minuet": ("3/4", r"repeat 2 \{ \w+ \}  repeat 2 \{ \w+ \}"),
    "mountain_king": ("4/4", r"\w+ \w+ \w+"),
    "porch_light": ("4/4", r"intro  repeat 2 \{ verse chorus \}  transpose 2 \{ chorus outro \}"),
    "sakura": ("4/4", r"intro verse"),
}


def tidied(source: Path, folder: Path, target: str = "xf") -> str:
    built = folder / ("first.mid" if target == "xf" else "first.mmf")
    smafc.compile_file(source, target).write(built)
    write_files(import_file(built, folder / "tidy.song", 0, Report(), tidy=True))
    again = smafc.compile_file(folder / "tidy.song", "xf")
    assert again.ok, again.diagnostics
    again.write(folder / "again.mid")
    return (folder / "tidy.song").read_text(encoding="utf-8")


def tidied_text(text: str, folder: Path) -> str:
    (folder / "first.song").write_text(text, encoding="utf-8")
    return " ".join(tidied(folder / "first.song", folder).split())


def starts(path: Path) -> list[tuple[int, int, float]]:
    found, seconds = [], 0.0
    for message in mido.MidiFile(path):
        seconds += message.time
        if message.type == "note_on" and message.velocity:
            found.append((message.channel, message.note, seconds))
    return sorted(found)


def words(source: Path) -> list[str]:
    blocks = re.findall(r"lyrics \w+ \{([^}]*)\}", source.read_text(encoding="utf-8"))
    lines = re.findall(r'"(.*?)"', " ".join(blocks))
    return sorted({re.sub(r"[-_ ]", "", line) for line in lines})


@pytest.mark.parametrize("source", sorted(EXAMPLES.glob("*.song")), ids=lambda path: path.stem)
def test_an_example_keeps_its_notes_and_words(source, tmp_path):
    tidied(source, tmp_path)
    old, new = starts(tmp_path / "first.mid"), starts(tmp_path / "again.mid")
    assert [note[:2] for note in new] == [note[:2] for note in old]
    assert [note[2] for note in new] == pytest.approx([note[2] for note in old], abs=0.05)
    assert words(tmp_path / "tidy.song") == words(source)


@pytest.mark.parametrize("target", ["xf", "ma3"])
@pytest.mark.parametrize("name", FORMS)
def test_an_example_keeps_its_form(name, target, tmp_path):
    text = tidied(EXAMPLES / f"{name}.song", tmp_path, target)
    metre, order = FORMS[name]
    assert f"time {metre}" in text
    assert re.search(rf"arrange \{{\s*{order}\s*\}}", text)


def syllables(source: Path) -> set[str]:
    """Each line with its holds. Hyphens count only where they must be written."""
    blocks = re.findall(r"lyrics \w+ \{([^}]*)\}", source.read_text(encoding="utf-8"))
    return {re.sub(r"[- ]", "", line) for line in re.findall(r'"(.*?)"', " ".join(blocks))}


def metre_of(text: str) -> str:
    return next(iter(re.findall(r"^time (\S+)", text, re.MULTILINE)), "4/4")


@pytest.mark.parametrize("target", ["xf", "ma3"])
@pytest.mark.parametrize("source", sorted(EXAMPLES.glob("*.song")), ids=lambda path: path.stem)
def test_every_example_keeps_its_metre_words_and_order_of_play(source, target, tmp_path):
    old, new = source.read_text(encoding="utf-8"), tidied(source, tmp_path, target)
    assert metre_of(new) == metre_of(old)
    assert syllables(tmp_path / "tidy.song") == syllables(source)
    if order := order_of_play(old):
        assert order_of_play(new) == order


def order_of_play(text: str) -> list[str]:
    """The words of `arrange`, with each name as the place where it first stands."""
    found = re.search(r"^arrange (\{.*\}$|\{$[\s\S]*?^\})", text, re.MULTILINE)
    order = found[1].split() if found else []
    names = re.findall(r"^section (\w+)", text, re.MULTILINE)
    return [f"#{order.index(word)}" if word in names else word for word in order]


@pytest.mark.parametrize("target", ["xf", "ma3"])
def test_verses_share_one_section(target, tmp_path):
    text = tidied(EXAMPLES / "amazing_grace.song", tmp_path, target)
    assert len(re.findall(r"^section verse", text, re.MULTILINE)) == 1
    assert text.count("lyrics ") == 3
    assert "upbeat { d4 }" in text


def test_notes_are_spelt_for_the_key(tmp_path):
    text = tidied_text("key E major  part p { e4 d# e a# | b dn e2 | }", tmp_path)
    assert "accidentals key" in text
    assert "e4 d e a# | b dn e2 |" in text


def test_small_differences_go_and_large_ones_are_marks(tmp_path):
    notes = "c4(v80) d(v83) e(v100) f(v78) | g(v80 .) a(v80) b(v80) c'(v81) |"
    text = tidied_text(f"part p {{ {notes} }}", tmp_path)
    assert "c4 d e(>) f | g(.) a b c' |" in text
    assert text.count("velocity") == 1


def test_a_run_of_values_is_a_ramp_and_a_repeated_value_goes(tmp_path):
    music = "volume 90  expression 20 to 120 over 1 bar  c1 | volume 90  d1 |"
    text = tidied_text(f"part p {{ {music} }}", tmp_path)
    assert text.count("expression") == text.count("volume") == 1
    assert "expression 20 to 120 over" in text


def test_what_comes_again_is_written_once(tmp_path):
    riff = "c8 e g b c' b g e | d f a c' d' c' a f |"
    riff += " e g b d' e' d' b g |"
    between = "e1 |", "f1 |", "g1 |", "a1 |", "b1 |"
    beat = 'repeat 9 { grid 16 { hihat "x.xxx.xxx.xxxxx." kick "x...x...x...x..." } }'
    tune = " ".join(f"{riff} {bar}" for bar in between)
    text = tidied_text(f"part p {{ {tune} }} part d {{ drums {beat} }}", tmp_path)
    assert text.count("c8 e g b c' b g e") == 1
    assert "repeat 9 { grid 16 {" in text
    assert text.count('"x.xxx.xxx.xxxxx."') == 1


def test_swung_eighths_are_written_straight(tmp_path):
    text = tidied_text("swing 2:1  part p { c8 d e f g a b c' | d' c' b a g f e d | }", tmp_path)
    assert "swing 2:1" in text
    assert "c8 d e f g a b c' |" in text


def test_a_note_before_a_rest_takes_a_plain_value(tmp_path):
    text = tidied_text("part p { c4~ c16 r8. d4~ d16 r8. | e4 f g a | }", tmp_path)
    assert "c4 r d r | e f g a |" in text


def test_settings_in_a_silence_wait_for_the_next_note(tmp_path):
    music = "c4 r2. | pan 0  r2  pan 30  r2 | pan 120  r2 d | r2  pan 10  r2 |"
    text = tidied_text(f"part p {{ {music} }}", tmp_path)
    assert re.findall(r"pan \d+ \w+", text) == ["pan 120 d"]


def test_what_goes_without_saying_is_not_said(tmp_path):
    parts = "part a { channel 3 control 93 0 c1 } part b { channel 1 e1 } part c { channel 2 g1 }"
    text = tidied_text(f"key C major {parts}", tmp_path)
    assert "key C" not in text
    assert "control 93" not in text
    assert text.count("channel") < 3
    assert [note[:2] for note in starts(tmp_path / "again.mid")] == [(0, 64), (1, 67), (2, 60)]


def test_a_much_used_drum_gets_a_short_name(tmp_path):
    text = tidied_text("part d { drums electric_snare8*32 } part p { instrument 1 c1 }", tmp_path)
    assert "drum esnare 40" in text
    assert "instrument piano" not in text
    assert [note[:2] for note in starts(tmp_path / "again.mid")] == [(0, 60)] + [(9, 40)] * 32
