"""The score track in Mobile Standard, for MA-3 and MA-5."""

from __future__ import annotations

from collections.abc import Iterator
from operator import attrgetter

from smafc.formats.smaf.mobile_events import (
    CHIP_VOLUME,
    CONTROL,
    HIGH_PREFIX,
    HIGH_STREAM,
    HIGH_STREAM_STEP,
    LAST_KEYED_STREAM,
    MASTER_VOLUME,
    PROGRAM,
    RESERVE_STREAMS,
    RESET,
)
from smafc.formats.smaf.numbers import TIME_BASES
from smafc.formats.smaf.waves import BITS, STREAM_FORMATS
from smafc.formats.smaf.write.mobile_channel import ChannelWriter
from smafc.formats.smaf.write.mobile_sequence import smallest_sequence
from smafc.formats.smaf.write.mobile_voices import VoiceMemory
from smafc.formats.smaf.write.sequence import Event
from smafc.formats.smaf.write.waves import Wave
from smafc.lower.build import Build
from smafc.lower.devices import Device
from smafc.lower.phone_controls import channel_flags
from smafc.lower.polyphony import first_too_many
from smafc.lower.timeline import Course, Jumps, TimedControl, TimedPart, Timeline
from smafc.media.binary import chunk, exclusive
from smafc.optimize.coding import Coding
from smafc.score.parts import BANK, BANK_FINE, DRUM_CHANNEL, MONO, PHONE_BANK, PHONE_DRUM_BANK, Part
from smafc.score.record import replace
from smafc.score.sounds import Sample

KEY_CONTROL = {None: 0, False: 1, True: 2}


def score_track(
    timeline: Timeline, waves: dict[Sample, Wave], coding: Coding, device: Device, build: Build
) -> bytes:
    memory = VoiceMemory(timeline.parts, device, build)
    events = []
    volume = build.score.smaf.master_volume
    if volume != CHIP_VOLUME or not device.reset:
        events.append(Event(0, exclusive(_prefix(device) + bytes([MASTER_VOLUME, volume]))))
    statuses = bytearray(16)
    jumps = timeline.jumps(build.score)
    has_high_streams = any(wave.number > LAST_KEYED_STREAM for wave in waves.values())
    for channel in sorted({part.channel for part in timeline.parts}):
        sharing = [part for part in timeline.parts if part.channel == channel]
        if has_high_streams:
            sharing = [_without_stream_steps(part, build) for part in sharing]
        writer = ChannelWriter(channel, memory, waves, timeline.gate_base, device)
        own = writer.write(sharing, _for_channel(coding, sharing))
        if again := list(_reselections(channel, own, jumps)):
            own = sorted(again + own, key=attrgetter("ms"))
        events += own
        statuses[channel] = _status(channel_flags([part.written for part in sharing], build))
    setup = _setup(memory, _streams(timeline, waves), device, build)
    form, sequence = smallest_sequence(events, coding, timeline, build)

    bases = TIME_BASES[timeline.time_base], TIME_BASES[timeline.gate_base]
    body = bytes([form, sequence.kind, *bases, *statuses]) + sequence.seek_chunk(b"MspI")
    if setup:
        body += chunk(b"Mtsu", b"".join(map(exclusive, setup)))
    body += chunk(b"Mtsq", sequence.data)
    if waves:
        body += chunk(b"Mtsp", b"".join(map(_wave_chunk, sorted(waves.values()))))
    return chunk(b"MTR" + bytes([device.track]), body)


def _without_stream_steps(part: TimedPart, build: Build) -> TimedPart:
    """The song's own would make the next note start another wave."""
    kept = []
    for setting in part.settings:
        if isinstance(setting, TimedControl) and (setting.number, setting.value) == HIGH_PREFIX:
            what = f"control {HIGH_STREAM} {HIGH_STREAM_STEP} with waves above {LAST_KEYED_STREAM}"
            build.lost(setting.at, what, "it selects those waves; use another value or controller")
        else:
            kept.append(setting)
    return replace(part, settings=kept)


def _for_channel(coding: Coding, sharing: list[TimedPart]) -> Coding:
    """In mono mode the last note of a chord is the one that sounds, so its order stays."""
    settings = (setting for part in sharing for setting in part.settings)
    if any(isinstance(s, TimedControl) and s.number == MONO for s in settings):
        return replace(coding, order_chords=False)
    return coding


def _reselections(channel: int, events: list[Event], jumps: Jumps) -> Iterator[Event]:
    """Selects the instrument again where a player may arrive with another."""
    program = bytes([PROGRAM | channel])
    built_in = PHONE_DRUM_BANK if channel == DRUM_CHANNEL else PHONE_BANK
    courses = {  # by what their messages start with
        bytes([CONTROL | channel, BANK]): Course([], [built_in]),
        bytes([CONTROL | channel, BANK_FINE]): Course([], [0]),
        program: Course([], [0]),
    }
    onsets = []
    for ms, message, gate, late in events:
        if gate:
            onsets.append(ms)
        elif message[:-1] in courses:
            # A late change comes after the notes of its millisecond.
            courses[message[:-1]].add(ms + 1 if late else ms, message[-1])
    for entry, onset in jumps.first_notes(onsets):
        stale = [head for head, course in courses.items() if course.is_stale(entry, onset, jumps)]
        if stale and program not in stale and not courses[program].is_set(entry, onset):
            stale.append(program)  # It puts the bank into effect.
        for head in stale:
            yield Event(entry, head + bytes([courses[head].before(entry)]))


def _chip_id(device: Device) -> bytes:
    return bytes([0x43, 0x79, device.chip])


def _prefix(device: Device) -> bytes:
    """What Yamaha's own exclusive messages start with."""
    return _chip_id(device) + b"\x7f"


def _streams(timeline: Timeline, waves: dict[Sample, Wave]) -> int:
    """How many of the chip's two streams the song needs."""
    hits = [note for note in timeline.drum_notes() if note.sound in waves]
    if not hits:
        return 0
    return 2 if first_too_many(hits, 1) else 1


def _setup(memory: VoiceMemory, streams: int, device: Device, build: Build) -> list[bytes]:
    own = [bytes([RESET])] if device.reset else []
    own += memory.definitions(streams)
    if streams:
        own.append(bytes([RESERVE_STREAMS, streams]))
    messages = [_prefix(device) + message for message in own]
    for data, at in build.score.smaf.setup:
        if device.phone and not data.startswith(_chip_id(device)):
            build.lost(at, "a setup message for another chip")
        else:
            messages.append(data)
    return messages


def _status(part: Part) -> int:
    return KEY_CONTROL[part.key_control] << 6 | part.vibrate << 5 | part.led << 4 | part.role


def _wave_chunk(wave: Wave) -> bytes:
    kind = wave.stereo << 7 | STREAM_FORMATS[wave.family] << 4 | BITS[wave.coding] // 4 - 1
    body = bytes([kind]) + wave.rate.to_bytes(2, "big") + wave.data
    return chunk(b"Mwa" + bytes([wave.number]), body)
