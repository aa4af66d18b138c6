"""A SMAF/Phrase file to parts and game events."""

from __future__ import annotations

from smafc.formats.reading import ReaderState, finish
from smafc.formats.smaf import phrase_events as phrase
from smafc.formats.smaf import voices
from smafc.formats.smaf.handy_events import SHIFT
from smafc.formats.smaf.numbers import read_short
from smafc.formats.smaf.read.game_phrase_channel import Channel
from smafc.formats.smaf.read.info import Tag, keep_tags, read_optional_data, read_options
from smafc.formats.smaf.read.track import EXCLUSIVE, NOP, sub_chunks
from smafc.media.binary import Stream, chunk_name
from smafc.score import parts
from smafc.score.graphics import UserEvent
from smafc.score.listing import Entry
from smafc.score.parts import Program
from smafc.score.sounds import Voice
from smafc.source.diagnostics import Fault
from smafc.source.library import table
from smafc.transform.beat import MS, find_beat

NUMBERS = {kind: number for number, kind in phrase.CONTROLS.items()}
SHORT_NUMBERS = {mark: number for number, (mark, _) in phrase.SHORT_CONTROLS.items()}
NAMES = {
    parts.VOLUME: "volume",
    parts.PAN: "pan",
    parts.BEND: "bend",
    parts.MODULATION: "modulation",
}
LONG_FORM = 0x30
IGNORED = "ignored"  # in the listing


def read_phrase_file(body: Stream, code: int, state: ReaderState) -> None:
    """`body` is that of MMMD, and `code` is CNTI's encoding."""
    score, listing = state.score, state.listing
    listing.format, listing.target = "SMAF/Phrase", "phrase"
    listing.parts_are_spread, listing.beat_known = True, False
    tags: list[Tag] = []
    has_phrase = False
    for name, stream in sub_chunks(body, 0, state):
        if name == b"CNTI":
            if stream.peek(2) != phrase.CONTENTS:
                listing.object_to("the contents class and type of a phrase must be 00 and F0")
            tags += read_options(stream.data[5:], code, state)
        elif name == b"OPDA":
            tags += read_optional_data(stream, state)
        elif name == b"MMMG" and not has_phrase:
            has_phrase = True
            _read_phrase(stream, state)
        elif name == b"MMMG":
            state.left_out("every MMMG but the first, which alone plays")
        else:
            state.left_out(f"the chunk {chunk_name(name)}, which a phrase does not play")
    if not has_phrase:
        raise Fault(state.at, "this SMAF/Phrase file has no chunk MMMG, and so nothing to play")
    state.check_playable()
    keep_tags(tags, table("devices")["phrase"]["contents"][0], code, state)
    score.smaf.time_base = phrase.TICK_MS
    find_beat(score)
    finish(state)


def _read_phrase(stream: Stream, state: ReaderState) -> None:
    version, tick_ms = stream.take(2)
    if version != phrase.VERSION:
        state.listing.object_to(f"the phrase's version is {version}, and not {phrase.VERSION}")
    if tick_ms != phrase.TICK_MS:
        state.listing.object_to(f"the time base is {tick_ms} ms, and not {phrase.TICK_MS}")
        state.flaw(f"the time base is {tick_ms} ms", f"it is read as {phrase.TICK_MS} ms")
    programs: list[Program] | None = None
    sequence = None
    for name, body in sub_chunks(stream, 1, state):
        if name == b"VOIC" and programs is None:
            programs = _programs(body, state)
        elif name == b"SEQU" and sequence is None:
            sequence = body
        else:
            state.left_out(f"the chunk {chunk_name(name)}, which a phrase does not play")
    if sequence is None:
        raise stream.fault("has no SEQU")
    _Sequence(sequence, programs or [], state).read()


def _programs(stream: Stream, state: ReaderState) -> list[Program]:
    """What selecting each voice does."""
    found: list[Program] = []
    for name, body in sub_chunks(stream, 2, state):
        if name not in (b"DEVO", b"EXVO"):
            state.left_out(f"the chunk {chunk_name(name)}, which is no voice")
        elif len(found) == phrase.VOICES:
            state.left_out(f"the voices after the first {phrase.VOICES}, which nothing can select")
        elif name == b"DEVO" and body:
            found.append(Program(0, body.byte() & 0x7F, state.at))
        elif voice := _fm_voice(f"fm_{len(found)}", body.rest()):
            number = len(found)  # It stands in for the program of that number.
            voice = voice._replace(like=number, bank=number, at=state.at)
            state.score.voices.append(voice)
            found.append(Program(0, number, state.at, voice))
        else:
            state.left_out(f"voice {len(found)}, whose form is unknown; it plays as a piano")
            found.append(Program(0, 0, state.at))
    return found


