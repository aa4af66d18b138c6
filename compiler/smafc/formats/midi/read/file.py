"""A MIDI file to a score."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Callable

from smafc.formats.midi import smf
from smafc.formats.midi.read.chunks import EXCLUSIVE, META, Message, MidiFile, read_file
from smafc.formats.midi.read.text import TextReader
from smafc.formats.midi.read.xf import read_specific
from smafc.formats.reading import (
    NOTE_OFF,
    NOTE_ON,
    ReaderState,
    add_program,
    channel_setting,
    finish,
    message_text,
    pull_programs_back,
)
from smafc.score.listing import Entry
from smafc.score.marks import Key
from smafc.score.parts import DRUM_CHANNEL, Exclusive, Note, Part, Program
from smafc.score.time import QUARTER, Meter, Tempo, Time, divide
from smafc.source.encodings import guess_codec

TEXT_EVENTS = range(0x01, 0x0A)
META_NAMES: dict[int | None, str] = {
    0x00: "sequence number", smf.TEXT: "text", smf.COPYRIGHT: "copyright", smf.NAME: "name",
    0x04: "instrument name", smf.LYRIC: "lyric", smf.MARKER: "marker", smf.CUE: "cue",
    0x08: "program name", 0x09: "device name", 0x20: "channel prefix", 0x21: "port",
    smf.END: "end of track", smf.TEMPO: "tempo", 0x54: "SMPTE offset",
    smf.METER: "time signature", smf.KEY: "key signature", smf.SPECIFIC: "sequencer-specific",
}  # fmt: skip
DIALECT_NAMES = {"xf": "XF, ", "kar": "Soft Karaoke, "}
Clock = Callable[[int], Time]


def read_midi(data: bytes, side_files: list[bytes], state: ReaderState) -> None:
    file, score = read_file(data, side_files, state), state.score
    score.midi.resolution = int(file.division) if not file.smpte else 480

    def clock(tick: int) -> Time:
        return divide(tick * QUARTER, file.division)

    messages = _merged(file)
    score.length = clock(max((m.tick for m in messages), default=0))
    channels, texts = _Channels(state, clock(1)), TextReader(file, messages, state, clock)
    for message in messages:
        if message.status < EXCLUSIVE:
            channels.play(message, clock(message.tick))
        elif message.status != META:
            channels.exclusive(message, clock(message.tick))
        elif not texts.read(message):
            _read_meta(message, clock(message.tick), file, state)
    score.parts = channels.parts(texts.track_names, score.length)
    texts.finish(score.parts)
    finish(state)
    listing = state.listing
    if not listing.target:
        listing.target = "kar" if texts.soft_karaoke else "smf"
    dialect = DIALECT_NAMES.get(listing.target, "")
    timing = "SMPTE time" if file.smpte else f"{file.division} ticks a quarter note"
    listing.format = f"{dialect}SMF format {file.layout}, {timing}"
    listing.events = [
        Entry(m.chunk, m.tick, score.tempo_map.ms(clock(m.tick)), _text(m)) for m in messages
    ]


def _merged(file: MidiFile) -> list[Message]:
    """The tracks of format 2 play one after another."""
    messages: list[Message] = []
    for track in file.tracks:
        start = messages[-1].tick if file.layout == 2 and messages else 0
        messages += (message._replace(tick=message.tick + start) for message in track)
    for chunk in file.xf.values():
        messages += chunk
    return sorted(messages, key=lambda message: message.tick)


def _text(message: Message) -> str:
    """For the listing."""
    status, kind, data = message.status, message.kind, message.data
    if status < EXCLUSIVE:
        return message_text(status, data)
    name = "sysex" if kind is None else META_NAMES.get(kind, f"meta {kind}")
    if kind in TEXT_EVENTS:
        return f'{name} "{data.decode(guess_codec(data), "replace")}"'
    if kind == smf.TEMPO:
        return f"{name} {int.from_bytes(data, 'big')}"
    return f"{name} {data.hex(' ').upper()}".rstrip()


def _read_meta(message: Message, time: Time, file: MidiFile, state: ReaderState) -> None:
    """Any meta event but text."""
    score = state.score
    match message.kind, list(message.data):
        case smf.TEMPO, [_, _, _] if any(message.data) and not file.smpte:
            score.tempos.append(Tempo(time, int.from_bytes(message.data, "big"), score.at))
        case smf.METER, [beats, power, *_] if beats and power <= 7:
            score.meters.append(Meter(time, beats, 2**power, score.at))
        case smf.KEY, [sharps, minor] if abs(_signed(sharps)) <= 7:
            score.marks.append(Key(time, _signed(sharps), bool(minor), score.at))
        case smf.END, _:
            pass
        case smf.SPECIFIC, _ if read_specific(message.data, time, state):
            pass
        case _:
            name = META_NAMES.get(message.kind, f"type {message.kind}")
            state.left_out(f"{name} meta events")


def _signed(byte: int) -> int:
    return (byte + 128) % 256 - 128


class _Channels:
    """Each track's notes on each channel are a part. The first has the channel's settings."""

    def __init__(self, state: ReaderState, tick: Time) -> None:
        self.state, self.tick, self.at = state, tick, state.at
        self.notes: dict[tuple[int, str], list[Note]] = defaultdict(list)
        self.first_parts = [
            Part("", self.at, channel, channel == DRUM_CHANNEL) for channel in range(16)
        ]
        self.held: dict[tuple[int, int], deque[Note]] = defaultdict(deque)
        self.onsets: dict[int, Time] = {}
        self.exclusives: list[Exclusive] = []

    def play(self, message: Message, time: Time) -> None:
        kind, channel = divmod(message.status, 16)
        if kind in (NOTE_ON, NOTE_OFF):
            key, velocity = message.data
            if kind == NOTE_ON and velocity:
                self.strike(Note(time, time, key, velocity, self.at), channel, message.chunk)
            elif held := self.held[channel, key]:
                held.popleft().end = time
            return
        part = self.first_parts[channel]
        setting = channel_setting(time, message.status, message.data, self.at)
        if isinstance(setting, Program):
            add_program(part, setting, self.onsets.get(channel), self.tick)
        else:
            part.settings.append(setting)

    def strike(self, note: Note, channel: int, track: str) -> None:
        held = self.held[channel, note.key]
        if held:
            self.state.listing.object_to("a key is struck again before it is released")
        if self.onsets.get(channel) == note.time:
            pull_programs_back(self.first_parts[channel].settings, note.time)
        held.append(note)
        self.notes[channel, track].append(note)
        self.onsets[channel] = note.time

    def exclusive(self, message: Message, time: Time) -> None:
        data = message.data
        complete = message.status == EXCLUSIVE and data.endswith(b"\xf7")
        if complete and len(data) > 1 and not data.startswith(b"\xf0"):
            self.exclusives.append(Exclusive(time, data[:-1], self.at))
        else:
            self.state.left_out("exclusive messages that are sent in pieces")

    def parts(self, track_names: dict[str, str], end: Time) -> list[Part]:
        """A track with one part gives it its name, which is taken out of `track_names`."""
        for held in self.held.values():
            for note in held:
                note.end = end
                self.state.listing.object_to("a note is never released")
        self.take_reset()
        found: list[Part] = []
        for first in self.first_parts:
            tracks = [track for channel, track in self.notes if channel == first.channel] or [""]
            tracks.sort(key=lambda name: (len(name), name))
            others = [Part("", self.at, first.channel, first.drums) for _ in tracks[1:]]
            for track, part in zip(tracks, [first, *others], strict=True):
                if sum(other == track for _, other in self.notes) == 1:
                    part.name = track_names.pop(track, "")
                part.notes = self.notes.get((first.channel, track), [])
                found.append(part)
        found[0].settings = [*self.exclusives, *found[0].settings]
        return found

    def take_reset(self) -> None:
        """Opening exclusive messages that make a known reset become the song's option."""
        for name, messages in sorted(smf.RESETS.items(), reverse=True):
            opening = [(sent.time, sent.data) for sent in self.exclusives[: len(messages)]]
            if opening == [(0, bytes.fromhex(message)) for message in messages]:
                self.state.score.midi.reset = name
                del self.exclusives[: len(messages)]
                return
