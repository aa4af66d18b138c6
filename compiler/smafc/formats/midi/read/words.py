"""The sung events of all tracks to the song's lines, each with its part."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable

from smafc.formats.midi import smf
from smafc.formats.midi.read.conventions import count_breaks, standardize, take_chords
from smafc.formats.midi.read.doubles import drop_doubles, unstack
from smafc.formats.midi.read.line_breaks import break_line
from smafc.formats.midi.read.lyrics import LyricEvent, LyricsReader, end_syllables
from smafc.formats.midi.read.messages import Message
from smafc.formats.midi.read.singers import Candidate, give_to_parts
from smafc.formats.midi.read.sung import Stream
from smafc.formats.reading import NOTE_ON, ReaderState
from smafc.score.lyrics import Line
from smafc.score.time import Time
from smafc.source.diagnostics import cell_width
from smafc.source.tuples import NamedTuple

WIDEST_MEANT = 100  # A track's only line is wider than this by neglect, whatever signs it has.


class _Track(NamedTuple):
    """The words of one singer or verse, and the chunk that they are in."""

    chunk: str
    lines: list[Line]


class WordsReader:
    """Reads each track's words apart, so that two singers' syllables never mix."""

    def __init__(self, messages: list[Message], state: ReaderState, clock: Callable[[int], Time]):
        self.state = state
        self.strikes: dict[str, set[tuple[int, Time, int]]] = defaultdict(set)  # by chunk
        for message in messages:
            kind, channel = divmod(message.status, 16)
            if kind == NOTE_ON and message.data[1]:
                self.strikes[message.chunk].add((channel, clock(message.tick), message.data[0]))
        self.melody: list[int] = []  # the channels that XF's lyrics header names
        self.tracks: list[_Track] = []

    @property
    def onsets(self) -> set[Time]:
        return {time for strikes in self.strikes.values() for _, time, _ in strikes}

    def read(self, stream: Stream, cues: list[LyricEvent], dialect: str) -> None:
        """The text of each of `cues` is a singer. `dialect` is that of lyric events."""
        if stream.kind == smf.TEXT:
            dialect = "soft"
        layers = [stream.events]
        if dialect != "karaoke":
            layers = unstack(take_chords(stream.events, self.state))
        self.tracks += (_Track(stream.chunk, self.lines(layer, cues, dialect)) for layer in layers)

    def lines(self, events: list[LyricEvent], cues: list[LyricEvent], dialect: str) -> list[Line]:
        if dialect == "karaoke":
            has_breaks = any(sign in event.text for event in events for sign in "/<\r\n")
        else:
            has_breaks = count_breaks(events) > 0
            events = standardize(events, dialect == "soft")
            has_breaks |= any("\r" in event.text for event in events)  # from a closing slash
        reader = LyricsReader(dialect, self.state.at)
        waiting = cues[::-1]
        for event in events:
            while waiting and waiting[-1].order < event.order:
                cue = waiting.pop()
                reader.change_singer(cue.text, cue.time)
            reader.add(event)
        if waiting:
            reader.end_line(waiting[-1].time)
        lines = reader.finish()
        if reader.breaks_for_charset:
            self.state.report.warning(
                self.state.at, "a line of lyrics is broken in two where its character set changes"
            )
        if len(lines) == 1 and dialect != "karaoke" and cell_width(lines[0].shown) > WIDEST_MEANT:
            has_breaks = False
        if has_breaks:
            return lines
        return [piece for line in lines for piece in break_line(line)]

    def finish(self, dialect: str) -> list[Line]:
        """The score's parts have their names, and their notes are in order."""
        score = self.state.score
        candidates = [Candidate(part) for part in score.parts if part.notes and not part.drums]
        named = [candidate for candidate in candidates if candidate.part.channel in self.melody]
        notes = {part.name: part.notes for part in score.parts}
        # Of two copies, the one that is split into more syllables is kept.
        self.tracks.sort(key=lambda track: -sum(len(line.syllables) for line in track.lines))
        tracks = drop_doubles([track.lines for track in self.tracks], self.state)
        for (chunk, _), lines in zip(self.tracks, tracks, strict=True):
            beside = [candidate for candidate in candidates if self.is_in(chunk, candidate)]
            give_to_parts(lines, candidates, named, beside)
            end_syllables(lines, notes, score.length, xf=dialect == "karaoke")
        found = sorted((line for lines in tracks for line in lines), key=lambda line: line.time)
        if found:
            found[0].page = True
        return found

    def is_in(self, chunk: str, candidate: Candidate) -> bool:
        first = candidate.part.notes[0]
        return (candidate.part.channel % 16, first.time, first.key) in self.strikes[chunk]
