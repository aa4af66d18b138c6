"""Which of a MIDI file's text events are sung. Words may be in lyric or text events."""

from __future__ import annotations

import re
from collections import defaultdict
from itertools import pairwise
from statistics import median

from smafc.formats.midi import smf
from smafc.formats.midi.read.conventions import is_chord, is_phrase
from smafc.formats.midi.read.lyrics import OPENING, LyricEvent, letters_of
from smafc.score.time import WHOLE, Time
from smafc.source.tuples import NamedTuple

HEADER = re.compile(r"@|XF(hd|ln):")
# What sequencers and people write in text events that is short, but is no syllable.
LABEL = re.compile(
    r"[A-H][#b]?(m|M|maj|min|dim|aug|sus|add|[-+#b/\dA-H])*"
    r"|(?i:intro|verse|chorus|refrain|bridge|solo|coda|outro|ending|interlude|fill|break)"
    r"|[pf]+|m[pf]|sfz|(cresc|dim|rit|accel|pizz|ped)\.?|arco"
    r"|.*[\d=_].*"
)
FEWEST_UNMARKED = 6  # Fewer short texts than this, with no line signs, are only labels.


class Stream(NamedTuple):
    """The sung events of one kind in one chunk."""

    chunk: str
    kind: int
    events: list[LyricEvent]


class Sung(NamedTuple):
    """The streams to read, and those that only say the same in the other kind of event."""

    streams: list[Stream]
    copies: list[Stream]


def find_sung(events: list[LyricEvent], onsets: set[Time], soft_karaoke: bool, xf: bool) -> Sung:
    """`events` are all the text and lyric events, and `onsets` the times at which notes start."""
    grouped: dict[tuple[str, int | None], list[LyricEvent]] = defaultdict(list)
    for event in events:
        grouped[event.message.chunk, event.message.kind].append(event)
    lyrics, texts = [], []
    for (chunk, kind), own in grouped.items():
        if kind == smf.LYRIC:
            words = [event for event in own if not (soft_karaoke and event.text.startswith("@"))]
            lyrics.append(Stream(chunk, smf.LYRIC, words))
        elif soft_karaoke or not xf:
            texts.append(Stream(chunk, smf.TEXT, _sung_texts(own, onsets, soft_karaoke)))
    texts = [stream for stream in texts if stream.events]

    # Players prefer XF's own chunk, and then Soft Karaoke, unless that has little in it.
    if in_chunk := [stream for stream in lyrics if stream.chunk == "XFKM"]:
        return Sung(in_chunk, [stream for stream in lyrics if stream.chunk != "XFKM"])
    in_texts, in_lyrics = _letters(texts), _letters(lyrics)
    share_needed = 0.5 if soft_karaoke else 2
    if texts and len(in_texts) >= share_needed * len(in_lyrics):
        return Sung(texts, lyrics)
    return Sung(lyrics, [stream for stream in texts if _is_among(_letters([stream]), in_lyrics)])


def _letters(streams: list[Stream]) -> str:
    events = (event for stream in streams for event in stream.events)
    return letters_of("".join(event.text for event in events if not is_chord(event.text)))


def _is_among(letters: str, others: str) -> bool:
    """Whether most runs of four letters are found in the others."""
    runs, other_runs = (
        {text[start : start + 4] for start in range(len(text) - 3)} for text in (letters, others)
    )
    return len(runs & other_runs) > 0.8 * len(runs)


def _opens_line(event: LyricEvent) -> bool:
    """A remark may start with slashes too, as a comment in a program does."""
    return event.text[:1] in OPENING and not event.text.startswith(("//", "/*", "\\\\"))


def _sung_texts(
    events: list[LyricEvent], onsets: set[Time], soft_karaoke: bool
) -> list[LyricEvent]:
    """Those of one track's text events that are words, if any are."""
    events = [event for event in events if event.text and not HEADER.match(event.text)]
    first = next((event for event in events if _opens_line(event)), None)
    if first and soft_karaoke:
        start = events.index(first)
        return _without_remarks(events[:start]) + events[start:]
    if first and sum(map(_opens_line, events)) > max(len(events) / 2, 1):  # whole lines
        lines = events[events.index(first) :]
        return lines if lines[0].time < lines[-1].time else []
    events = _without_remarks(events)
    return events if _are_syllables(events, onsets) else []


def _without_remarks(events: list[LyricEvent]) -> list[LyricEvent]:
    """Among syllables, several words in one event are a remark."""
    kept: list[LyricEvent] = []
    for event in events:
        is_heading = not kept and len(event.text.split()) > 1
        if _opens_line(event) or not (
            is_heading or is_phrase(event.text) or ": " in event.text[:-1]
        ):
            kept.append(event)
    return kept


def _are_syllables(events: list[LyricEvent], onsets: set[Time]) -> bool:
    """Whether texts with no header come as a singer would sing them."""
    words = [event for event in events if letters_of(event.text) and not is_chord(event.text)]
    times = sorted({event.time for event in words})
    is_marked = any(map(_opens_line, events))
    if len(times) < (3 if is_marked else FEWEST_UNMARKED):
        return False
    plain = [
        event
        for event in words
        if len(event.text.split()) == 1 and not LABEL.fullmatch(event.text.strip())
    ]
    usual_gap = median(float(later - earlier) for earlier, later in pairwise(times))
    if len(plain) < 0.6 * len(words) or usual_gap > WHOLE:
        return False
    has_word_ends = any(
        event.text != event.text.strip() or event.text.endswith("-") for event in events
    )
    on_notes = sum(time in onsets for time in times) >= 0.8 * len(times)
    return is_marked or (usual_gap <= WHOLE // 2 and (has_word_ends or on_notes))
