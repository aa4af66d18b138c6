"""Cuts letters that each have a time into syllables that each have notes."""

from __future__ import annotations

import re
from bisect import bisect_left
from itertools import groupby, pairwise
from unicodedata import normalize

from smafc.score.lyrics import Syllable
from smafc.score.parts import Note, Part
from smafc.score.time import TempoMap, Time, distance
from smafc.screen.karaoke_cells import Letter, is_wide, text_of

NEAR_MS = 25
TICK_MS = 12  # Letters that are evenly spread may differ by a tick of the graphics track.
VOWEL = re.compile("[aeiouyæøœаеиоуыэюяαεηιουω]", re.IGNORECASE)
SILENT_ENDING = re.compile(r"[^aeiouyl]?e[sd]?\W*", re.IGNORECASE)
KANA = re.compile("[ぁ-ヿ]")
SMALL_KANA = "ぁぃぅぇぉゃゅょゎァィゥェォャュョヮ"


class Tune:
    """A part's notes, to be looked up by the clock."""

    def __init__(self, part: Part, tempos: TempoMap) -> None:
        self.part, self.tempos = part, tempos
        self.notes = [next(chord) for _, chord in groupby(part.notes, lambda note: note.time)]
        self.starts = [float(tempos.ms(note.time)) for note in self.notes]

    def note_at(self, ms: Time) -> Note | None:
        index = bisect_left(self.starts, float(ms) - NEAR_MS)
        if index < len(self.starts) and self.starts[index] <= ms + NEAR_MS:
            return self.notes[index]
        return None

    def syllable(self, letters: list[Letter]) -> Syllable:
        """It lasts to the end of the note in which its last letter is reached."""
        first = self.note_at(letters[0].time)
        time = first.time if first else self.tempos.time(letters[0].time)
        last = self.notes[max(bisect_left(self.starts, float(letters[-1].time) + NEAR_MS) - 1, 0)]
        end = max(last.end, time + 1)
        return Syllable(text_of(letters), self.part.at, time=time, end=end)


def _has_vowel(letters: list[Letter]) -> bool:
    return bool(VOWEL.search(normalize("NFD", text_of(letters))))


def _starts_syllable(sung: list[Letter], rest: list[Letter], tune: Tune) -> bool:
    """`sung` is the syllable so far, and `rest` is what is left of its word."""
    letter = rest[0]
    note = tune.note_at(letter.time)
    if not note or note is tune.note_at(sung[0].time) or not letter.character.isalnum():
        return False
    if is_wide(letter.character):
        return letter.character not in SMALL_KANA
    # A held syllable's letters are spread evenly, so one of them may meet a note by chance.
    times = [one.time for one in [*sung, *rest[:2]] if one.character.isalnum()]
    gaps = [float(later - earlier) for earlier, later in pairwise(times)]
    if gaps and max(gaps) - min(gaps) > TICK_MS:
        return _has_vowel(rest) or not _has_vowel(sung)
    splits_vowels = _has_vowel(sung[-1:]) and _has_vowel(rest[:1])
    is_silent = SILENT_ENDING.fullmatch(text_of(rest))
    return _has_vowel(sung) and _has_vowel(rest) and not splits_vowels and not is_silent


def _cut(word: list[Letter], tune: Tune) -> list[Syllable]:
    pieces = [word[:1]]
    for index in range(1, len(word)):
        if _starts_syllable(pieces[-1], word[index:], tune):
            pieces.append([])
        pieces[-1].append(word[index])
    joined = pieces[:1]
    for piece in pieces[1:]:
        if (
            text_of(piece).isascii()
            and _has_vowel(word)
            and not (_has_vowel(piece) and _has_vowel(joined[-1]))
        ):
            joined[-1] += piece  # Consonants alone are no syllable.
        else:
            joined.append(piece)
    return [tune.syllable(piece) for piece in joined]


def _under_ruby(base: list[Letter], ruby: list[Letter], tune: Tune) -> list[Syllable]:
    syllables = _cut(ruby, tune)
    for syllable in syllables:
        syllable.ruby, syllable.text = syllable.text, ""
    syllables[0].text = text_of(base)
    return syllables


def _word_syllables(word: list[Letter], rubies: list[list[Letter]], tune: Tune) -> list[Syllable]:
    """A ruby starts with its text, and reaches to the next kana, sign or ruby."""
    ruby_at: dict[int, list[Letter]] = {}
    for ruby in rubies:
        for index, letter in enumerate(word):
            if letter.character.isalnum() and distance(letter.time, ruby[0].time) <= TICK_MS:
                ruby_at[index] = ruby
                break
    syllables: list[Syllable] = []
    for start, stop in pairwise(sorted({0, *ruby_at, len(word)})):
        if start in ruby_at:
            end = start + 1
            while (
                end < stop and word[end].character.isalnum() and not KANA.match(word[end].character)
            ):
                end += 1
            syllables += _under_ruby(word[start:end], ruby_at[start], tune)
            start = end
        if start < stop:
            syllables += _cut(word[start:stop], tune)
    return syllables


def syllables_of(row: list[Letter], rubies: list[list[Letter]], tune: Tune) -> list[Syllable]:
    syllables: list[Syllable] = []
    for is_space, word in groupby(row, lambda letter: letter.character.isspace()):
        if not is_space:
            syllables += _word_syllables(list(word), rubies, tune)
        elif syllables:
            syllables[-1].space = True
    return syllables
