"""Lyrics as text, and the notes that they are sung to."""

from __future__ import annotations

import re
from bisect import bisect_left

from smafc.decompile.part import Staff
from smafc.evaluate.syllables import split_line
from smafc.score.lyrics import Line, Syllable
from smafc.score.parts import Note, Part
from smafc.score.record import replace
from smafc.score.song import Score
from smafc.source.diagnostics import Fault, cell_width
from smafc.syntax.tree import Token

NEAR_MS = 10


def tidy(lines: list[Line]) -> list[Line]:
    """A syllable needs a letter and a moment of its own. Any other joins its neighbour."""
    tidied = []
    for line in lines:
        kept: list[Syllable] = []
        for syllable in map(replace, line.syllables):
            last = kept[-1] if kept else None
            lettered = [
                bool(s and (s.ruby or re.search(r"[^\W_]", s.text))) for s in (last, syllable)
            ]
            if last and not syllable.ruby and (last.time == syllable.time or not all(lettered)):
                joined = " " * last.space + syllable.shown
                last.text, last.after = (
                    (last.text, last.after + joined) if last.ruby else (last.text + joined, "")
                )
                last.end, last.space, last.soft_break = (
                    syllable.end,
                    syllable.space,
                    syllable.soft_break,
                )
            else:
                kept.append(syllable)
        tidied.append(replace(line, syllables=kept))
    return tidied


def _sung(lines: list[Line]) -> list[Syllable]:
    return [syllable for line in lines for syllable in line.syllables if syllable.notes]


def timing_part(lines: list[Line], score: Score) -> Part:
    notes = [Note(s.time, s.end, 60, 100, score.at) for s in _sung(lines)]
    return Part("words", score.at, silent=True, notes=notes)


def sing(lines: list[Line], staff: Staff) -> bool:
    """Give each syllable its notes in the first voice, if every one has a note at its time."""
    chords, tempos, syllables = staff.voices[0], staff.score.tempo_map, _sung(lines)
    times = [tempos.ms(chord.notes[0].time) for chord in chords]
    if staff.part.silent:
        places = list(range(len(syllables)))
    else:
        places = [bisect_left(times, tempos.ms(s.time) - NEAR_MS) for s in syllables]
        if len(set(places)) < len(places) or any(
            i == len(times) or times[i] > tempos.ms(s.time) + NEAR_MS
            for i, s in zip(places, syllables, strict=True)
        ):
            return False
    lasts = {id(line.syllables[-1]) for line in lines}
    staff.sung = set()
    for syllable, place, until in zip(syllables, places, [*places[1:], len(chords)], strict=False):
        if id(syllable) in lasts:
            until = max(
                min(until, bisect_left(times, tempos.ms(syllable.end) - NEAR_MS)), place + 1
            )
        syllable.notes = until - place
        staff.sung |= set(map(id, chords[place:until]))
    return True


def _escaped(text: str, more: str = "-_[] ") -> str:
    return re.sub(
        f'([\\\\"{re.escape(more)}])', r"\\\1", "".join(c if c.isprintable() else " " for c in text)
    )


def _one_syllable(text: str, syllable: Syllable) -> str:
    """With \\+ wherever the text would otherwise be read as several."""
    try:
        found = split_line(
            Token("STRING", f'"{_escaped(text)}"', syllable.at.source, syllable.at.offset), None
        )
    except Fault:
        found = []
    if len(found) == 1 and found[0].shown == text and (found[0].text == text or not syllable.ruby):
        return _escaped(text)
    return "".join("\\+" * bool(i) + _escaped(character) for i, character in enumerate(text))


def _line_text(line: Line) -> str:
    text = ""
    for syllable, following in zip(line.syllables, [*line.syllables[1:], None], strict=True):
        holds, goes_on = (
            "_" * (syllable.notes - 1),
            bool(following and following.ruby and not following.text),
        )
        if syllable.ruby:
            opening, closing = ("[(", ")]") if syllable.reading else ("[", "]")
            text += (
                (_one_syllable(syllable.text, syllable) + opening) * bool(syllable.text)
                + _escaped(syllable.ruby, "-_[] ()")
                + holds
            )
            text += (
                "-" if goes_on else closing + "".join("\\+" + _escaped(c) for c in syllable.after)
            )
        else:
            text += (
                _one_syllable(syllable.shown, syllable)
                + " _" * len(holds) * syllable.space
                + holds * (not syllable.space)
            )
        if following and not goes_on:
            wide = (
                cell_width(syllable.shown[-1:]) > 1
                and following.text[:1].isalpha()
                and not following.ruby
                and re.match("[あ-ん一-鿿가-힣]", following.text)
                and following.text[0] not in "ぁぃぅぇぉっゃゅょゎ"
            )
            text += "\\|" * syllable.soft_break + (" " if syllable.space else "" if wide else "-")
    return text


def lyrics_lines(lines: list[Line], part: str) -> list[str]:
    found, singer = [f"lyrics {part} {{"], ""
    for i, line in enumerate(lines):
        found += ["page"] * (line.page and i > 0)
        text = _line_text(line) if line.syllables[0].notes else _escaped(line.shown, "")
        found.append(
            f"{line.singer} " * (line.singer != singer) + "indent " * line.indent + f'"{text}"'
        )
        singer = line.singer
    return [*found, "}"]
