"""The phrases of a track to marks."""

from __future__ import annotations

from collections.abc import Iterator

from smafc.formats.reading import ReaderState
from smafc.formats.smaf.read.places import Stretch
from smafc.formats.smaf.read.track import Track
from smafc.formats.smaf.tags import PHRASE_TAGS, USER_TAGS
from smafc.score.marks import PHRASE_ENDS, REHEARSAL_NAMES, Rehearsal
from smafc.score.song import Score
from smafc.score.time import Time, distance
from smafc.transform.beat import MASTER_MS, MS


def mark_phrases(track: Track, has_master: bool, state: ReaderState) -> None:
    """A phrase runs from the first mark of its name to the next mark of any."""
    score = state.score
    slack = max(track.base, MASTER_MS) * MS  # The two tracks round a time each in its own way.
    phrases = dict(_phrases(track, score, slack))
    for name, phrase in phrases.items():
        if not any(mark.name == name for mark in score.marks_of(Rehearsal)):
            score.marks.append(Rehearsal(phrase.start * MS, name, 0, state.at))
    for name, phrase in phrases.items():
        start, end = phrase.start * MS, phrase.end * MS
        marks = score.marks_of(Rehearsal)
        ends = [score.length, *(mark.time for mark in marks if mark.time > start + slack)]
        if min(ends) > end + slack:
            # A second mark of a name starts no phrase. It must not show in the master track.
            again = [
                other
                for other in (name, *phrases)
                if phrases[other].start < phrase.end
                and not (has_master and other in REHEARSAL_NAMES)
            ]
            if again:
                score.marks.append(Rehearsal(end, again[0], 0, state.at))
                ends.append(end)
        first = min(mark.time for mark in marks if mark.name == name)
        if distance(first, start) > slack or distance(min(ends), min(end, score.length)) > slack:
            state.listing.differences.append(
                f"the phrase {name} will run from its mark to the next, unlike the file's"
            )
    _mark_user_phrases(track, state)


def _mark_user_phrases(track: Track, state: ReaderState) -> None:
    """These may overlap, so each has a mark for its end."""
    score = state.score
    for name, tag in USER_TAGS.items():
        if not (playings := track.phrases.get(tag)):
            continue
        start, end = playings[0].start * MS, min(playings[0].end * MS, score.length)
        if start < end:
            score.marks.append(Rehearsal(start, name, 0, state.at))
            score.marks.append(Rehearsal(end, PHRASE_ENDS[name], 0, state.at))
        else:
            state.left_out(f'the phrase "{tag.decode()}", in which nothing plays')


def _phrases(track: Track, score: Score, slack: Time) -> Iterator[tuple[str, Stretch]]:
    """Of sub-sequences that play several times, one playing is chosen for each phrase."""
    marks = score.marks_of(Rehearsal)
    taken: list[Stretch] = []
    for name, tag in PHRASE_TAGS.items():
        if playings := track.phrases.get(tag):
            own = [mark.time for mark in marks if mark.name == name]
            marked = [p for p in playings if own and distance(p.start * MS, own[0]) <= slack]
            free = [p for p in playings if _is_free(p, taken, marks, slack)]
            taken.append((marked or free or playings)[0])
            yield name, taken[-1]


def _is_free(playing: Stretch, taken: list[Stretch], marks: list[Rehearsal], slack: Time) -> bool:
    """Whether no other phrase or mark falls in it."""
    if any(other.start < playing.end and playing.start < other.end for other in taken):
        return False
    return not any(playing.start * MS <= mark.time + slack < playing.end * MS for mark in marks)
