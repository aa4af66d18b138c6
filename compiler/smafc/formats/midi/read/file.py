"""A MIDI file to a score."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Callable

from smafc.formats.midi import smf
from smafc.formats.midi.read.chunks import META, File, Message, read_file
from smafc.formats.midi.read.text import TextReader
from smafc.formats.midi.read.xf import read_specific
from smafc.formats.reading import (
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

META_NAMES = {
    0x00: "sequence number", smf.TEXT: "text", smf.COPYRIGHT: "copyright", smf.NAME: "name",
    0x04: "instrument name", smf.LYRIC: "lyric", smf.MARKER: "marker", smf.CUE: "cue",
    0x08: "program name", 0x09: "device name", 0x20: "channel prefix", 0x21: "port",
    smf.END: "end of track", smf.TEMPO: "tempo", 0x54: "SMPTE offset",
    smf.METER: "time signature", smf.KEY: "key signature", smf.SPECIFIC: "sequencer-specific",
}  # fmt: skip
Clock = Callable[[int], Time]


def read_midi(data: bytes, side_files: list[bytes], reading: ReaderState) -> None:
    file, score = read_file(data, side_files, reading), reading.score
    score.midi.resolution = int(file.division) if not file.smpte else 480

    def clock(tick: int) -> Time:
        return divide(tick * QUARTER, file.division)

    messages = _merged(file)
    score.length = clock(max((m.tick for m in messages), default=0))
    channels, texts = _Channels(reading, clock(1)), TextReader(file, messages, reading, clock)
    for message in messages:
        if message.status < 0xF0:
            channels.play(message, clock(message.tick))
        elif message.status != META:
            channels.exclusive(message, clock(message.tick))
        elif not texts.read(message):
            _read_meta(message, clock(message.tick), file, reading)
    score.parts = channels.parts(texts.track_names, score.length)
    texts.finish(score.parts)
    finish(reading)
    listing = reading.listing
    listing.target = listing.target or ("kar" if texts.soft_karaoke else "smf")
    kind = {"xf": "XF, ", "kar": "Soft Karaoke, "}.get(listing.target, "")
    listing.format = f"{kind}SMF format {file.layout}, " + (
        "SMPTE time" if file.smpte else f"{file.division} ticks a quarter note"
    )
    listing.events = [
        Entry(m.chunk, m.tick, score.tempo_map.ms(clock(m.tick)), _text(m)) for m in messages
    ]


def _merged(file: File) -> list[Message]:
    """The tracks of format 2 play one after another."""
    messages: list[Message] = []
    for track in file.tracks:
        start = messages[-1].tick if file.layout == 2 and messages else 0
        messages += (message._replace(tick=message.tick + start) for message in track)
    return sorted(messages + [m for chunk in file.xf.values() for m in chunk], key=lambda m: m.tick)


def _text(message: Message) -> str:
    _, _, status, kind, data = message
    if status < 0xF0:
        return message_text(status, data)
    name = "sysex" if status != META else META_NAMES.get(kind, f"meta {kind}")
    if status == META and 1 <= kind <= 9:
        return f'{name} "{data.decode(guess_codec(data), "replace")}"'
    value = int.from_bytes(data, "big") if kind == smf.TEMPO else data.hex(" ").upper()
    return f"{name} {value}".rstrip()


def _read_meta(message: Message, time: Time, file: File, reading: ReaderState) -> None:
    score, kind, data = reading.score, message.kind, message.data
    if kind == smf.TEMPO and len(data) == 3 and any(data) and not file.smpte:
        score.tempos.append(Tempo(time, int.from_bytes(data, "big"), score.at))
    elif kind == smf.METER and len(data) >= 2 and data[0] and data[1] <= 7:
        score.meters.append(Meter(time, data[0], 1 << data[1], score.at))
    elif (
        kind == smf.KEY
        and len(data) == 2
        and abs(sharps := int.from_bytes(data[:1], signed=True)) <= 7
    ):
        score.marks.append(Key(time, sharps, bool(data[1]), score.at))
    elif kind != smf.END and not (kind == smf.SPECIFIC and read_specific(data, time, reading)):
        reading.left_out(f"{META_NAMES.get(kind, f'type {kind}')} meta events")


class _Channels:
    """Each track's notes on each channel are a part. The first has the channel's settings."""

    def __init__(self, reading: ReaderState, tick: Time) -> None:
        self.reading, self.tick, self.at = reading, tick, reading.at
        self.notes: dict[tuple[int, str], list[Note]] = defaultdict(list)
        self.settings = [
            Part("", self.at, channel, channel == DRUM_CHANNEL) for channel in range(16)
        ]
        self.held: dict[tuple[int, int], deque[Note]] = defaultdict(deque)
        self.onsets: dict[int, Time] = {}
        self.exclusives: list[Exclusive] = []

    def play(self, message: Message, time: Time) -> None:
        kind, channel, data = message.status >> 4, message.status & 15, message.data
        if kind == 0x9 and data[1]:
            if self.held[channel, data[0]]:
                self.reading.listing.object_to("a key is struck again before it is released")
            if self.onsets.get(channel) == time:
                pull_programs_back(self.settings[channel].settings, time)
            self.held[channel, data[0]].append(note := Note(time, time, data[0], data[1], self.at))
            self.notes[channel, message.chunk].append(note)
            self.onsets[channel] = time
        elif kind in (0x8, 0x9):
            if self.held[channel, data[0]]:
                self.held[channel, data[0]].popleft().end = time
        elif isinstance(setting := channel_setting(time, message.status, data, self.at), Program):
            add_program(self.settings[channel], setting, self.onsets.get(channel), self.tick)
        else:
            self.settings[channel].settings.append(setting)

    def exclusive(self, message: Message, time: Time) -> None:
        data = message.data
        if message.status == 0xF0 and data[-1:] == b"\xf7" and data[:-1] and data[0] != 0xF0:
            self.exclusives.append(Exclusive(time, data[:-1], self.at))
        else:
            self.reading.left_out("exclusive messages that are sent in pieces")

    def parts(self, track_names: dict[str, str], end: Time) -> list[Part]:
        for note in (note for held in self.held.values() for note in held):
            note.end = end
            self.reading.listing.object_to("a note is never released")
        found: list[Part] = []
        for first in self.settings:
            tracks = [chunk for channel, chunk in self.notes if channel == first.channel] or [""]
            for chunk in sorted(tracks, key=lambda name: (len(name), name)):
                part = (
                    first
                    if not found or found[-1].channel != first.channel
                    else Part("", self.at, first.channel, first.drums)
                )
                alone = sum(other == chunk for _, other in self.notes) == 1
                part.name = track_names.pop(chunk, "") if alone else ""
                part.notes = self.notes.get((first.channel, chunk), [])
                found.append(part)
        for name, messages in sorted(smf.RESETS.items(), reverse=True):
            if [(e.time, e.data) for e in self.exclusives[: len(messages)]] == [
                (0, bytes.fromhex(m)) for m in messages
            ]:
                self.reading.score.midi.reset = name
                del self.exclusives[: len(messages)]
                break
        found[0].settings = [*self.exclusives, *found[0].settings]
        return found
