"""A MIDI file's text events: names, credits, labels and lyrics."""

from __future__ import annotations

import re
from collections.abc import Callable

from smafc.formats.midi import smf
from smafc.formats.midi.read.chunks import MidiFile
from smafc.formats.midi.read.credits import join_credits
from smafc.formats.midi.read.declarations import TAGGED_SETS
from smafc.formats.midi.read.lyrics import LyricEvent
from smafc.formats.midi.read.messages import Message
from smafc.formats.midi.read.sung import Stream, find_sung
from smafc.formats.midi.read.words import WordsReader
from smafc.formats.midi.read.xf import read_common_header, read_local_header
from smafc.formats.midi.xf import CUES, TAGS, XF
from smafc.formats.reading import ReaderState
from smafc.media import charsets
from smafc.score.info import PEOPLE, Name, Text
from smafc.score.lyrics import Line
from smafc.score.marks import Label
from smafc.score.parts import Part
from smafc.score.time import Time

LABELS = {kind: name for name, kind in smf.LABELS.items()}
TEXT_KINDS = (*LABELS, smf.COPYRIGHT, smf.NAME, smf.LYRIC)
ROLES = {tag.lower(): role for role, tag in TAGS.items()}
SONG_TAG = re.compile(r"\{[@#](?:(?P<name>\w+) ?=(?P<value>.*?)|\w*)\}?", re.DOTALL)
TAG_BEFORE_WORDS = re.compile(r"\A\{@(jp|latin)\}(?=.)", re.DOTALL | re.IGNORECASE)
LYRICS_HEADER = re.compile(r"\$Lyrc:(?P<channels>[0-9,]{0,60}):(?P<offset>[0-9]{0,6}):.*")
SINGERS = {cue: singer for singer, cue in CUES.items()}