def _fm_voice(name: str, message: bytes) -> Voice | None:
    if not message.startswith(bytes([NOP, EXCLUSIVE])):
        return None
    data = message[3 : 2 + int.from_bytes(message[2:3])]  # without F7
    if data.startswith(phrase.MA2_VOICE):
        body = data[5:]  # after a slot, a bank and a program
        # A message may have room for four operators, though its algorithm takes two.
        return voices.read_handy(name, body) or voices.read_handy(name, body[:12])
    if not data.startswith(phrase.MA3_VOICE):
        return None
    body = b"\0" + data.removeprefix(phrase.MA3_VOICE)  # It lacks a drum's pitch.
    voice = voices.read_mobile(name, body) or voices.read_mobile(name, body[:17])
    if not voice:
        return None
    operators = tuple(operator._replace(ignore_release=False) for operator in voice.operators)
    return voice._replace(operators=operators)


class _Sequence:
    """Reads SEQU. The method for each kind of event gives its text for the listing."""

    def __init__(self, stream: Stream, programs: list[Program], state: ReaderState) -> None:
        self.stream, self.state = stream, state
        self.channels = [Channel(number, programs, state) for number in range(phrase.CHANNELS)]
        self.ms = 0

    def read(self) -> None:
        state = self.state
        while self.stream:
            if self.stream.peek(5) == bytes(4):
                state.listing.object_to("the sequence has an end marker")
                break
            state.count()
            self.ms += phrase.TICK_MS * read_short(self.stream)
            if text := self._event():
                state.listing.events.append(Entry("SEQU", self.ms // phrase.TICK_MS, self.ms, text))
            if text.endswith(IGNORED):
                state.left_out("events that a phrase player ignores")
        if self.ms < phrase.SHORTEST_MS:
            state.listing.object_to(f"it plays for less than {phrase.SHORTEST_MS} ms")
        state.score.length = self.ms * MS
        state.score.parts += (channel.finish(self.ms) for channel in self.channels)

    def _event(self) -> str:
        first = self.stream.byte()
        if first == NOP:
            return self._system_event(self.stream.byte())
        if first:
            number, pitch = divmod(first, 64)
            gate = phrase.TICK_MS * read_short(self.stream)
            self.channels[number].note(self.ms, pitch, gate)
            text = f"note {pitch & 15} octave {pitch >> 4} for {gate} ms"
        else:
            number, code = divmod(self.stream.byte(), 64)
            text = self._setting(self.channels[number], code & 0x30, code & 15)
        return f"ch {number + 1:<2} {text}"

    def _setting(self, channel: Channel, form: int, code: int) -> str:
        if form in SHORT_NUMBERS:
            number = SHORT_NUMBERS[form]
            _, values = phrase.SHORT_CONTROLS[number]
            value = values[min(max(code, 1), len(values)) - 1]
            channel.control(self.ms, number, value)
            return f"{NAMES[number]} {value}"
        if form != LONG_FORM:
            return f"short bend {code}, {IGNORED}"
        value = self.stream.byte()
        if code == phrase.VOICE:
            channel.voice = value % phrase.VOICES
            return f"voice {value}"
        if code == SHIFT:
            channel.shift_octaves(value)
            return f"octave_shift {value}"
        if code not in NUMBERS:
            return f"setting {code} {value}, {IGNORED}"
        number = NUMBERS[code]
        channel.control(self.ms, number, (value & 0x7F) << (7 if number == parts.BEND else 0))
        return f"{NAMES[number]} {value}"

    def _system_event(self, kind: int) -> str:
        if kind == EXCLUSIVE:
            return self._exclusive(self.stream.take(self.stream.byte()))
        if kind & 0xF0 == phrase.GAME_EVENT:
            self.state.score.screen.items.append(UserEvent(self.ms, kind & 15, self.state.at))
            return f"event {kind & 15}"
        return f"FF {kind:02X}, {IGNORED}" if kind else ""

    def _exclusive(self, message: bytes) -> str:
        if len(message) == 6 and message.endswith(b"\xf7"):
            kind, subject, value = message[:3], message[3], message[4]
            register, number = subject & 0xF0, subject % phrase.CHANNELS
            if kind == phrase.BEND_RANGE and value <= phrase.WIDEST_BEND_RANGE:
                self.channels[number].bend_range(self.ms, value)
                return f"ch {number + 1:<2} bend_range {value}"
            if kind == phrase.RAW_PITCH and register in (phrase.LOW_REGISTER, phrase.HIGH_REGISTER):
                self.channels[number].write_register(self.ms, register, value)
                half = "low" if register == phrase.LOW_REGISTER else "high"
                return f"ch {number + 1:<2} raw_pitch {half} {value:02X}"
        data = message.removesuffix(b"\xf7")
        return f"sysex {data.hex(' ').upper()}, {IGNORED}"
