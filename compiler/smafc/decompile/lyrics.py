"""Lyrics as text."""

from __future__ import annotations

import re

from smafc.evaluate.syllables import split_line
from smafc.score.lyrics import Line, Syllable, is_lettering
from smafc.score.record import replace
from smafc.source.diagnostics import Fault, cell_width
from smafc.syntax.tree import Token

LETTER = re.compile(r"[^\W_]")
# Each of these is a syllable by itself, unless it is a small kana.
SYLLABIC = re.compile("(?![ぁぃぅぇぉっゃゅょゎ])[あ-ん一-鿿가-힣]")


def _has_letter(syllable: Syllable) -> bool:
    return bool(syllable.ruby or LETTER.search(syllable.text))


def _belongs_to(last: Syllable, syllable: Syllable) -> bool:
    if syllable.ruby:
        return False
    return last.time == syllable.time or not (_has_letter(last) and _has_letter(syllable))


def _join(last: Syllable, syllable: Syllable) -> None:
    added = f" {syllable.shown}" if last.space else syllable.shown
    if last.ruby:
        last.after += added
    else:
        last.text += added
        last.after = ""
    last.end, last.space, last.soft_break = syllable.end, syllable.space, syllable.soft_break


def tidy(lines: list[Line]) -> list[Line]:
    """A syllable needs a letter and a moment of its own. Any other joins its neighbour."""
    tidied = []
    for line in lines:
        kept: list[Syllable] = []
        for syllable in line.syllables:
            if kept and _belongs_to(kept[-1], syllable):
                _join(kept[-1], syllable)
            else:
                kept.append(replace(syllable))
        tidied.append(replace(line, syllables=kept))
    return tidied


def _escaped(text: str, more: str = "-_[] ") -> str:
    printable = "".join(character if is_lettering(character) else " " for character in text)
    return re.sub(f'([\\\\"{re.escape(more)}])', r"\\\1", printable)


def _one_syllable(text: str, syllable: Syllable) -> str:
    """With \\+ wherever the text would otherwise be read as several, or as none."""
    if not LETTER.search(text):
        return "".join("\\+" + _escaped(character) for character in text)
    try:
        found = split_line(
            Token("STRING", f'"{_escaped(text)}"', syllable.at.source, syllable.at.offset), None
        )
    except Fault:
        found = []
    match found:
        case [only] if only.shown == text and (only.text == text or not syllable.ruby):
            return _escaped(text)
    return "\\+".join(map(_escaped, text))


def _ruby_text(syllable: Syllable, goes_on: bool) -> str:
    """`goes_on` is for a ruby that the next syllable carries on."""
    opening, closing = ("[(", ")]") if syllable.reading else ("[", "]")
    text = ""
    if syllable.text:
        text = _one_syllable(syllable.text, syllable) + opening
    text += _escaped(syllable.ruby, "-_[] ()") + "_" * (syllable.notes - 1)
    if goes_on:
        return text + "-"
    return text + closing + "".join("\\+" + _escaped(character) for character in syllable.after)


def _separator(syllable: Syllable, following: Syllable) -> str:
    if syllable.space:
        return " "
    parts_by_itself = (
        cell_width(syllable.shown[-1:]) > 1
        and following.text[:1].isalpha()
        and not following.ruby
        and SYLLABIC.match(following.text)
    )
    return "" if parts_by_itself else "-"


def line_text(line: Line) -> str:
    text = ""
    for syllable, following in zip(line.syllables, [*line.syllables[1:], None], strict=True):
        goes_on = bool(following and following.ruby and not following.text)
        if syllable.ruby:
            text += _ruby_text(syllable, goes_on)
        else:
            hold = " _" if syllable.space else "_"
            text += _one_syllable(syllable.shown, syllable) + hold * (syllable.notes - 1)
        if following and not goes_on:
            if syllable.soft_break:
                text += "\\|"
            text += _separator(syllable, following)
    return text


def lyrics_lines(lines: list[Line], part: str, first: Line) -> list[str]:
    """`first` is the first line of the song, which starts a page by itself."""
    found, singer, charset = [f"lyrics {part} {{"], "", ""
    for line in lines:
        if line.charset not in ("", charset):
            charset = line.charset
            found.append(f"charset {charset}")
        if line.page and line is not first:
            found.append("page")
        text = _escaped(line.shown, "") if line.singer == "message" else line_text(line)
        words = []
        if line.singer != singer:
            words.append(line.singer or "solo")
        if line.indent:
            words.append("indent")
        found.append(" ".join([*words, f'"{text}"']))
        singer = line.singer
    return [*found, "}"]