class TextReader:
    """Sorts text events into lyrics, credits, track names and labels."""

    def __init__(
        self,
        file: MidiFile,
        messages: list[Message],
        state: ReaderState,
        clock: Callable[[int], Time],
    ) -> None:
        self.file, self.state, self.score, self.clock = file, state, state.score, clock
        self.track_names: dict[str, str] = {}
        texts = [m for m in messages if m.kind in TEXT_KINDS]
        tags = (SONG_TAG.fullmatch(m.data.decode()) for m in texts if m.kind == smf.LYRIC)
        self.tagged_roles = {ROLES.get(tag["name"].lower()) for tag in tags if tag and tag["name"]}
        self.is_ascii = all(m.data.isascii() or m.data.startswith(b"XFln:") for m in texts)
        self.has_title_line = self.has_lyrics_header = False
        self.tags: list[tuple[str, Time]] = []  # They wait for the headers' credits.
        self.soft_karaoke = any(m.kind == smf.TEXT and m.data[:2] in (b"@K", b"@T") for m in texts)
        headers = [m.data for m in texts if m.kind == smf.CUE and m.data.startswith(b"$Lyrc:")]
        self.dialect = "karaoke" if headers else "plain"
        self.words = WordsReader(messages, state, clock)
        events = [
            LyricEvent(m, order, clock(m.tick), TAG_BEFORE_WORDS.sub("", m.data.decode()))
            for order, m in enumerate(texts)
            if m.kind in (smf.TEXT, smf.LYRIC, smf.CUE) and not m.data.startswith(b"XFln:")
        ]
        self.cues = [
            event._replace(text=SINGERS[event.text])
            for event in events
            if event.message.kind == smf.CUE and event.text in SINGERS
        ]
        is_xf = bool(headers) or any(m.kind == smf.SPECIFIC and m.data[:2] == XF for m in messages)
        words = [event for event in events if event.message.kind != smf.CUE]
        self.streams, copies = find_sung(words, self.words.onsets, self.soft_karaoke, is_xf)
        self.sung = {e.message for stream in self.streams + copies for e in stream.events}
        if any(stream.events for stream in copies):
            state.left_out("a second copy of the lyrics")

    def read(self, message: Message) -> bool:
        """Whether it was a text event. Those that are sung wait for `finish`."""
        kind, data, time = message.kind, message.data, self.clock(message.tick)
        if kind is None or kind not in TEXT_KINDS:
            return False
        if kind == smf.TEXT and data.startswith(b"XFln:"):
            read_local_header(data, self.state)
        elif message in self.sung:
            self.tags.append((TAG_BEFORE_WORDS.sub("", data.decode()), time))
        elif text := data.decode():
            # Only a Soft Karaoke header is left of the lyric events.
            self.read_unsung(smf.TEXT if kind == smf.LYRIC else kind, text, time, message.chunk)
        return True

    def credit(self, role: str, text: str) -> bool:
        """Whether the role was free, or already had this text."""
        names = self.score.credits.setdefault(role, [Name(text.strip(), self.score.at)])
        joiner = ", " if role in PEOPLE else " "
        spelt = joiner.join(name.ascii or name.text for name in names)
        return text.strip() in (joiner.join(name.text for name in names), spelt)

    def read_tag(self, text: str, time: Time) -> None:
        """A tag among the words, such as {#Title=...}."""
        tag = SONG_TAG.fullmatch(text)
        if tag and (name := tag["name"]):
            role = ROLES.get(name.lower())
            unescaped = re.sub(r"\\(.)", r"\1", tag["value"])
            if not (role and (self.credit(role, unescaped) or self.respell(role, unescaped))):
                self.state.listing.differences.append(f"the tag {name} will be a remark")
                self.score.marks.append(
                    Label(time, "text", f"{name}: {tag['value']}", self.score.at)
                )

    def respell(self, role: str, text: str) -> bool:
        """Whether a tag could be taken for the names that XF's header has only in ASCII."""
        names = self.score.credits[role]
        texts = text.split(", ") if role in PEOPLE and len(names) > 1 else [text]
        spellings = [name.ascii or name.text for name in names]
        if self.state.listing.target != "xf" or len(texts) != len(names):
            return False
        if not all(name.text.isascii() for name in names):
            return False
        pairs = zip(texts, spellings, strict=True)
        self.score.credits[role] = [Name(own, self.score.at, ascii=plain) for own, plain in pairs]
        return True

    def read_unsung(self, kind: int, text: str, time: Time, chunk: str) -> None:
        if kind == smf.CUE and self.cue(text, time):
            return
        if kind == smf.TEXT and self.heading(text):
            return
        if kind == smf.COPYRIGHT and self.credit("copyright", text):
            return
        if kind == smf.NAME and chunk not in self.track_names:
            self.track_names[chunk] = text
        elif text.strip():
            self.score.marks.append(Label(time, LABELS.get(kind, "text"), text, self.score.at))

    def cue(self, text: str, time: Time) -> bool:
        """Whether the cue point was about the lyrics."""
        if header := LYRICS_HEADER.fullmatch(text):
            self.lyrics_header(header["channels"], int(header["offset"] or 0), time)
        elif text not in SINGERS:
            if text in ("START", "STOP"):  # A MIDI player ignores them, and we play what it plays.
                hint = (
                    "for a ringtone that plays only between them, import the file and write start"
                    " and stop in their place"
                )
                self.state.report.warning(
                    self.score.at, "the cue points START and STOP are kept as cues", hint
                )
            return False
        return True

    def lyrics_header(self, channels: str, offset: int, time: Time) -> None:
        """A later one changes the character set, which decoding has seen to."""
        self.words.melody += [int(number) - 1 for number in channels.split(",") if number]
        if not (self.has_lyrics_header and time):
            self.score.midi.lyric_offset = self.clock(offset)
        elif self.clock(offset) != self.score.midi.lyric_offset:
            self.state.left_out("a change of the lyrics' display offset")
        self.has_lyrics_header = True

    def heading(self, text: str) -> bool:
        """Whether the text was a header or a credit."""
        if text.startswith("XFhd:"):
            read_common_header(text, self.state)
            return True
        if text.lower().encode() in TAGGED_SETS:
            return True
        if self.soft_karaoke and text[:2] in ("@K", "@V", "@L"):
            return True
        if self.soft_karaoke and text[:2] == "@T":
            return self.title_line(text[2:])
        role, _, name = text.removeprefix("@I").partition(": ")
        return role.lower() in PEOPLE and self.credit(role.lower(), name)

    def title_line(self, text: str) -> bool:
        """Soft Karaoke's first @T is the title, and the next names a maker."""
        is_first, self.has_title_line = not self.has_title_line, True
        makers = [role for role in ("performer", "composer") if role in self.score.credits]
        if not text.strip() or (not is_first and any(self.credit(role, text) for role in makers)):
            return True
        return self.credit("title", text) or self.credit("performer", text)

    def finish(self, parts: list[Part], symbol: str) -> None:
        """The parts have taken the names of their tracks. `symbol` is the text's character set."""
        score = self.score
        if self.state.listing.target != "xf":
            self.read_tags()  # They say more than a track's name does.
        for chunk, name in self.track_names.items():
            if not name.strip() or (
                self.soft_karaoke and name.lower() in ("words", "soft karaoke")
            ):
                continue
            is_title = chunk == "MTrk 1" and self.credit("title", name)
            if not is_title:
                score.marks.append(Label(0, "text", name, score.at))
        named = next((part for part in parts if part.name), None)
        if len(self.file.tracks) == 1 and named and self.credit("title", named.name):
            named.name = ""  # The only track's name is the song's.
        has_tags = bool(self.streams) and self.dialect == "plain"
        join_credits(score, symbol, self.tagged_roles, set_is_fixed=has_tags or not self.is_ascii)
        self.read_tags()
        for stream in self.streams:
            self.read_stream(stream)

    def read_tags(self) -> None:
        for text, time in self.tags:
            self.read_tag(text, time)
        self.tags = []

    def read_stream(self, stream: Stream) -> None:
        """A singer's cue is for the words of its own track, or for all if that has none."""
        others = {other.chunk for other in self.streams} - {stream.chunk}
        cues = [cue for cue in self.cues if cue.message.chunk not in others]
        events = [event for event in stream.events if not SONG_TAG.fullmatch(event.text)]
        self.words.read(stream._replace(events=events), cues, self.dialect)

    def place_words(self, symbol: str) -> None:
        """The score is finished but for its lyrics, which name their parts.

        `symbol` is the character set that the text starts in.
        """
        score = self.score
        score.lines = self.words.finish(self.dialect)
        _settle_charsets(score.lines, symbol)
        lines = [line for line in score.lines if not _has_own_set(line)]
        texts = [s.shown + s.ruby for line in lines for s in line.syllables]
        texts += [label.text for label in score.marks_of(Label)]
        texts += [name.text for names in score.credits.values() for name in names if not name.ascii]
        if symbol == "VN" and charsets.can_write("".join(texts), symbol):
            score.midi.charset = Text(symbol, score.at)
        elif not charsets.can_write("".join(texts), charsets.choose(texts)):
            score.midi.charset = Text("UTF8", score.at)


def _letters(line: Line) -> str:
    return "".join(syllable.shown + syllable.ruby for syllable in line.syllables)


def _has_own_set(line: Line) -> bool:
    return line.charset in charsets.CODECS and charsets.can_write(_letters(line), line.charset)


def _settle_charsets(lines: list[Line], opening: str) -> None:
    """After the first change every line names its set, and if possible one that holds it."""
    has_changed = False
    for line in lines:
        has_changed |= bool(line.charset)
        if has_changed:
            line.charset = line.charset or opening
            if not _has_own_set(line):
                line.charset = charsets.choose([_letters(line)])
