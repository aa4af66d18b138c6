"""The habits of other programs' lyric events, turned into spaces, line breaks and chords.

Each is judged over a whole track, since one event cannot tell a sign from a real hyphen or slash.
"""

from __future__ import annotations

import re
from itertools import pairwise

from smafc.chord_names import read_chord
from smafc.formats.midi.read.lyrics import OPENING, LyricEvent, letters_of
from smafc.formats.reading import ReaderState
from smafc.score.marks import Chord
from smafc.source.diagnostics import Fault

CHORD = re.compile(
    r"\s*%\s*(N\.?C\.?|[A-H](?:(?i:maj|min|dim|aug|sus|add|alt|on|no)|[-+#b♯♭mMo°ø()/,%\s\dA-H])*)\s*"
)
TRAILING_HYPHEN = re.compile(r"(?<=[^\s-]) ?- *$")
LEADING_HYPHEN = re.compile(r"^ *-(?=\w)")
CLOSING_SLASH = re.compile(r"(?<=[^/\\])/ *$")
BREAK = re.compile(r"[\r\n]|^[/\\](?![\\\[\]{}])|\\[rn]$")
# Thai, Lao, kana and Han are written with no spaces between words.
UNSPACED = re.compile("[\u0e00-\u0eff\u3000-\u30ff\u3400-\u9fff\uff00-\uff9f]")
SYLLABIC = re.compile("[\u3041-\u30ff\u3400-\u9fff\uac00-\ud7a3]")
LONGEST_WORD = 16


def is_chord(text: str) -> bool:
    return bool(CHORD.fullmatch(text))


def is_phrase(text: str) -> bool:
    """Whether it is too much for one note."""
    words = [word for word in text.split() if letters_of(word)]
    without_ruby = re.sub(r"\[.*", "", text)
    return len(words) >= 3 or len(SYLLABIC.findall(without_ruby)) >= 4


def take_chords(events: list[LyricEvent], state: ReaderState) -> list[LyricEvent]:
    """Events such as %Am become the song's chords, and the rest are returned."""
    score, words = state.score, []
    taken = {chord.time for chord in score.marks_of(Chord)}
    for event in events:
        if not is_chord(event.text):
            words.append(event)
        elif event.time not in taken:
            name = event.text.strip().removeprefix("%").strip()
            try:
                score.marks.append(read_chord(name, event.time, state.at))
                taken.add(event.time)
            except Fault:
                state.left_out(f'the chord "{name}" among the lyrics, which XF and SMAF lack')
    return words


def standardize(events: list[LyricEvent], soft_karaoke: bool) -> list[LyricEvent]:
    """Afterwards a space ends a word, and a line ends at a break or before `opens_line`."""
    events = [event for event in events if event.text]
    events = _closing_slashes(events)
    events = _whole_lines(events)
    return _word_ends(events, soft_karaoke)


def count_breaks(events: list[LyricEvent]) -> int:
    return sum(event.opens_line or bool(BREAK.search(event.text)) for event in events)


def _closing_slashes(events: list[LyricEvent]) -> list[LyricEvent]:
    """A slash ends a line where that is how most lines end, or where a break follows it."""
    following = [event.text for event in events[1:]] + [""]
    slashes = {i for i, event in enumerate(events) if CLOSING_SLASH.search(event.text)}
    before_small_letter = {i for i in slashes if following[i].lstrip()[:1].islower()}
    if len(slashes) <= count_breaks(events):
        slashes = {i for i in slashes if events[i].text[-1] == "/" and following[i][:1] == "\r"}
    elif len(slashes) == 1 or len(before_small_letter) < len(slashes) / 2:
        # Lines start with capitals here, so these are as in "and/or".
        slashes -= {i for i in before_small_letter if events[i].text[-2].isalpha()}
    if not slashes:
        return events
    found = []
    for i, event in enumerate(events):
        text = CLOSING_SLASH.sub("\r", event.text) if i in slashes else event.text
        # The slash is XF's, and a file that borrows it may borrow its page and space signs.
        text = re.sub(r"^<(?![^<]*>)", "/", text)
        found.append(event._replace(text=re.sub(r"(?<=\w)\^$", " ", text)))
    return found


