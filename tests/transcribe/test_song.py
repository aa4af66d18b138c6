"""Form and words, from a small score to what a MIDI file plays and shows."""

import re

import pytest

from smafc.formats.musicxml.file import read_musicxml
from smafc.source.diagnostics import Report
from smafc.source.position import Position, Source
from smafc.transcribe.song import transcribe
from small_scores import REPEAT_END, REPEAT_START, attributes, direction, ending, note, score
from support import messages, texts
from support import notes as played

BEAT = 500
NEW_LINE = re.compile("[\r\n/<]")


def lyric(verse, text):
    syllabic = "begin" if text.endswith("-") else "single"
    end = "<end-line/>" if text.endswith("$") else ""
    inside = f"<syllabic>{syllabic}</syllabic><text>{text.rstrip('-$')}</text>{end}"
    return f'<lyric number="{verse}">{inside}</lyric>'


def sung(*verses, name="C4", shape="quarter", **options):
    """A note for each word. A dot is no syllable, and $ ends a line."""
    stacks = zip(*(verse.split() for verse in verses), strict=True)
    words = ("".join(lyric(n, t) for n, t in enumerate(each, 1) if t != ".") for each in stacks)
    return "".join(note(name, shape, after=after, **options) for after in words)


def song(*parts, report=None):
    at, report = Position.whole(Source("score.musicxml", "")), report or Report()
    return transcribe(read_musicxml(score(*parts).encode(), at, report), at, report).text


def syllables(text):
    """Each with its beat."""
    found = [(time / BEAT, word.replace("^", " ").strip(" \r\n/<")) for time, word in texts(text)]
    return [(beat, word) for beat, word in found if word]


def words(text):
    return " ".join(word for _, word in syllables(text))


def lines(text):
    shown = "".join(word for _, word in texts(text)).replace("^", " ")
    return [line.strip() for line in NEW_LINE.split(shown) if line.strip()]


def test_each_pass_sings_its_verse_and_the_chorus_is_written_once():
    verse, chorus = [sung("a b c d", "e f g h")] * 4, [sung("la le li lo")] * 4
    text = song([*verse, *chorus[:-1], chorus[-1] + REPEAT_END])
    first, second, refrain = ("a b c d " * 4, "e f g h " * 4, "la le li lo " * 4)
    assert words(text) == (first + refrain + second + refrain).strip()
    assert text.count("li") == 4
    assert "repeat 2 { verse chorus }" in text


def test_the_song_is_played_again_for_a_further_verse_by_its_last_ending():
    body = REPEAT_START + sung("a b c d", "e f g h", "i j k l")
    endings = [
        ending(1, sung("more", name="D4", shape="whole"), repeats=True),
        ending(2, sung("done", name="E4", shape="whole")),
    ]
    text = song([body, *endings])
    assert words(text) == "a b c d more e f g h done i j k l done"
    assert [key for _, _, key in played(text) if key != 60] == [62, 64, 64]


def test_a_line_and_a_word_run_on_over_a_repeat_sign():
    bars = [
        sung("To-"),
        REPEAT_START + sung("day we sing a-"),
        ending(1, sung("loud$ . . To-"), repeats=True),
        ending(2, sung(". gain$ . .")),
    ]
    assert lines(song(bars)) == ["Today we sing aloud", "Today we sing again"]


def test_a_syllable_on_a_tied_note_shifts_no_other():
    bar = sung("one", tie="start") + sung("two", tie="stop") + sung("three four", name="D4")
    assert syllables(song([bar])) == [(0, "one two"), (2, "three"), (3, "four")]


def test_verses_may_use_different_notes():
    text = song([sung(". a . b", "c d e .") + REPEAT_END])
    assert syllables(text) == [(1, "a"), (3, "b"), (4, "c"), (5, "d"), (6, "e")]


def test_an_interlude_takes_no_words():
    text = song([sung("a") + note("r") + sung(". ."), sung(". . b c")])
    assert syllables(text) == [(0, "a"), (6, "b"), (7, "c")]
    assert "sing off" in text


def test_another_wording_does_not_play_the_song_again_and_is_named():
    report = Report()
    text = song([sung("a b c d")] * 3 + [sung("a b c d", ". . other .")], report=report)
    assert len(played(text)) == 16
    assert any('bar 4: "other" is left out' in each.message for each in report.diagnostics)


def test_lines_break_at_punctuation():
    bars = ["Down by the old", "mill stream we walked.", "Up on the high", "green hill we stood."]
    assert lines(song([sung(bar) for bar in bars])) == [" ".join(bars[:2]), " ".join(bars[2:])]


@pytest.mark.parametrize("word", ['"}', "a_b", "[x]", "{{1}}", "a\\b", "x-y", "…"])
def test_words_stay_text(word):
    found = texts(song([sung(f"{word} ž . .")]), target="smf", codec="utf-8")
    unescaped = [re.sub(r"\\(.)", r"\1", text).strip() for _, text in found]  # as RP-026 has it
    assert list(filter(None, unescaped)) == [word, "ž"]


def test_letters_that_xf_lacks_are_kept_for_the_targets_that_hold_them():
    text = song([sung("cœur é† . .")])
    assert words(text) == "coeur é+"
    assert texts(text, target="smf", codec="utf-8")[0] == (0, "cœur ")


def test_tempo_metre_and_key_come_back_after_a_jump():
    def tempo(quarters):
        return direction("<words/>", f'<sound tempo="{quarters}"/>')

    first = tempo(120) + note("F4", "whole") + direction("<words>Fine</words>")
    second = attributes(2, 4, 1) + tempo(60) + note("F#4", "half")
    text = song([first, second + direction("<words>D.C. al Fine</words>")])
    assert played(text) == [(0, 2000, 65), (2000, 2000, 66), (4000, 2000, 65)]
    assert [m.numerator for _, m in messages(text, "time_signature")] == [4, 2, 4]
    assert [m.key for _, m in messages(text, "key_signature")] == ["C", "G", "C"]


def test_rehearsal_marks_name_sections():
    marks = ["A", "Repeat", "12", "x } y"]
    text = song([direction(f"<rehearsal>{m}</rehearsal>") + note("C4", "whole") for m in marks])
    assert re.findall(r"section (\S+)", text) == ["A", "repeat_2", "figure12", "x_y"]
    assert len(played(text)) == 4


def test_a_bar_that_no_jump_reaches_is_named():
    report, whole = Report(), note("C4", "whole")
    fine, da_capo = direction("<words>Fine</words>"), direction("<words>D.C.</words>")
    assert len(played(song([whole + fine, whole + da_capo, whole], report=report))) == 3
    assert any("bar 3 is left out" in each.message for each in report.diagnostics)
