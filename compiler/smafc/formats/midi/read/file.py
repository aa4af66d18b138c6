"""A MIDI file to a score."""

from __future__ import annotations

from collections.abc import Callable

from smafc.formats.midi import smf
from smafc.formats.midi.read.chunks import MidiFile, read_file
from smafc.formats.midi.read.declarations import symbol_of
from smafc.formats.midi.read.decoding import TEXT_EVENTS, in_utf8
from smafc.formats.midi.read.markers import restore_marks
from smafc.formats.midi.read.messages import EXCLUSIVE, META, Message
from smafc.formats.midi.read.options import keep_plain_dialect, own_options
from smafc.formats.midi.read.ports import read_parts
from smafc.formats.midi.read.resets import close_reset_pauses
from smafc.formats.midi.read.text import TextReader
from smafc.formats.midi.read.xf import read_specific
from smafc.formats.reading import ReaderState, finish, message_text
from smafc.score.listing import Entry
from smafc.score.marks import Key
from smafc.score.time import QUARTER, Meter, Tempo, Time, divide
from smafc.source.diagnostics import Fault

META_NAMES: dict[int | None, str] = {
    0x00: "sequence number", smf.TEXT: "text", smf.COPYRIGHT: "copyright", smf.NAME: "name",
    0x04: "instrument name", smf.LYRIC: "lyric", smf.MARKER: "marker", smf.CUE: "cue",
    0x08: "program name", smf.DEVICE: "device name", 0x20: "channel prefix", smf.PORT: "port",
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

    messages, codec = in_utf8(_merged(file), state)
    in_codec = [m for m in messages if m.kind in TEXT_EVENTS and not m.data.startswith(b"XFln:")]
    symbol = symbol_of(in_codec, codec)
    score.length = clock(max((m.tick for m in messages), default=0))
    texts = TextReader(file, messages, state, clock)
    for message in messages:
        if message.status == META and not texts.read(message):
            _read_meta(message, clock(message.tick), file, state)
    score.parts = read_parts(messages, texts.track_names, clock, state)
    texts.finish(score.parts, symbol)
    finish(state)
    if not file.smpte:
        close_reset_pauses(score)
    restore_marks(score, xf=state.listing.target == "xf")
    texts.place_words(symbol)
    if state.listing.target == "xf" and score.lines and texts.dialect == "plain":
        keep_plain_dialect(texts.tagged_roles, state)
    state.own_midi_options = own_options(file, bool(side_files), symbol, state)
    state.check_playable()
    if not score.lines and not any(part.notes for part in score.parts):
        if not score.length and not any(message.status < META for message in messages):
            raise Fault(state.at, "the file has nothing to play: it has no notes and no length")
        state.report.warning(state.at, "the file has no notes")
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
        return f'{name} "{data.decode()}"'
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
        case smf.END | smf.PORT | smf.DEVICE, _:
            pass
        case smf.SPECIFIC, _ if read_specific(message.data, time, state):
            pass
        case _:
            name = META_NAMES.get(message.kind, f"type {message.kind}")
            state.left_out(f"{name} meta events")


def _signed(byte: int) -> int:
    return (byte + 128) % 256 - 128