def _whole_lines(events: list[LyricEvent]) -> list[LyricEvent]:
    """Where breaks are missing, an event of several words is a line by itself."""
    words = [event.text for event in events if letters_of(event.text)]
    phrases, breaks = sum(map(is_phrase, words)), count_breaks(events)
    if phrases >= len(words) / 2 and breaks <= max(len(words) / 4, 1):
        return [event._replace(opens_line=bool(letters_of(event.text))) for event in events]
    if breaks:
        return events
    return events[:1] + [
        event._replace(opens_line=is_phrase(before.text) or is_phrase(event.text))
        for before, event in pairwise(events)
    ]


def _joint(event: LyricEvent, following: LyricEvent) -> str:
    """What stands between two events: "break", "hyphen", "space", "script" or "nothing"."""
    left, right = event.text, following.text
    if following.opens_line or right[0] in "\r\n" or right[0] in OPENING or left[-1] in "\r\n":
        return "break"
    if left in OPENING:
        return "break"
    if TRAILING_HYPHEN.search(left) or LEADING_HYPHEN.match(right):
        return "hyphen"
    if left[-1].isspace() or right[0].isspace():
        return "space"
    if UNSPACED.match(left.rstrip("]")[-1:]) or UNSPACED.match(right) or not letters_of(right):
        return "script"  # It needs no space, so it tells nothing.
    return "nothing"


def _word_ends(events: list[LyricEvent], soft_karaoke: bool) -> list[LyricEvent]:
    """Take out hyphens that only say that a word goes on, and put in spaces that are missing."""
    syllables = [event for event in events if event.text.strip() != "-"]  # A lone one is a hold.
    joints = [_joint(event, following) for event, following in pairwise(syllables)]
    hyphens, bare = joints.count("hyphen"), joints.count("nothing")
    spaces = sum(event.text != event.text.strip(" ") for event in syllables)
    # Soft Karaoke has no space at the end of a line, so a word or two prove nothing.
    lacks_spaces = bare > 2 * spaces and bare >= (3 if soft_karaoke else 1)
    if lacks_spaces and hyphens >= bare / 20:
        return _respell(syllables, joints, add_spaces=True)
    if lacks_spaces and not spaces and _are_whole_words(syllables, joints):
        return _respell(syllables, joints, add_spaces=True)
    hyphenated = {
        event.text.strip()
        for event, joint in zip(syllables, joints, strict=False)
        if joint == "hyphen"
    }
    if len(hyphenated) >= 3 and hyphens >= 2 * bare:
        return _respell(syllables, joints, add_spaces=False)
    return events


def _are_whole_words(events: list[LyricEvent], joints: list[str]) -> bool:
    """Whether joining the events of each line would make words longer than any real one."""
    text = "".join(event.text for event in events)
    if SYLLABIC.search(text):
        return False
    lines = 1 + sum(
        joint == "break" and bool(letters_of(event.text))
        for joint, event in zip(joints, events[1:], strict=True)
    )
    return len(letters_of(text)) > LONGEST_WORD * lines


def _respell(events: list[LyricEvent], joints: list[str], add_spaces: bool) -> list[LyricEvent]:
    found = []
    for event, before, after in zip(events, ["break", *joints], [*joints, "break"], strict=True):
        text = event.text
        if before == "hyphen":
            text = LEADING_HYPHEN.sub("", text).lstrip(" ")
        if after == "hyphen":
            text = TRAILING_HYPHEN.sub("", text).rstrip(" ")
        elif after == "nothing" and add_spaces:
            text += " "
        found.append(event._replace(text=text))
    return found
